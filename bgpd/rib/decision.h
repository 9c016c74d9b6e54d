/*
 * bgpd/rib/decision.h - the choice among a destination's paths (RFC 4271, 9.1; RFC 4456, 9).
 *
 * The result never depends on the order in which the paths arrived.
 */
#pragma once

#include "bgpd/rib/destination.h"

/* In the order in which they are taken. */
enum decision_step {
	STEP_FAMILY,
	STEP_WEIGHT,
	STEP_LOCAL_PREFERENCE,
	STEP_LOCAL_ORIGIN,
	STEP_AS_PATH,
	STEP_ORIGIN,
	STEP_MED,
	STEP_EXTERNAL,
	STEP_METRIC,
	/* Paths that are level up to here can share the load. */
	STEP_ROUTER_ID,
	STEP_CLUSTER_LIST,
	STEP_NEIGHBOR,
	STEP_COUNT,
};

/* A family's own first step: negative if it prefers the left, zero if it does not care. */
typedef int path_preference(const struct destination *destination, const struct attribute_set *left,
			    const struct attribute_set *right);

struct decision_options {
	bool always_compares_med;
	bool missing_med_is_worst;
	bool ignores_as_path;
	bool ignores_metric;
	bool relaxes_multipath;
};

struct decision_rules {
	path_preference *prefer; /* May be NULL. */
	struct decision_options options;
};

bool path_is_usable(const struct attribute_set *set);
/* Move the best usable path to the front, and set has_best. */
void decision_select(struct destination *destination, const struct decision_rules *rules);

/* These take usable paths of a destination that has a best one. */

/* The step at which a path falls behind the best. */
enum decision_step decision_explain(const struct destination *destination,
				    const struct decision_rules *rules,
				    const struct attribute_set *set);
/*
 * The best path, and after it the best of those that may share its load, with different next hops.
 * Returns how many, at most `limit`.
 */
size_t decision_multipath(const struct destination *destination, const struct decision_rules *rules,
			  const struct attribute_set **chosen, size_t limit);
