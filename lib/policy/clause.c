#include "lib/policy/clause.h"

#include <string.h>

/* The lists of one family that an entry names. */
struct named_lists {
	size_t count;
	const struct prefix_list **lists;
};

struct address_match {
	struct named_lists ipv4, ipv6;
};

static struct named_lists find_lists(const struct policy *policy, enum ip_family family,
				     char **names, size_t count, struct arena *arena)
{
	struct named_lists found = { count, arena_allocate(arena, count * sizeof(*found.lists)) };

	for (size_t i = 0; i < count; i++)
		found.lists[i] = policy_prefix_list(policy, family, names[i]);
	return found;
}

const void *address_match_compile(const struct policy *policy, struct list_names ipv4,
				  struct list_names ipv6, struct arena *arena)
{
	struct address_match *address = ARENA_NEW(arena, struct address_match);

	address->ipv4 = find_lists(policy, IP_V4, ipv4.names, ipv4.count, arena);
	address->ipv6 = find_lists(policy, IP_V6, ipv6.names, ipv6.count, arena);
	return address;
}

bool address_match_permits(const void *operand, const struct ip_prefix *prefix)
{
	const struct address_match *address = operand;
	const struct named_lists *named =
		prefix->address.family == IP_V6 ? &address->ipv6 : &address->ipv4;

	if (prefix->address.family == IP_NONE)
		return false;
	for (size_t i = 0; i < named->count; i++)
		if (prefix_list_permits(named->lists[i], prefix))
			return true;
	return false;
}

static const void *compile_address(const struct policy *policy, const Weft__RouteMapEntry *entry,
				   struct arena *arena)
{
	const Weft__RouteMapMatch *match = entry->match;

	return address_match_compile(
		policy, (struct list_names){ match->ipv4_prefix_lists, match->n_ipv4_prefix_lists },
		(struct list_names){ match->ipv6_prefix_lists, match->n_ipv6_prefix_lists }, arena);
}

static bool match_address(const void *operand, const struct policy_route *route)
{
	return address_match_permits(operand, &route->prefix);
}

static bool match_interface(const void *operand, const struct policy_route *route)
{
	const Weft__RouteMapMatch *match = operand;

	for (size_t i = 0; i < match->n_interfaces; i++)
		for (size_t j = 0; j < route->interface_count; j++)
			if (strcmp(match->interfaces[i], route->interfaces[j]) == 0)
				return true;
	return false;
}

bool number_is_among(uint32_t number, const uint32_t *numbers, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (numbers[i] == number)
			return true;
	return false;
}

static bool match_tag(const void *operand, const struct policy_route *route)
{
	const Weft__RouteMapMatch *match = operand;

	return number_is_among(route->tag, match->tags, match->n_tags);
}

static bool match_metric(const void *operand, const struct policy_route *route)
{
	const Weft__RouteMapMatch *match = operand;

	return number_is_among(route->metric, match->metrics, match->n_metrics);
}

static void set_metric(const void *operand, struct policy_route *route)
{
	route->metric = ((const Weft__RouteMapSet *)operand)->metric;
	route->metric_is_set = true;
}

static void set_tag(const void *operand, struct policy_route *route)
{
	route->tag = ((const Weft__RouteMapSet *)operand)->tag;
}

static void set_metric_type(const void *operand, struct policy_route *route)
{
	route->metric_type = ((const Weft__RouteMapSet *)operand)->metric_type;
}

static void set_level(const void *operand, struct policy_route *route)
{
	route->level = ((const Weft__RouteMapSet *)operand)->level;
}

const struct clause common_clauses[] = {
	{ "ipv4_prefix_lists", compile_address, .matches = match_address },
	{ "ipv6_prefix_lists", compile_address, .matches = match_address },
	{ "interfaces", .matches = match_interface },
	{ "tags", .matches = match_tag },
	{ "metrics", .matches = match_metric },
	{ "metric", .set = set_metric },
	{ "tag", .set = set_tag },
	{ "metric_type", .set = set_metric_type },
	{ "level", .set = set_level },
	{ 0 },
};

size_t clause_value_count(const ProtobufCMessage *clauses, const ProtobufCFieldDescriptor *field)
{
	const char *base = (const char *)clauses;

	if (!clauses)
		return 0;
	if (field->label == PROTOBUF_C_LABEL_REPEATED)
		return *(const size_t *)(base + field->quantifier_offset);
	if (field->type == PROTOBUF_C_TYPE_STRING || field->type == PROTOBUF_C_TYPE_MESSAGE)
		return *(const void *const *)(base + field->offset) != NULL;
	return *(const protobuf_c_boolean *)(base + field->quantifier_offset) != 0;
}
