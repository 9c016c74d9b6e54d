/*
 * tests/sim/bgp/tenants.h - VRFs on the mesh: what fwdd says of them, and what it is given.
 *
 * L3 VNI 50000 + T has the router MAC that ends with the bytes N and T on router N. A tenant's
 * speaker on router N has the address of router N + TENANT_HOST_OFFSET.
 */
#pragma once

#include "tests/sim/bgp/prefixes.h"

/* Add a VRF that redistributes its subnets and static routes to the configuration. */
void router_add_tenant(struct router *router, const char *vrf, uint32_t vni);

/* What fwdd publishes. */
void router_set_l3_vni(struct router *router, const char *vrf, uint32_t vni, bool up);
/* An L2 VNI that is up, with its SVI in this VRF. */
void router_set_svi(struct router *router, const char *vrf, uint32_t vni);
void router_bind(struct router *router, uint32_t vni, uint32_t host, const char *address,
		 uint32_t sequence);
void router_unbind(struct router *router, uint32_t vni, uint32_t host, const char *address);
/* A subnet, or with an address a static route. A NULL interface takes it away. */
void router_select(struct router *router, const char *vrf, const char *prefix,
		   const char *interface, const char *address);

/* The Route that fwdd has been given, by its next hops: "12 vni 50001 mac 12.1, Vlan10 9". */
const char *router_way(struct router *router, const char *vrf, const char *prefix);
/* Every Route and RemoteMacIp, sorted: "RED 10.1.0.0/24: WAY; 10010 10.1.0.1 is 1 at 12 seq 0; ".
 */
const char *router_tenant_state(struct router *router);
