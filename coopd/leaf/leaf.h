/*
 * coopd/leaf/leaf.h - a leaf: it turns fwdd's endpoints into claims, and is the truth about them.
 */
#pragma once

#include "coopd/instance.h"

struct coop_leaf {
	struct coop *coop;
	struct coop_member *self;
	/* The keys that have changed since the shard's last report. */
	VECTOR(struct coop_key) changed[COOP_SHARDS];
	struct timer flush;
	microseconds time_offset; /* When the last status came. */
	struct hash_table flaps;
	size_t frozen_count;
};

extern const struct coop_role_class coop_leaf_class;

/* claims.c */
void coop_leaf_endpoint_changed(struct coop_leaf *leaf, const struct bus_change *change);
/* Make every claim again from fwdd's endpoints, in today's fabric time. */
void coop_leaf_claim_all(struct coop_leaf *leaf);
void coop_leaf_claim(struct coop_leaf *leaf, const struct coop_claim *claim);
bool coop_leaf_receive_moved(struct coop_leaf *leaf, const Weft__CoopMoved *moved);

/* reports.c */
void coop_leaf_note_change(struct coop_leaf *leaf, const struct coop_key *key);
void coop_leaf_flush(struct coop_leaf *leaf);
/* Give the shard a stamp above its own, and above `floor`. */
void coop_leaf_restamp(struct coop_leaf *leaf, unsigned int shard, uint64_t floor);
/* Of the oracles that are up, the one that owns the shard, or NULL. */
struct coop_session *coop_shard_owner(const struct coop *coop, unsigned int shard);
bool coop_leaf_answer(struct coop_session *session, const Weft__CoopRequest *request);
void coop_leaf_withdraw_all(struct coop_leaf *leaf);
