/*
 * fwdd/state/rib.h - every route that anyone has declared, by prefix.
 *
 * This only stores and ranks. A change puts its prefix on the dirty list, and resolve/ chooses
 * among the routes there.
 */
#pragma once

#include "fwdd/state/path_set.h"
#include "fwdd/state/route_values.h"
#include "lib/clock.h"
#include "lib/prefix_tree.h"

struct route {
	struct route *next; /* Less preferred. */
	struct rib_entry *entry;
	struct path_set *paths;
	LIST_ENTRY(route) paths_link;
	const struct route_values *values;
	uint32_t since_seconds; /* On the clock. */
	bool stale;
};

struct rib_entry {
	struct route *routes;
	struct ip_prefix prefix;
	bool dirty;

	/* Kept by resolve/. */
	bool redistributed;
	uint64_t mirrored; /* A digest of our route in Linux, or 0. */
};

struct rib {
	struct clock *clock;
	struct prefix_tree entries; /* Its slab holds the entries and the routes too. */
	struct path_sets sets;
	struct value_pool values;
	VECTOR(struct rib_entry *) dirty;
	VECTOR(struct route *) own[FROM_BUS]; /* For refreshing, by origin. */
};

#define RIB_FOR_EACH(entry, rib)                                                   \
	for (struct rib_entry *entry =                                             \
		     prefix_tree_after(&(rib)->entries, &(struct ip_prefix){ 0 }); \
	     entry; entry = prefix_tree_after(&(rib)->entries, &entry->prefix))

/* Add or change a route. It copies the strings, and takes over the reference to the paths. */
void rib_declare(struct rib *rib, const struct ip_prefix *prefix, const struct route_values *values,
		 struct path_set *paths);
/* For routes from the bus. */
void rib_retract(struct rib *rib, const struct ip_prefix *prefix,
		 const struct route_values *identity);
/* For the others: those that are not declared again between these two calls are withdrawn. */
void rib_begin_refresh(struct rib *rib, enum route_origin origin);
void rib_end_refresh(struct rib *rib, enum route_origin origin);

/* Find or add an entry, and put it on the dirty list. */
struct rib_entry *rib_touch(struct rib *rib, const struct ip_prefix *prefix);
void rib_mark_dirty(struct rib *rib, struct rib_entry *entry);
/* Empty the dirty list, and free its entries that have no routes. */
void rib_mark_clean(struct rib *rib);
void rib_clear(struct rib *rib);

/* Once the sets are resolved: the best usable route, of an entry or for an address, or NULL. */
const struct route *rib_selected(const struct rib_entry *entry);
const struct route *rib_lookup(const struct rib *rib, const struct ip_address *address);
