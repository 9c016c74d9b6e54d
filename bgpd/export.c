/*
 * bgpd/export.c - the rules of iBGP, reflection (RFC 4456) and eBGP for what leaves.
 *
 * The next hop is never changed: in EVPN it is the VTEP, wherever the route travels.
 */
#include "bgpd/export.h"

#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"

bool export_profile_equal(const struct export_profile *left, const struct export_profile *right)
{
	return left->local_as == right->local_as && left->cluster_id == right->cluster_id &&
	       left->external == right->external && left->narrow_as == right->narrow_as &&
	       left->reflector_client == right->reflector_client &&
	       left->communities == right->communities &&
	       left->extended_communities == right->extended_communities;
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
	struct cursor path = attributes->values[ATTRIBUTE_AS_PATH];

	/* Another AS's MED goes no further than ours. */
	if (path.left > 0)
		attribute_remove(attributes, ATTRIBUTE_MED);
	attribute_put(attributes, ATTRIBUTE_AS_PATH,
		      as_path_prepend(arena, path, profile->local_as));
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
	if (set->source->kind != SOURCE_INTERNAL)
		return;
	if (!attribute_present(attributes, ATTRIBUTE_ORIGINATOR))
		attribute_prepend(attributes, ATTRIBUTE_ORIGINATOR, set->originator, arena);
	attribute_prepend(attributes, ATTRIBUTE_CLUSTER_LIST, profile->cluster_id, arena);
}

struct cursor export_attributes(const struct export_profile *profile,
				const struct attribute_set *set, struct arena *arena)
{
	bool is_reflection = set->source->kind == SOURCE_INTERNAL && !profile->external;
	struct bgp_attributes attributes;

	if (is_reflection && !set->source->reflector_client && !profile->reflector_client)
		return (struct cursor){ 0 };
	attributes_unpack(attribute_set_packed(set), &attributes);
	if (communities_forbid(profile, &attributes))
		return (struct cursor){ 0 };
	if (profile->external)
		leave_the_as(profile, &attributes, arena);
	else
		stay_in_the_as(profile, set, &attributes, arena);
	if (!profile->communities) {
		attribute_remove(&attributes, ATTRIBUTE_COMMUNITIES);
		attribute_remove(&attributes, ATTRIBUTE_LARGE_COMMUNITIES);
	}
	if (!profile->extended_communities)
		attribute_remove(&attributes, ATTRIBUTE_EXTENDED_COMMUNITIES);
	if (profile->narrow_as)
		attributes_narrow(&attributes, arena);
	return attributes_pack(&attributes, arena);
}
