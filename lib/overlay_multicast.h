/*
 * lib/overlay_multicast.h - whether, and how, a configuration routes a tenant's multicast between
 * VTEPs. bgpd and pimd must agree on it.
 */
#pragma once

#include "lib/address.h"
#include "lib/interface.h"

struct overlay_multicast {
	uint32_t vni;		 /* 0 if it is not routed. */
	struct ip_address group; /* Of the default tree. None with ingress replication. */
};

/* `family` is that of the tenant's packets. `vrf` may be NULL. */
struct overlay_multicast overlay_multicast_of(const Weft__Config *config,
					      const Weft__VrfConfig *vrf, enum ip_family family);
