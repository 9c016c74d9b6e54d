/*
 * bgpd/target_filter.h - the route targets that a neighbour has asked for (RFC 4684).
 */
#pragma once

#include "lib/cursor.h"
#include "lib/hash.h"
#include "lib/prefix_tree.h"

/* A neighbour that asks for more is sent every route, for as long as its session lasts. */
#define TARGET_FILTER_LIMIT 65536

struct target_filter {
	struct hash_table memberships;
	struct prefix_tree targets; /* Several origins may ask for one, so each has a count. */
	bool overflowed;
};

void target_filter_init(struct target_filter *filter);
void target_filter_clear(struct target_filter *filter);
/* These take a key of membership_codec, and say whether other routes may now pass. */
bool target_filter_add(struct target_filter *filter, struct cursor key);
bool target_filter_remove(struct target_filter *filter, struct cursor key);
bool target_filter_passes(const struct target_filter *filter, struct cursor extended_communities);
