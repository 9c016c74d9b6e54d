/*
 * bgpd/policy/inbound.c - loop checks, then filters, then changes. All judge what was received.
 */
#include "bgpd/policy/inbound.h"

#include "bgpd/family.h"
#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"

bool inbound_rules_equal(const struct inbound_rules *left, const struct inbound_rules *right)
{
	return route_filter_equal(&left->filter, &right->filter) && left->own_as == right->own_as &&
	       left->local_as == right->local_as && left->router_id == right->router_id &&
	       left->cluster_id == right->cluster_id && left->weight == right->weight &&
	       left->allowed_own_as == right->allowed_own_as &&
	       left->prepends_local_as == right->prepends_local_as &&
	       left->rewrites_target_as == right->rewrites_target_as &&
	       left->drains == right->drains && left->heeds_draining == right->heeds_draining &&
	       left->keeps_all == right->keeps_all;
}

static bool has_looped(const struct inbound_rules *rules, const struct attribute_set *set)
{
	struct cursor path = attributes_find(attribute_set_packed(set), ATTRIBUTE_AS_PATH);

	return as_path_count(path, rules->own_as) + as_path_count(path, rules->local_as) >
	       rules->allowed_own_as;
}

static bool was_reflected_here(const struct inbound_rules *rules, const struct attribute_set *set)
{
	if (set->source->kind != SOURCE_INTERNAL)
		return false;
	if (set->originator == rules->router_id)
		return true;
	if (set->cluster_list_length == 0)
		return false;
	for (struct cursor list =
		     attributes_find(attribute_set_packed(set), ATTRIBUTE_CLUSTER_LIST);
	     list.left > 0;)
		if (cursor_uint(&list, 4) == rules->cluster_id)
			return true;
	return false;
}

static bool has_usable_next_hop(const struct inbound_rules *rules, const struct attribute_set *set)
{
	if (next_hop_needs_link(&set->next_hop))
		return set->source->interface[0] != '\0';
	return rules->filter.family->addresses != IP_V6 || set->next_hop.family == IP_V6;
}

static enum rejection find_fault(const struct inbound_rules *rules, const struct attribute_set *set)
{
	if (set->as_path_length > 0 && has_looped(rules, set))
		return REJECT_AS_LOOP;
	if (set->source->kind == SOURCE_EXTERNAL && set->neighbor_as != set->source->as_number)
		return REJECT_WRONG_FIRST_AS;
	if (was_reflected_here(rules, set))
		return REJECT_REFLECTION_LOOP;
	return has_usable_next_hop(rules, set) ? REJECT_NOTHING : REJECT_BAD_NEXT_HOP;
}

static void rewrite_targets(struct bgp_attributes *attributes, uint32_t theirs, uint32_t ours,
			    struct arena *arena)
{
	struct cursor *list = &attributes->values[ATTRIBUTE_EXTENDED_COMMUNITIES];
	struct writer rewritten = writer_over(arena_allocate(arena, list->left), list->left);

	while (list->left > 0)
		writer_uint(&rewritten, 8, target_replace_as(cursor_uint(list, 8), theirs, ours));
	*list = cursor_over(rewritten.start, rewritten.length);
}

static bool is_last_resort(const struct inbound_rules *rules, const struct attribute_set *received)
{
	return rules->drains || (rules->heeds_draining && received->is_draining);
}

static void change(const struct inbound_rules *rules, struct route_map_verdict verdict,
		   struct attribute_values *values, struct arena *arena)
{
	const struct attribute_set *received = values->marks.received;
	struct bgp_route route = bgp_route_of(received, rules->filter.family->addresses);
	struct bgp_attributes attributes;
	struct cursor *path = &attributes.values[ATTRIBUTE_AS_PATH];

	attributes_unpack(values->packed, &attributes);
	if (rules->prepends_local_as)
		*path = as_path_prepend(arena, *path, rules->local_as);
	if (rules->rewrites_target_as)
		rewrite_targets(&attributes, received->source->as_number, rules->own_as, arena);
	route.weight = rules->weight;
	bgp_route_change(&route, rules->filter.route_map, verdict, &attributes, arena);
	if (is_last_resort(rules, received))
		attribute_put_least_preference(&attributes);

	struct cursor packed = attributes_pack(&attributes, arena);

	if (packed.left > UINT16_MAX) {
		values->marks.rejection = REJECT_MALFORMED_ATTRIBUTE;
		return;
	}
	values->packed = packed;
	values->next_hop = route.next_hop;
	if (route.next_hop_order == NEXT_HOP_OF_SESSION)
		values->next_hop = received->source->address;
	values->marks.weight = route.weight;
	values->marks.tag = route.common.tag;
}

static bool changes_anything(const struct inbound_rules *rules)
{
	return rules->filter.route_map || rules->weight || rules->prepends_local_as ||
	       rules->rewrites_target_as;
}

static bool is_as_received(const struct attribute_values *values)
{
	const struct attribute_set *received = values->marks.received;

	return !values->marks.rejection && !values->marks.weight && !values->marks.tag &&
	       ip_equal(&values->next_hop, &received->next_hop) &&
	       bytes_equal(values->packed, attribute_set_packed(received));
}

/* The caller gains a reference. */
static struct attribute_set *derive(const struct inbound *inbound, struct attribute_set *received)
{
	const struct inbound_rules *rules = received->source->rules;

	if (!inbound->rejection && !changes_anything(rules) && !is_last_resort(rules, received))
		return attribute_set_hold(received);

	struct arena arena = { 0 };
	struct attribute_values values = attribute_set_values(received);

	values.marks = (struct path_marks){ received, .rejection = inbound->rejection };
	if (!inbound->rejection)
		change(rules, inbound->verdict, &values, &arena);

	struct attribute_set *result =
		is_as_received(&values) ? attribute_set_hold(received)
					: attribute_set_intern(&inbound->rib->attributes, &values);

	arena_free(&arena);
	return result;
}

struct attribute_set *inbound_apply(struct inbound *inbound, struct cursor key,
				    struct attribute_set *received)
{
	const struct inbound_rules *rules = received->source->rules;
	bool is_new = received != inbound->received;
	struct route_map_verdict verdict = { 0 };

	if (is_new)
		inbound->fault = find_fault(rules, received);

	enum rejection rejection = inbound->fault;

	if (!rejection && !route_filter_is_empty(&rules->filter))
		rejection = route_filter_match(&rules->filter, key, received, &verdict);
	if (!is_new && rejection == inbound->rejection &&
	    memcmp(&verdict, &inbound->verdict, sizeof(verdict)) == 0)
		return inbound->result;

	struct attribute_set *last = inbound->result;

	inbound->received = received;
	inbound->rejection = rejection;
	inbound->verdict = verdict;
	inbound->result = derive(inbound, received);
	attribute_set_release(&inbound->rib->attributes, last);
	return inbound->result;
}

void inbound_finish(struct inbound *inbound)
{
	attribute_set_release(&inbound->rib->attributes, inbound->result);
}

struct attribute_set *inbound_revise(struct rib *rib, struct cursor key, struct attribute_set *set)
{
	struct inbound inbound = { .rib = rib };

	return inbound_apply(&inbound, key, set->marks.received ? set->marks.received : set);
}
