/*
 * bgpd/policy/filter.c - a route must pass the prefix list, the AS-path list and the route map.
 */
#include "bgpd/policy/filter.h"

#include "bgpd/family.h"

struct route_filter route_filter_make(const struct policy *policy, const struct bgp_family *family,
				      const Weft__BgpFilterConfig *config)
{
	struct route_filter filter = { .family = family };

	if (!config)
		return filter;
	if (config->prefix_list && family->addresses != IP_NONE)
		filter.prefix_list =
			policy_prefix_list(policy, family->addresses, config->prefix_list);
	if (config->as_path_list)
		filter.as_path_list =
			policy_attribute_list(policy, LIST_AS_PATH, config->as_path_list);
	if (config->route_map)
		filter.route_map = policy_route_map(policy, config->route_map);
	filter.has_route_map = config->route_map != NULL;
	return filter;
}

bool route_filter_equal(const struct route_filter *left, const struct route_filter *right)
{
	return left->prefix_list == right->prefix_list &&
	       left->as_path_list == right->as_path_list && left->route_map == right->route_map &&
	       left->has_route_map == right->has_route_map;
}

static bool passes_as_path_list(const struct attribute_list *list, const struct bgp_route *route)
{
	struct list_subject path = bgp_list_subject(LIST_AS_PATH, route->packed);

	return attribute_list_permits(list, &path);
}

enum rejection route_filter_match(const struct route_filter *filter, struct cursor key,
				  const struct attribute_set *set,
				  struct route_map_verdict *verdict)
{
	struct bgp_route route = bgp_route_of(set, filter->family->addresses);

	*verdict = (struct route_map_verdict){ 0 };
	filter->family->describe(key, set, &route);
	if (!prefix_list_permits(filter->prefix_list, &route.common.prefix))
		return REJECT_PREFIX_LIST;
	if (filter->as_path_list && !passes_as_path_list(filter->as_path_list, &route))
		return REJECT_FILTER_LIST;
	*verdict = route_map_match(filter->route_map, &route.common);
	return filter->has_route_map && !verdict->permits ? REJECT_ROUTE_MAP : REJECT_NOTHING;
}
