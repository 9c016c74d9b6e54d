/*
 * bgpd/vrf/offers.h - a VRF's own best paths, as type 5 routes and as leaks to other VRFs.
 */
#pragma once

#include "bgpd/vrf/vrf.h"

void offers_init(struct tenant *vrf);
/* Withdraws nothing. */
void offers_free(struct tenant *vrf);
/* Take back all that the VRF has offered, at once. */
void offers_withdraw(struct tenant *vrf);
/* Have each of them made again. */
void offers_review(struct tenant *vrf);
/* Make a slice of those that are outdated. */
void offers_make_some(struct tenants *vrfs);

/*
 * Add a VRF's targets to a route that leaves it, and apply its export map. `route` has the prefix.
 * False if the map denies it.
 */
bool offer_pass_border(const struct tenant_border *exports, const struct target_list *targets,
		       struct bgp_route *route, struct bgp_attributes *attributes,
		       struct arena *arena);
