/*
 * bgpd/policy/route.c - BGP's own `match` and `set` clauses.
 */
#include "bgpd/policy/route.h"

#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"
#include "lib/message.h"
#include "lib/policy/community.h"

#define ROUTE(route) CONTAINER_OF(route, struct bgp_route, common)

static const struct {
	enum attribute_code code;
	size_t item_size;
	void (*print)(struct text *out, struct cursor value);
} kinds[LIST_KIND_COUNT] = {
	[LIST_AS_PATH] = { ATTRIBUTE_AS_PATH, 0, as_path_print },
	[LIST_COMMUNITY] = { ATTRIBUTE_COMMUNITIES, COMMUNITY_SIZE, standard_communities_print },
	[LIST_EXTENDED_COMMUNITY] = { ATTRIBUTE_EXTENDED_COMMUNITIES, EXTENDED_COMMUNITY_SIZE,
				      extended_communities_print },
	[LIST_LARGE_COMMUNITY] = { ATTRIBUTE_LARGE_COMMUNITIES, LARGE_COMMUNITY_SIZE,
				   large_communities_print },
};

static struct list_subject subject_of(enum list_kind kind, struct cursor value)
{
	return (struct list_subject){ value, kinds[kind].item_size, kinds[kind].print, false };
}

struct list_subject bgp_list_subject(enum list_kind kind, struct cursor packed)
{
	return subject_of(kind, attributes_find(packed, kinds[kind].code));
}

/* The lists that one clause names. */
struct named_lists {
	enum list_kind kind;
	size_t count;
	size_t first_exact; /* The lists from this one on must match exactly. */
	const struct attribute_list *lists[];
};

static struct named_lists *new_lists(struct arena *arena, enum list_kind kind, size_t capacity)
{
	struct named_lists *named =
		arena_allocate(arena, sizeof(*named) + capacity * sizeof(void *));

	named->kind = kind;
	named->first_exact = capacity;
	return named;
}

static const void *add_lists(struct named_lists *named, const struct policy *policy,
			     char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++)
		named->lists[named->count++] = policy_attribute_list(policy, named->kind, names[i]);
	return named;
}

/* Defines a clause's compile(), for names that are found in `entry`. */
#define LIST_COMPILER(function, kind, names, count)                                                \
	static const void *function(const struct policy *policy, const Weft__RouteMapEntry *entry, \
				    struct arena *arena)                                           \
	{                                                                                          \
		return add_lists(new_lists(arena, kind, count), policy, names, count);             \
	}

LIST_COMPILER(compile_as_paths, LIST_AS_PATH, entry->match->as_path_lists,
	      entry->match->n_as_path_lists)
LIST_COMPILER(compile_extended, LIST_EXTENDED_COMMUNITY, entry->match->extended_community_lists,
	      entry->match->n_extended_community_lists)
LIST_COMPILER(compile_large, LIST_LARGE_COMMUNITY, entry->match->large_community_lists,
	      entry->match->n_large_community_lists)
LIST_COMPILER(compile_deletion, LIST_COMMUNITY, &entry->set->deleted_communities, 1)
LIST_COMPILER(compile_extended_deletion, LIST_EXTENDED_COMMUNITY,
	      &entry->set->deleted_extended_communities, 1)
LIST_COMPILER(compile_large_deletion, LIST_LARGE_COMMUNITY, &entry->set->deleted_large_communities,
	      1)

/* Lines with and without `exact-match` act as one clause. */
static const void *compile_communities(const struct policy *policy,
				       const Weft__RouteMapEntry *entry, struct arena *arena)
{
	const Weft__RouteMapMatch *match = entry->match;
	struct named_lists *named = new_lists(
		arena, LIST_COMMUNITY, match->n_community_lists + match->n_exact_community_lists);

	named->first_exact = match->n_community_lists;
	add_lists(named, policy, match->community_lists, match->n_community_lists);
	return add_lists(named, policy, match->exact_community_lists,
			 match->n_exact_community_lists);
}

static bool match_lists(const void *operand, const struct policy_route *route)
{
	const struct named_lists *named = operand;
	struct list_subject subject = bgp_list_subject(named->kind, ROUTE(route)->packed);

	for (size_t i = 0; i < named->count; i++) {
		subject.exactly = i >= named->first_exact;
		if (attribute_list_permits(named->lists[i], &subject))
			return true;
	}
	return false;
}

static bool match_evpn_type(const void *operand, const struct policy_route *route)
{
	const Weft__RouteMapMatch *match = operand;

	return number_is_among(ROUTE(route)->evpn_type, match->evpn_route_types,
			       match->n_evpn_route_types);
}

