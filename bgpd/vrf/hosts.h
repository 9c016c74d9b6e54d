/*
 * bgpd/vrf/hosts.h - `redistribute hmm`: host routes to our own endpoints, for a VRF's neighbours.
 *
 * The other leaves have them from type 2 routes, so they are not offered to EVPN.
 */
#pragma once

#include "bgpd/vrf/vrf.h"

void local_hosts_init(struct tenants *vrfs);
void local_hosts_free(struct tenants *vrfs);

/* Count one more or one fewer binding of this address. The VRF need not exist. */
void local_hosts_count(struct tenants *vrfs, const struct vrf_name *vrf,
		       const struct ip_address *address, int change);
void local_hosts_follow_settings(struct tenants *vrfs);
