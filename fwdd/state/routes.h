/*
 * fwdd/state/routes.h - the four sources of routes, each declaring into the RIB.
 */
#pragma once

#include "fwdd/state/links.h"
#include "lib/ipc/bus.h"

/* The `type` of a connected route: a subnet, or one of the switch's own addresses. */
#define ROUTE_TYPE_DIRECT "direct"
#define ROUTE_TYPE_LOCAL  "local"

/* The values of a route that no publisher gave us. */
struct route_values own_route_values(enum route_origin origin, Weft__Route__Protocol protocol);

/* All of a VRF's connected routes, afresh. */
void routes_from_interfaces(struct vrf *vrf, const struct ports *ports,
			    const struct kernel *kernel);
/* The static routes afresh, less those that BFD has found dead. Also asks for those sessions. */
void routes_from_config(struct rib *rib, const Weft__Config *config, struct bus *bus);
void routes_from_vrf_config(struct vrf *vrf);
/* One route of another program, within a refresh. Only paths through our routed ports count. */
void routes_from_kernel(struct rib *rib, const struct ports *ports,
			const struct kernel_route *route);
/* A change to a Route object. */
void routes_from_bus(struct rib *rib, const struct bus_change *change);
