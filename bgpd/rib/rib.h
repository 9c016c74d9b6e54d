/*
 * bgpd/rib/rib.h - the routes of one address family, and the best path to each.
 *
 * A change to one route takes effect at once. A change that may concern any number of them, such
 * as a lost session or next hop, starts a review: a walk over the table, a slice at a time.
 */
#pragma once

#include "bgpd/rib/decision.h"
#include "bgpd/rib/index.h"
#include "bgpd/rib/journal.h"

/* A source's further rejected paths are dropped, unless it keeps all or cannot repeat them. */
#define REJECTED_PATH_LIMIT 100000
/* Paths to one route that are taken from a neighbour, or sent to one. */
#define ADD_PATH_LIMIT 64

struct rib;

/* What the table asks of its family. */
struct rib_hooks {
	/* Whether a received path is worth keeping. */
	bool (*wants)(void *family, const struct attribute_set *set);
	path_preference *prefer;
	/*
	 * The best path is another, or none, or REVIEW_ALL asks for a second look. The destination
	 * stays valid until it has been reported without a best path. Must not change the table.
	 */
	void (*chosen)(void *family, const struct destination *destination);
	/* A neighbour's path under its present rules, for REVIEW_ALL. The caller gains a reference.
	 */
	struct attribute_set *(*revise)(struct rib *rib, struct cursor key,
					struct attribute_set *set);
};

enum review_depth {
	REVIEW_NONE,
	REVIEW_PATHS, /* Remove the paths of retired sources, and choose again. */
	REVIEW_ALL, /* Also apply new rules, remove unwanted paths, and report every destination. */
};

struct rib {
	const struct rib_hooks *hooks;
	void *family;
	struct timer *listener; /* Started when the journal has grown, or a review has ended. */
	struct decision_rules decision;
	bool reports_every_change; /* Not only a new best path, since others share its load. */
	size_t all_path_readers;   /* While there are any, a change to any path is journalled. */

	struct destination_index destinations;
	struct attribute_table attributes;
	struct journal journal;
	struct slab slab;
	uint64_t version;  /* Counts changes of best path. */
	size_t path_count; /* Not counting the rejected ones. */

	struct timer upkeep;
	struct journal_reader review;
	struct journal_reader review_end; /* Later rows have changed since the review began. */
	uint64_t flips_reviewed;	  /* Of next hops, when the last review began. */
	uint64_t flips_in_review;
	enum review_depth reviewing;
	enum review_depth next_review;
};

void rib_init(struct rib *rib, struct clock *clock, struct next_hop_table *next_hops,
	      const struct rib_hooks *hooks, struct timer *listener);
/* Calls no hook. */
void rib_free(struct rib *rib);

struct destination *rib_find(const struct rib *rib, struct cursor key);
/* If not, the source remembers that a path was dropped. */
bool rib_wants(const struct rib *rib, const struct attribute_set *set);
/* Add or replace the path from the set's source. The table takes its own reference. */
void rib_announce(struct rib *rib, struct cursor key, struct attribute_set *set);
void rib_announce_values(struct rib *rib, struct cursor key, const struct attribute_values *values);
void rib_withdraw(struct rib *rib, struct cursor key, const struct bgp_source *source);
/* The same for the routes of an UPDATE, whose keys have been hashed and prefetched. */
void rib_announce_path(struct rib *rib, struct index_key key, struct attribute_set *set);
void rib_withdraw_path(struct rib *rib, struct index_key key, const struct bgp_source *source,
		       uint32_t path_id);
/* False if the set would be one path too many from its source. */
bool rib_has_room(const struct rib *rib, struct index_key key, const struct attribute_set *set);
/* Withdraw all that a source has announced, and give up the caller's reference to it. */
void rib_retire(struct rib *rib, struct bgp_source *source);
/* Free the destinations in these rows that have no path, and that no neighbour still believes in.
 */
void rib_collect_rows(struct rib *rib, size_t first, size_t end);

void rib_review(struct rib *rib, enum review_depth depth);
bool rib_is_settled(const struct rib *rib);
