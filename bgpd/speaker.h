/*
 * bgpd/speaker.h - the inside of struct bgp.
 */
#pragma once

#include "bgpd/advertise.h"
#include "bgpd/bgp.h"
#include "bgpd/convergence.h"
#include "bgpd/family.h"
#include "bgpd/own_address.h"
#include "lib/random.h"

/* One address family's share of the speaker. */
struct bgp_table {
	const struct bgp_family *family;
	struct rib rib;
	struct advertiser advertiser;
};

struct bgp {
	struct vrf_name vrf;
	struct bgp *parent;   /* A tenant's speaker has the default VRF's here, */
	struct tenants *vrfs; /* and that one has the tenants. */

	struct clock *clock;
	struct bus *bus;
	struct random random;
	struct bgp_transport transport;
	struct arena scratch; /* For the UPDATE being read. */

	struct bgp_identity identity;
	uint32_t cluster_id;
	struct bgp_policy *policy;
	struct own_addresses own_addresses;
	struct hash_table neighbors;
	struct next_hop_table next_hops;
	struct bgp_table tables[FAMILY_COUNT];
	uint32_t last_speaker; /* The number that the newest neighbour was given. */
	uint64_t refused_connections;
	uint32_t protocols_redistributed;
	bool lends_learned_routes; /* To other VRFs, which need fwdd's next hops for them. */
	uint32_t protocols_asked_for;

	VECTOR(struct neighbor_range *) ranges;
	struct hash_table ports;
	struct timer bfd_review;

	bool synchronized; /* fwdd has told us what there is to originate. */
	bool restarted;
	bool converged;
	microseconds configured_at; /* For the first time. */
	microseconds convergence_limit;
	struct timer convergence;
};

/* It hears of objects only through speaker_object_changed(). bgp_free() frees it. */
struct bgp *speaker_new_tenant(struct bgp *parent, const char *vrf, struct bgp_transport transport);
void speaker_object_changed(struct bgp *bgp, const struct bus_change *change);
/* Ask fwdd for the routes that are needed, and no others. */
void speaker_ask_for_routes(struct bgp *bgp);
/* The subject of its faults. */
static inline const char *speaker_subject(const struct bgp *bgp)
{
	return bgp->parent ? bgp->vrf.text : "bgp";
}
