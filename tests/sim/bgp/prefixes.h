/*
 * tests/sim/bgp/prefixes.h - unicast routes on the mesh: what fwdd offers bgpd, and is given.
 */
#pragma once

#include "tests/sim/bgp/mesh.h"

#define IPV4 "address-family ipv4 unicast\nsend-community both\n"
/* After `router bgp`: advertise every static route. */
#define REDISTRIBUTE \
	"address-family ipv4 unicast\nredistribute static route-map ALL\nroute-map ALL permit 10\n"

/* A session between two routers. Each side's lines go below its `neighbor`. */
void routers_link(struct router *one, const char *one_says, struct router *other,
		  const char *other_says);
/* Apply every router's configuration, and let a second pass. */
void mesh_apply(struct mesh *mesh);
/* Add lines under `router bgp`, or under a neighbour's IPv4 family; then mesh_apply(). */
void router_change(struct router *router, const char *lines);
void router_change_peer(struct router *router, unsigned int number, const char *lines);

/* fwdd has selected a static route, or has it no more. Both let a second pass. */
void router_add_static(struct router *router, const char *prefix, uint32_t tag);
void router_remove_static(struct router *router, const char *prefix);

/* The Route that fwdd has been given: "20/0 tag 65001 via 1 2", "220 discard" or "none". */
const char *router_route(struct router *router, const char *prefix);
/* The text of `show ip bgp WORDS`. */
const char *router_paths(struct router *router, const char *words);

#define ASSERT_LACKS(string, part)                                                     \
	do {                                                                           \
		const char *whole = (string);                                          \
		ck_assert_msg(!strstr(whole, part), "'%s' in:\n%.3000s", part, whole); \
	} while (0)
