/*
 * bgpd/policy/filter.h - the lists and the route map that a neighbour's routes pass, one way.
 */
#pragma once

#include "bgpd/policy/route.h"
#include "bgpd/rejection.h"

struct bgp_family;

/* It points into a policy, and is made anew with it. */
struct route_filter {
	const struct bgp_family *family;
	const struct prefix_list *prefix_list;
	const struct attribute_list *as_path_list;
	const struct route_map *route_map;
	bool has_route_map; /* Even one that is not defined. */
};

/* `config` may be NULL. */
struct route_filter route_filter_make(const struct policy *policy, const struct bgp_family *family,
				      const Weft__BgpFilterConfig *config);
bool route_filter_equal(const struct route_filter *left, const struct route_filter *right);

static inline bool route_filter_is_empty(const struct route_filter *filter)
{
	return !filter->prefix_list && !filter->as_path_list && !filter->has_route_map;
}

/* What denies the route, if anything. `verdict` is for bgp_route_change(). */
enum rejection route_filter_match(const struct route_filter *filter, struct cursor key,
				  const struct attribute_set *set,
				  struct route_map_verdict *verdict);
