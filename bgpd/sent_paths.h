/*
 * bgpd/sent_paths.h - the Adj-RIB-Out of neighbours that take several paths to a route (RFC 7911).
 *
 * The journal's bit says that such a neighbour has some path. A record here says which. A path
 * keeps its place in the record while any neighbour has it, and that place is its identifier.
 */
#pragma once

#include "bgpd/rib/journal.h"

struct sent_path {
	uintptr_t origin; /* With received_id, tells it from the route's other paths. */
	uint32_t received_id;
	uint64_t seats;

	/* For the batch being built. */
	bool offered;
	uint64_t told;
};

struct sent_paths {
	struct hash_node node;
	struct sent_paths_key {
		const struct destination *destination;
		size_t column;
	} key;
	VECTOR(struct sent_path) paths;
};

void sent_paths_init(struct hash_table *records);
/* Find or make a record, with no path offered. */
struct sent_paths *sent_paths_open(struct hash_table *records,
				   const struct destination *destination, size_t column);
/* Find or make a path's place. That may move the others. */
struct sent_path *sent_paths_place(struct sent_paths *record, const struct attribute_set *set);
/* Returns the seats that have any path, and frees the record if there are none. */
uint64_t sent_paths_close(struct hash_table *records, struct sent_paths *record);
void sent_paths_forget(struct hash_table *records, struct journal_seat seat);

static inline uint32_t sent_path_id(const struct sent_paths *record, const struct sent_path *path)
{
	return path - record->paths.items + 1;
}