static bool match_vni(const void *operand, const struct policy_route *route)
{
	const Weft__RouteMapMatch *match = operand;

	return number_is_among(ROUTE(route)->vni, match->evpn_vnis, match->n_evpn_vnis);
}

/* The configuration numbers the kinds of path as we do. */
static bool match_route_type(const void *operand, const struct policy_route *route)
{
	const Weft__RouteMapMatch *match = operand;

	return (int)match->route_type == (int)ROUTE(route)->source_kind;
}

static const void *compile_next_hop(const struct policy *policy, const Weft__RouteMapEntry *entry,
				    struct arena *arena)
{
	const Weft__RouteMapMatch *match = entry->match;

	return address_match_compile(
		policy,
		(struct list_names){ match->ipv4_next_hop_lists, match->n_ipv4_next_hop_lists },
		(struct list_names){ match->ipv6_next_hop_lists, match->n_ipv6_next_hop_lists },
		arena);
}

static bool match_next_hop(const void *operand, const struct policy_route *route)
{
	struct ip_prefix host = prefix_of_host(&ROUTE(route)->next_hop);

	return address_match_permits(operand, &host);
}

static void replace_number(struct bgp_route *route, enum attribute_code code, uint32_t number)
{
	attribute_remove(route->attributes, code);
	attribute_prepend(route->attributes, code, number, route->arena);
}

static void set_local_preference(const void *operand, struct policy_route *route)
{
	replace_number(ROUTE(route), ATTRIBUTE_LOCAL_PREFERENCE,
		       ((const Weft__RouteMapSet *)operand)->local_preference);
}

static void set_weight(const void *operand, struct policy_route *route)
{
	ROUTE(route)->weight = ((const Weft__RouteMapSet *)operand)->weight;
}

static void set_origin(const void *operand, struct policy_route *route)
{
	attribute_put_origin(ROUTE(route)->attributes,
			     (enum bgp_origin)((const Weft__RouteMapSet *)operand)->origin);
}

static void prepend_as_path(const void *operand, struct policy_route *common)
{
	ProtobufCBinaryData numbers = ((const Weft__RouteMapSet *)operand)->as_path_prepend;
	struct bgp_route *route = ROUTE(common);
	struct cursor *path = &route->attributes->values[ATTRIBUTE_AS_PATH];

	for (size_t end = numbers.len; end >= 4; end -= 4) {
		struct cursor number = cursor_over(numbers.data + end - 4, 4);

		*path = as_path_prepend(route->arena, *path, cursor_uint(&number, 4));
	}
}

/* Whether one of a route's communities is to go. */
typedef bool community_test(const void *context, struct cursor community);

static bool is_any(UNUSED const void *context, UNUSED struct cursor community)
{
	return true;
}

static bool is_target(UNUSED const void *context, struct cursor community)
{
	return community_is_target(cursor_uint(&community, EXTENDED_COMMUNITY_SIZE));
}

/* A list that is not defined deletes nothing. */
static bool is_listed(const void *context, struct cursor community)
{
	const struct named_lists *named = context;
	struct list_subject subject = subject_of(named->kind, community);

	return named->lists[0] && attribute_list_permits(named->lists[0], &subject);
}

/* Remove those that `goes` names, if it is given; then add those that are not there. */
static void edit_communities(struct policy_route *common, enum list_kind kind, community_test *goes,
			     const void *context, ProtobufCBinaryData added)
{
	struct bgp_route *route = ROUTE(common);
	struct cursor old = route->attributes->values[kinds[kind].code];
	struct writer list = writer_over(arena_allocate(route->arena, old.left + added.len),
					 old.left + added.len);

	while (old.left > 0) {
		struct cursor community = cursor_take(&old, kinds[kind].item_size);

		if (!goes || !goes(context, community))
			writer_bytes(&list, community.at, community.left);
	}
	for (struct cursor new = cursor_over(added.data, added.len); new.left > 0;) {
		struct cursor community = cursor_take(&new, kinds[kind].item_size);

		if (!items_include(cursor_over(list.start, list.length), community))
			writer_bytes(&list, community.at, community.left);
	}
	attribute_remove(route->attributes, kinds[kind].code);
	if (list.length > 0)
		attribute_put(route->attributes, kinds[kind].code,
			      cursor_over(list.start, list.length));
}

static void delete_listed(const void *operand, struct policy_route *route)
{
	const struct named_lists *named = operand;

	edit_communities(route, named->kind, is_listed, named, (ProtobufCBinaryData){ 0 });
}

