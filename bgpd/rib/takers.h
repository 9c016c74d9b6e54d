/*
 * bgpd/rib/takers.h - the VNIs that have imported each route, for routes that do not name theirs.
 */
#pragma once

#include "bgpd/rib/destination.h"
#include "lib/vector.h"

struct takers {
	struct hash_table accounts;
	VECTOR(uint32_t) next; /* The caller appends to it, before takers_replace(). */
};

typedef void taker_farewell(void *context, const struct destination *destination, uint32_t vni);

void takers_init(struct takers *takers);
void takers_free(struct takers *takers);
/* Make `next` the route's takers, and empty it. `left` is called for each that no longer is one. */
void takers_replace(struct takers *takers, const struct destination *destination,
		    taker_farewell *left, void *context);
bool takers_include(const struct takers *takers, const struct destination *destination,
		    uint32_t vni);
