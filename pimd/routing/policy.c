#include "pimd/routing/policy.h"

#include "lib/message.h"

struct policy_tree {
	struct policy_route route;
	struct tree_name name;
};

static bool fits(const Weft__Prefix *field, const struct ip_address *address)
{
	struct ip_prefix prefix = prefix_from_field(field);

	return !field || prefix_contains(&prefix, address);
}

/* The two families' lines act as one clause, so that an entry with both serves either. */
static bool match_multicast(const void *operand, const struct policy_route *route)
{
	const Weft__RouteMapMatch *match = operand;
	const struct tree_name *tree = &CONTAINER_OF(route, struct policy_tree, route)->name;
	const Weft__RouteMapMatch__Multicast *clause =
		tree->group.family == IP_V6 ? match->ipv6_multicast : match->ipv4_multicast;

	return clause && fits(clause->group, &tree->group) && fits(clause->source, &tree->source) &&
	       fits(clause->rendezvous_point, &tree->rendezvous_point);
}

const struct clause multicast_clauses[] = {
	{ "ipv4_multicast", .matches = match_multicast },
	{ "ipv6_multicast", .matches = match_multicast },
	{ 0 },
};

static bool run_map(const struct policy *policy, const char *map, const struct ip_address *address,
		    struct tree_name name)
{
	struct policy_tree tree = { { .prefix = prefix_of_host(address) }, name };

	return !map || route_map_match(policy_route_map(policy, map), &tree.route).permits;
}

bool map_permits(const struct policy *policy, const char *map, struct tree_name tree)
{
	return run_map(policy, map, &tree.group, tree);
}

bool map_permits_address(const struct policy *policy, const char *map,
			 const struct ip_address *address)
{
	return run_map(policy, map, address, (struct tree_name){ 0 });
}

bool list_permits(const struct policy *policy, const char *list, const struct ip_address *address)
{
	struct ip_prefix host = prefix_of_host(address);

	return !list ||
	       prefix_list_permits(policy_prefix_list(policy, address->family, list), &host);
}
