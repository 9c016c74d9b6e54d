/*
 * bgpd/rib/index.h - finding a destination by its key, among millions.
 *
 * With a table this large, time is spent waiting for memory. A slot therefore holds the whole hash
 * beside a slab handle, and collisions take the next slot: a search for a new key reads one cache
 * line, which can be fetched ahead, and growing touches no destination.
 */
#pragma once

#include "bgpd/rib/destination.h"
#include "lib/slab.h"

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

/* Unlike a cursor, this is passed in registers. */
struct index_key {
	const uint8_t *bytes;
	uint32_t size;
	uint32_t hash;
};

static inline struct index_key index_key_of(const struct destination_index *index,
					    struct cursor key)
{
	/* A neighbour cannot know this seed, and so cannot choose keys that collide. */
	return (struct index_key){ key.at, key.left,
				   hash_bytes(key.at, key.left, (uintptr_t)index) };
}

/* This key will soon be looked for. */
void index_prefetch(const struct destination_index *index, struct index_key key);
struct destination *index_find(const struct destination_index *index, struct index_key key);
/* Its key must not be in the index. */
void index_insert(struct destination_index *index, const struct destination *destination,
		  uint32_t hash);
void index_remove(struct destination_index *index, const struct destination *destination,
		  uint32_t hash);
void index_free(struct destination_index *index);