static void set_communities(const void *operand, struct policy_route *route)
{
	const Weft__RouteMapSet *set = operand;

	edit_communities(route, LIST_COMMUNITY, set->adds_communities ? NULL : is_any, NULL,
			 set->communities);
}

static void set_targets(const void *operand, struct policy_route *route)
{
	const Weft__RouteMapSet *set = operand;

	edit_communities(route, LIST_EXTENDED_COMMUNITY, set->adds_targets ? NULL : is_target, NULL,
			 set->targets);
}

static void set_large_communities(const void *operand, struct policy_route *route)
{
	const Weft__RouteMapSet *set = operand;

	edit_communities(route, LIST_LARGE_COMMUNITY, set->adds_large_communities ? NULL : is_any,
			 NULL, set->large_communities);
}

static void set_next_hop(const void *operand, struct policy_route *common)
{
	const Weft__RouteMapSet *set = operand;
	struct bgp_route *route = ROUTE(common);
	bool ipv6 = route->addresses == IP_V6;
	struct ip_address given = ip_from_field(ipv6 ? set->ipv6_next_hop : set->ipv4_next_hop);
	Weft__RouteMapSet__NextHop choice =
		ipv6 ? set->ipv6_next_hop_choice : set->ipv4_next_hop_choice;

	if (given.family != IP_NONE) {
		route->next_hop_order = NEXT_HOP_GIVEN;
		route->next_hop = given;
	} else if (ipv6 ? set->has_ipv6_next_hop_choice : set->has_ipv4_next_hop_choice) {
		route->next_hop_order = choice == WEFT__ROUTE_MAP_SET__NEXT_HOP__UNCHANGED
						? NEXT_HOP_UNCHANGED
						: NEXT_HOP_OF_SESSION;
	}
}

const struct clause bgp_clauses[] = {
	{ "as_path_lists", compile_as_paths, .matches = match_lists },
	{ "community_lists", compile_communities, .matches = match_lists },
	{ "exact_community_lists", compile_communities, .matches = match_lists },
	{ "extended_community_lists", compile_extended, .matches = match_lists },
	{ "large_community_lists", compile_large, .matches = match_lists },
	{ "evpn_route_types", .matches = match_evpn_type },
	{ "evpn_vnis", .matches = match_vni },
	{ "route_type", .matches = match_route_type },
	{ "ipv4_next_hop_lists", compile_next_hop, .matches = match_next_hop },
	{ "ipv6_next_hop_lists", compile_next_hop, .matches = match_next_hop },

	{ "local_preference", .set = set_local_preference },
	{ "weight", .set = set_weight },
	{ "origin", .set = set_origin },
	{ "as_path_prepend", .set = prepend_as_path },
	{ "deleted_communities", compile_deletion, .set = delete_listed },
	{ "deleted_extended_communities", compile_extended_deletion, .set = delete_listed },
	{ "deleted_large_communities", compile_large_deletion, .set = delete_listed },
	{ "no_communities", .set = set_communities },
	{ "communities", .set = set_communities },
	{ "targets", .set = set_targets },
	{ "no_large_communities", .set = set_large_communities },
	{ "large_communities", .set = set_large_communities },
	{ "ipv4_next_hop_choice", .set = set_next_hop },
	{ "ipv4_next_hop", .set = set_next_hop },
	{ "ipv6_next_hop_choice", .set = set_next_hop },
	{ "ipv6_next_hop", .set = set_next_hop },
	{ 0 },
};

struct bgp_route bgp_route_of(const struct attribute_set *set, enum ip_family addresses)
{
	return (struct bgp_route){
		.common = { .tag = set->marks.tag, .metric = set->med },
		.addresses = addresses,
		.source_kind = set->source->kind,
		.packed = attribute_set_packed(set),
		.next_hop = set->next_hop,
		.weight = set->marks.weight,
	};
}

void bgp_route_change(struct bgp_route *route, const struct route_map *map,
		      struct route_map_verdict verdict, struct bgp_attributes *attributes,
		      struct arena *arena)
{
	route->attributes = attributes;
	route->arena = arena;
	route_map_set(map, verdict, &route->common);
	if (route->common.metric_is_set)
		replace_number(route, ATTRIBUTE_MED, route->common.metric);
}

bool bgp_route_apply(struct bgp_route *route, const struct route_map *map)
{
	struct route_map_verdict verdict = route_map_match(map, &route->common);
	struct bgp_attributes unused = { 0 };
	struct arena arena = { 0 };

	bgp_route_change(route, map, verdict, &unused, &arena);
	route->attributes = NULL;
	route->arena = NULL;
	arena_free(&arena);
	return verdict.permits;
}
