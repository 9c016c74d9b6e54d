/*
 * bgpd/export.c - the rules of iBGP, reflection (RFC 4456) and eBGP for what leaves.
 *
 * Only a route map changes the next hop of an EVPN route: it is the VTEP, wherever the route goes.
 */
#include "bgpd/export.h"

#include "bgpd/family.h"
#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"

#define SAME(field) (left->field == right->field)

bool export_profile_equal(const struct export_profile *left, const struct export_profile *right)
{
	return route_filter_equal(&left->filter, &right->filter) && SAME(summaries) &&
	       SAME(own_as) && SAME(local_as) && SAME(cluster_id) && SAME(reflector_client) &&
	       SAME(communities) && SAME(extended_communities) && SAME(checks_peer_as) &&
	       SAME(next_hop_self) && SAME(next_hop_self_all) && SAME(default_originate) &&
	       SAME(drains) && SAME(external) && SAME(narrow_as) && SAME(needs_ipv4_next_hop) &&
	       SAME(overridden_as) && ip_equal(&left->self, &right->self);
}

bool export_is_suppressed(const struct prefix_tree *summaries, const struct ip_prefix *prefix)
{
	return summaries && prefix->length > 0 &&
	       prefix_tree_match(summaries, &prefix->address, prefix->length - 1);
}

static const struct attribute_set *find_own_default(const struct destination *destination)
{
	for (const struct path *path = destination->paths; path; path = path->next)
		if (path->set->marks.rejection == REJECT_ORIGINATED_DEFAULT)
			return path->set;
	return NULL;
}

static bool is_held_back(const struct export_profile *profile, struct cursor key,
			 const struct attribute_set *set)
{
	struct bgp_route route = { 0 };

	profile->filter.family->describe(key, set, &route);
	return export_is_suppressed(profile->summaries, &route.common.prefix);
}

/* A default route that is originated for a neighbour passes none of its filters. */
struct export_choice export_examine(const struct export_profile *profile,
				    const struct destination *destination,
				    const struct attribute_set *offered)
{
	struct cursor key = destination_key(destination);
	struct export_choice choice = { 0 };

	if (profile->default_originate)
		choice.set = find_own_default(destination);
	if (choice.set || !offered || (profile->summaries && is_held_back(profile, key, offered)))
		return choice;
	if (route_filter_match(&profile->filter, key, offered, &choice.verdict) == REJECT_NOTHING)
		choice.set = offered;
	return choice;
}

static bool communities_forbid(const struct export_profile *profile,
			       const struct bgp_attributes *attributes)
{
	if (attribute_lists(attributes, ATTRIBUTE_COMMUNITIES, COMMUNITY_NO_ADVERTISE))
		return true;
	return profile->external &&
	       (attribute_lists(attributes, ATTRIBUTE_COMMUNITIES, COMMUNITY_NO_EXPORT) ||
		attribute_lists(attributes, ATTRIBUTE_COMMUNITIES, COMMUNITY_NO_EXPORT_SUBCONFED));
}

static void keep_transitive_communities(struct bgp_attributes *attributes, struct arena *arena)
{
	struct cursor list = attributes->values[ATTRIBUTE_EXTENDED_COMMUNITIES];
	struct writer kept = writer_over(arena_allocate(arena, list.left), list.left);

	while (list.left > 0) {
		uint64_t community = cursor_uint(&list, 8);

		if (!(community & COMMUNITY_NON_TRANSITIVE))
			writer_uint(&kept, 8, community);
	}
	attribute_remove(attributes, ATTRIBUTE_EXTENDED_COMMUNITIES);
	if (kept.length > 0)
		attribute_put(attributes, ATTRIBUTE_EXTENDED_COMMUNITIES,
			      cursor_over(kept.start, kept.length));
}

static void leave_the_as(const struct export_profile *profile, struct bgp_attributes *attributes,
			 struct arena *arena)
{
	struct cursor *path = &attributes->values[ATTRIBUTE_AS_PATH];

	if (profile->overridden_as)
		*path = as_path_replace(arena, *path, profile->overridden_as, profile->own_as);
	*path = as_path_prepend(arena, *path, profile->own_as);
	if (profile->local_as)
		*path = as_path_prepend(arena, *path, profile->local_as);
	attribute_remove(attributes, ATTRIBUTE_LOCAL_PREFERENCE);
	attribute_remove(attributes, ATTRIBUTE_ORIGINATOR);
	attribute_remove(attributes, ATTRIBUTE_CLUSTER_LIST);
	keep_transitive_communities(attributes, arena);
}

