/*
 * coopd/leaf/dampening.h - endpoints that keep moving, as a loop or a duplicate address makes them.
 *
 * A leaf counts how often each endpoint leaves it. Past the limit it claims the endpoint with the
 * lowest version for a while, so that the fabric's choice stands still.
 */
#pragma once

#include "coopd/leaf/leaf.h"

#define COOP_FLAP_LIMIT 65536

struct coop_flap {
	struct hash_node node;
	struct coop_key key;
	struct coop_leaf *leaf;
	uint32_t moves;
	bool frozen;
	uint64_t version;   /* What our claim would have, if it were not dampened. */
	struct timer timer; /* Ends the count, or the freeze. */
};

/* The version with which to claim an endpoint whose own is this. */
uint64_t coop_dampen(struct coop_leaf *leaf, const struct coop_key *key, uint64_t version);
void coop_dampening_count_move(struct coop_leaf *leaf, const struct coop_claim *lost);
void coop_dampening_release_all(struct coop_leaf *leaf);
