/*
 * bgpd/vrf/routed.h - the EVPN routes that tenants route by (RFC 9135, RFC 9136).
 *
 * A type 5 route gives its prefix, and a type 2 route with a second label a host route. Traffic
 * takes the route's own VNI and router MAC, whichever VRF has imported it.
 */
#pragma once

#include "bgpd/evpn/import.h"

/* Bring the VRFs into line with the destination's best paths. */
void routed_import(struct evpn *evpn, const struct destination *destination);
/* What becomes of a path if it is the best. IMPORT_OTHER_TYPE if it is not for routing. */
enum import_outcome routed_judge(struct evpn *evpn, const struct evpn_route *route,
				 const struct attribute_set *set);
/* The best path, and up to MULTIPATH_LIMIT in all from VTEPs that share its distinguisher. */
size_t routed_paths(const struct evpn *evpn, const struct destination *destination,
		    const struct attribute_set **paths);
