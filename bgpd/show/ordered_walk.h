/*
 * bgpd/show/ordered_walk.h - a table's destinations in the order of their keys.
 *
 * The table keeps no such order, and must not pay for one. The walk finds the next few thousand
 * keys in one pass and copies them, so its memory is bounded and the table may change between
 * steps: a destination that stays is visited exactly once.
 */
#pragma once

#include "bgpd/rib/rib.h"
#include "bgpd/wire/nlri.h"

struct walk_key {
	uint8_t size;
	uint8_t bytes[NLRI_KEY_LIMIT];
};

/* A zeroed walk stands at the start. */
struct ordered_walk {
	VECTOR(struct walk_key) keys;
	size_t next;
	bool has_last_keys;
};

/* NULL at the end. */
const struct destination *ordered_walk_next(struct ordered_walk *walk, const struct rib *rib);
void ordered_walk_free(struct ordered_walk *walk);
