/*
 * lib/policy/policy.h - a configuration's route maps and lists, compiled for use.
 *
 * A daemon makes a policy from each configuration and frees the one before. A policy points into
 * its configuration, and what is found in it lasts as long as it does.
 *
 * Names that are not defined behave as on NX-OS: such a route map denies every route, and such a
 * list permits every route. Finding one gives NULL, which stands for just that.
 */
#pragma once

#include "lib/address.h"
#include "lib/policy/attribute_list.h"

/* The most entries of one route map that may say `continue`. */
#define ROUTE_MAP_CONTINUE_LIMIT 64

struct clause;
struct policy;
struct prefix_list;
struct route_map;

/*
 * What a route map sees and changes. A protocol that has clauses of its own embeds this in a
 * larger structure, which they find with CONTAINER_OF.
 */
struct policy_route {
	struct ip_prefix prefix;
	const char *const *interfaces; /* Of the next hops, by their configured names. */
	size_t interface_count;
	uint32_t tag;
	uint32_t metric;

	/* Zero until a route map sets them. */
	bool metric_is_set;
	Weft__RouteMapSet__MetricType metric_type;
	Weft__RouteMapSet__Level level;
};

/* Which entries a route has matched. Routes with equal verdicts are changed alike. No padding. */
struct route_map_verdict {
	uint64_t continued; /* A bit for each entry that says `continue`. */
	uint32_t last;	    /* From 1, the entry that ended the search; or 0. */
	uint32_t permits;
};

/* `own_clauses` is NULL, or the daemon's further rows: see lib/policy/clause.h. */
struct policy *policy_new(const Weft__Config *config, const struct clause *own_clauses);
/* NULL is allowed. */
void policy_free(struct policy *policy);

const struct route_map *policy_route_map(const struct policy *policy, const char *name);
const struct prefix_list *policy_prefix_list(const struct policy *policy, enum ip_family family,
					     const char *name);
const struct attribute_list *policy_attribute_list(const struct policy *policy, enum list_kind kind,
						   const char *name);

struct route_map_verdict route_map_match(const struct route_map *map,
					 const struct policy_route *route);
void route_map_set(const struct route_map *map, struct route_map_verdict verdict,
		   struct policy_route *route);
/* Both steps: whether the route is permitted. Only then is it changed. */
bool route_map_apply(const struct route_map *map, struct policy_route *route);
/* One walk down a tree, however long the list is. */
bool prefix_list_permits(const struct prefix_list *list, const struct ip_prefix *prefix);
