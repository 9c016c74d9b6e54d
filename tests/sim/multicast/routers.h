/*
 * tests/sim/multicast/routers.h - a network of PIM routers over IS-IS, for one family at a time.
 *
 * Routers are numbered from 1, and Ethernet1/N leads to router N. Hosts are on ports from 21 up.
 * In any text, `%ip` stands for "ip" or "ipv6", `%igmp` for "ip igmp" or "ipv6 mld", `%N` for
 * router N's loopback address, `%R` for an address that no router has yet, and `%H` for the length
 * of a host's prefix.
 */
#pragma once

#include "tests/sim/multicast/host.h"

#define ROUTERS_LIMIT 9

struct routers {
	struct sim_network *network;
	enum ip_family family;
	/* One from any source, another of those, and a source-specific one. */
	const char *group, *other_group, *ssm_group;
	size_t count;
	struct sim_switch *at[ROUTERS_LIMIT + 1];
	struct text interfaces[ROUTERS_LIMIT + 1];
	VECTOR(struct multicast_host *) hosts;
	struct arena arena;
};

/* An even seed is for IPv4. `cables` is such as "12 23". */
struct routers *routers_new(int seed, size_t count, const char *cables);
void routers_free(struct routers *net);
void routers_run(struct routers *net, microseconds time);
const char *routers_expand(struct routers *net, const char *text);

struct multicast_host *routers_add_host(struct routers *net, size_t router);
/* Put another router on a host's wire, by the same port number, with an address that ends in its
 * own. */
void routers_share_lan(struct routers *net, const struct multicast_host *host, size_t router);
struct sim_port *routers_cable(const struct routers *net, size_t router, size_t other);
const char *routers_address(struct routers *net, const struct multicast_host *host);

/* What the topology needs, and these further lines. Router 0 is each of them. */
void routers_configure(struct routers *net, size_t router, const char *lines);
const char *routers_show(struct routers *net, size_t router, const char *what);
void routers_assert_shows(struct routers *net, size_t router, const char *what,
			  const char *expected);
bool routers_have_no_routes(struct routers *net);

/* Zero every host's counts, and send so many datagrams, evenly over this time. */
void routers_stream(struct routers *net, struct multicast_host *source, const char *group,
		    size_t count, microseconds duration);
#define ASSERT_GOT(host, count)                             \
	do {                                                \
		ck_assert_uint_eq((host)->received, count); \
		ck_assert_uint_eq((host)->duplicates, 0);   \
	} while (0)
/* How many of 100 datagrams cross the cable, in tens, so that the protocols' own frames do not
 * count. */
unsigned int routers_load(struct routers *net, struct multicast_host *source, const char *group,
			  size_t router, size_t other);
