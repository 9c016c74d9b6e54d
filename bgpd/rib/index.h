/*
 * bgpd/rib/index.h - finding a destination by its key, among millions.
 *
 * With a table this large, time is spent waiting for memory. A slot therefore holds the whole hash
 * beside a slab handle, and collisions take the next slot: a search for a new key reads one cache
 * line, which can be fetched ahead, and growing touches no destination.
 */
#pragma once

#include "bgpd/rib/destination.h"
#include "bgpd/rib/slab.h"

struct index_slot {
	uint32_t hash;
	slab_handle destination; /* Zero if the slot is free. */
};

/* Start with just `slab` set. An empty index holds no memory. */
struct destination_index {
	const struct slab *slab;
	struct index_slot *slots;
	size_t capacity; /* A power of two. */
	size_t count;
};

uint32_t index_hash(const struct destination_index *index, struct cursor key);
void index_prefetch(const struct destination_index *index, uint32_t hash);
struct destination *index_find(const struct destination_index *index, struct cursor key,
			       uint32_t hash);
/* Its key must not be in the index. */
void index_insert(struct destination_index *index, const struct destination *destination,
		  uint32_t hash);
void index_remove(struct destination_index *index, const struct destination *destination);
void index_free(struct destination_index *index);
