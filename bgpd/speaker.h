/*
 * bgpd/speaker.h - the inside of struct bgp.
 */
#pragma once

#include "bgpd/advertise.h"
#include "bgpd/bgp.h"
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

/* There is a configuration, so the wait for its neighbours can begin. */
void bgp_begin_convergence(struct bgp *bgp);
/* Something has happened that may complete what we publish. */
void bgp_check_convergence(struct bgp *bgp);
