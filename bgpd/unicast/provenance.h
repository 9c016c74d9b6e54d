/*
 * bgpd/unicast/provenance.h - what a tenant's path knows of the table that it was borrowed from.
 *
 * It is kept as the path's data, which unicast routes have no other use for. A leaked path's is
 * followed by a packed SelectedRoute, with the lending VRF's name and next hops.
 */
#pragma once

#include "bgpd/rib/decision.h"

enum provenance_kind {
	PROVENANCE_NATIVE,     /* The VRF's own, or its neighbours'. It has no data. */
	PROVENANCE_LOCAL_HOST, /* `redistribute hmm` */
	PROVENANCE_TUNNEL,     /* An EVPN route that leads to a VTEP. */
	PROVENANCE_GATEWAY,    /* An EVPN route that leads to an address in the VRF. */
	PROVENANCE_LEAK,       /* Another VRF's route. */
};

/* It has no padding. Its bytes settle the last tie, so the lowest VTEP wins. */
struct provenance {
	struct ip_address vtep;
	struct mac_address router_mac;
	uint8_t kind;
	uint32_t vni;
	uint32_t sequence;
	uint64_t distinguisher;
	uint64_t class; /* Wide, to leave no padding. */
};

struct provenance provenance_of(const struct attribute_set *set);
bool path_is_native(const struct attribute_set *set);

/* `leaked` is NULL for every other kind. */
struct cursor provenance_pack(struct arena *arena, const struct provenance *provenance,
			      const Weft__SelectedRoute *leaked);
const Weft__SelectedRoute *provenance_leaked_route(struct arena *arena,
						   const struct attribute_set *set);

path_preference provenance_prefer;
