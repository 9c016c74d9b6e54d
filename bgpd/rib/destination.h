/*
 * bgpd/rib/destination.h - a route's key and its paths.
 *
 * There are millions of these, so every byte counts: a MAC/IP route takes 40, and each path 16.
 */
#pragma once

#include "bgpd/rib/attribute_set.h"

struct path {
	struct path *next;
	struct attribute_set *set;
};

/* It outlives its last path until every neighbour that was told of it has had a withdrawal. */
struct destination {
	struct path *paths; /* One for each source and path ID. The best comes first. */
	uint32_t row;	    /* In the journal. */
	bool has_best;
	uint8_t key_size;
	uint8_t key[];
};

static inline struct cursor destination_key(const struct destination *destination)
{
	return cursor_over(destination->key, destination->key_size);
}

/* NULL if no path is usable. */
static inline struct attribute_set *destination_best(const struct destination *destination)
{
	return destination->has_best ? destination->paths->set : NULL;
}