static void stay_in_the_as(const struct export_profile *profile, const struct attribute_set *set,
			   struct bgp_attributes *attributes, struct arena *arena)
{
	if (!attribute_present(attributes, ATTRIBUTE_LOCAL_PREFERENCE))
		attribute_prepend(attributes, ATTRIBUTE_LOCAL_PREFERENCE, set->local_preference,
				  arena);
	if (set->source->kind != SOURCE_INTERNAL || set->source->lends)
		return;
	if (!attribute_present(attributes, ATTRIBUTE_ORIGINATOR))
		attribute_prepend(attributes, ATTRIBUTE_ORIGINATOR, set->originator, arena);
	attribute_prepend(attributes, ATTRIBUTE_CLUSTER_LIST, profile->cluster_id, arena);
}

static bool is_reflection(const struct export_profile *profile, const struct attribute_set *set)
{
	return set->source->kind == SOURCE_INTERNAL && !set->source->lends && !profile->external;
}

static bool usually_becomes_next_hop(const struct export_profile *profile,
				     const struct attribute_set *set)
{
	if (profile->filter.family->addresses == IP_NONE)
		return false;
	if (is_reflection(profile, set))
		return profile->next_hop_self_all;
	return profile->external || profile->next_hop_self || set->source->lends;
}

static struct ip_address choose_next_hop(const struct export_profile *profile,
					 const struct attribute_set *set,
					 const struct bgp_route *route)
{
	const struct ip_address *given = &route->next_hop;

	if (route->next_hop_order == NEXT_HOP_OF_SESSION ||
	    (route->next_hop_order == NEXT_HOP_AS_USUAL && usually_becomes_next_hop(profile, set)))
		return profile->self;
	/* We also stand in where there is none, or none that the neighbour could use. */
	if (given->family == IP_NONE || next_hop_needs_link(given) ||
	    (given->family == IP_V6 && profile->needs_ipv4_next_hop))
		return profile->self;
	return *given;
}

static void ask_for_other_paths(const struct export_profile *profile,
				struct bgp_attributes *attributes, struct arena *arena)
{
	if (!attribute_lists(attributes, ATTRIBUTE_COMMUNITIES, COMMUNITY_GRACEFUL_SHUTDOWN))
		attribute_prepend(attributes, ATTRIBUTE_COMMUNITIES, COMMUNITY_GRACEFUL_SHUTDOWN,
				  arena);
	if (!profile->external)
		attribute_put_least_preference(attributes);
}

static void suit_the_neighbor(const struct export_profile *profile,
			      struct bgp_attributes *attributes, struct arena *arena)
{
	if (!profile->communities) {
		attribute_remove(attributes, ATTRIBUTE_COMMUNITIES);
		attribute_remove(attributes, ATTRIBUTE_LARGE_COMMUNITIES);
	}
	if (!profile->extended_communities)
		attribute_remove(attributes, ATTRIBUTE_EXTENDED_COMMUNITIES);
	if (profile->drains)
		ask_for_other_paths(profile, attributes, arena);
	if (profile->narrow_as)
		attributes_narrow(attributes, arena);
}

struct exported_path export_path(const struct export_profile *profile,
				 const struct export_choice *choice, struct arena *arena)
{
	const struct attribute_set *set = choice->set;
	struct bgp_route route = bgp_route_of(set, profile->filter.family->addresses);
	struct exported_path path = { 0 };
	struct bgp_attributes attributes;

	if (is_reflection(profile, set) && !set->source->reflector_client &&
	    !profile->reflector_client)
		return path;
	attributes_unpack(attribute_set_packed(set), &attributes);
	if (communities_forbid(profile, &attributes))
		return path;
	/* Another AS's MED goes no further than ours. */
	if (profile->external && set->source->kind != SOURCE_LOCAL && set->as_path_length > 0)
		attribute_remove(&attributes, ATTRIBUTE_MED);
	bgp_route_change(&route, profile->filter.route_map, choice->verdict, &attributes, arena);
	path.next_hop = choose_next_hop(profile, set, &route);
	if (path.next_hop.family == IP_NONE)
		return path;
	if (profile->external)
		leave_the_as(profile, &attributes, arena);
	else
		stay_in_the_as(profile, set, &attributes, arena);
	suit_the_neighbor(profile, &attributes, arena);
	path.attributes = attributes_pack(&attributes, arena);
	return path;
}
