/*
 * tests/sim/bgp/mesh.h - BGP speakers on a perfect underlay, each with a stand-in for fwdd.
 *
 * Router N has the address 10.0.0.N, which is also its router ID and its VTEP. Host N has the MAC
 * whose last three bytes are N. VNI 10000 + V is in VLAN V.
 */
#pragma once

#include "bgpd/neighbor.h"
#include "tests/sim/bgp/transport.h"
#include "tests/support/bus_pair.h"
#include "tests/support/test.h"

#define MESH_ROUTERS 80
#define MESH_AS	     65000

/* A neighbour block's lines, for router_peer(). */
#define PLAIN  "address-family l2vpn evpn\nsend-community extended\n"
#define CLIENT PLAIN "route-reflector-client\n"

struct router {
	struct mesh *mesh;
	unsigned int number;
	uint32_t as_number;
	struct text config; /* Lines below those that every router has. */
	struct tcp_host *host;
	struct bus *fwdd;
	bool crashed;
	size_t removals; /* Of routes, remote MACs and VTEPs, as fwdd saw them. */

	/* NULL while bgpd is not running. */
	struct bus *bus;
	struct bus_pair *link;
	struct bgp *bgp;
};

struct mesh {
	struct clock *clock;
	struct tcp_network *network;
	struct random dice;
	struct router *routers[MESH_ROUTERS];
	bool isolated[MESH_ROUTERS];
	struct text result; /* Of the last function that returned a string. */
};

struct mesh *mesh_new(uint64_t seed);
void mesh_free(struct mesh *mesh);
/* Let time pass. */
void mesh_run(struct mesh *mesh, microseconds duration);
/* Cut a router off from the underlay, or bring it back. The others' fwdd know at once. */
void mesh_isolate(struct mesh *mesh, unsigned int number, bool isolated);
struct ip_address mesh_address(unsigned int number);
/* Routers from 1 reflect, and those from 11 are their clients, with VNI 10010 up. All started. */
void mesh_build_fabric(struct mesh *mesh, unsigned int reflectors, unsigned int leaves);

struct router *router_new(struct mesh *mesh, unsigned int number, uint32_t as_number);
/* These three add to the configuration, which router_apply() then applies. */
void router_say(struct router *router, const char *format, ...) PRINTF_LIKE(2, 3);
void router_peer(struct router *router, unsigned int number, uint32_t as_number, const char *lines);
void router_join(struct router *router, uint32_t vni);
/* Starts bgpd if it is not running. */
void router_apply(struct router *router);
/* bgpd dies. If `silently`, its neighbours' connections stay open, as after a loss of power. */
void router_kill(struct router *router, bool silently);

/* bgpd gets SIGKILL, and router_apply() will start it as weftd does then. */
void router_crash(struct router *router);

/* What fwdd publishes. A VLAN of zero takes the VNI down. */
void router_set_vni(struct router *router, uint32_t vni, uint32_t vlan);
void router_learn(struct router *router, uint32_t vni, uint32_t host, uint32_t sequence,
		  bool sticky);
void router_forget(struct router *router, uint32_t vni, uint32_t host);

struct lines {
	char **items;
	size_t count;
	size_t capacity;
};

/* What describe() appends to the lines for fwdd's objects of these kinds, sorted and joined. */
const char *router_list(struct router *router, uint64_t kinds,
			void (*describe)(void *lines, const struct bus_change *change));
size_t router_count(struct router *router, uint64_t kinds);
/* What fwdd has been told, sorted: "10010 mac 1 at 12 seq 0; 10010 vtep 12; ". */
const char *router_remotes(struct router *router);
size_t router_remote_count(struct router *router);
const char *router_show(struct router *router, const char *command, bool json);
struct neighbor *router_neighbor(const struct router *router, unsigned int number);
struct rib *router_table(const struct router *router);

#define ASSERT_CONTAINS(string, part)                                                    \
	do {                                                                             \
		const char *whole = (string);                                            \
		ck_assert_msg(strstr(whole, part), "no '%s' in:\n%.3000s", part, whole); \
	} while (0)
