#include "weftd/shell/show_policy.h"

#include <ctype.h>
#include <string.h>

#include "lib/policy/clause.h"
#include "lib/policy/prefix_list.h"
#include "proto/show/policy.pb-c.h"
#include "weftd/shell/shell.h"
#include "weftd/shell/show_lists.h"

static const Weft__Config *running_config(const struct operation_run *run)
{
	const struct shell *shell = run->subject;

	return supervisor_running(shell->weftd->supervisor);
}

static char *describe_condition(struct arena *arena, const Weft__PrefixListConfig__Entry *entry)
{
	if (entry->has_eq)
		return arena_printf(arena, "eq %u", entry->eq);
	if (entry->has_ge && entry->has_le)
		return arena_printf(arena, "ge %u le %u", entry->ge, entry->le);
	if (entry->has_ge)
		return arena_printf(arena, "ge %u", entry->ge);
	return entry->has_le ? arena_printf(arena, "le %u", entry->le) : "";
}

static Weft__ShowPrefixLists__List *describe_list(struct arena *arena, char *family,
						  const Weft__PrefixListConfig *config)
{
	Weft__ShowPrefixLists__List *list =
		message_new(arena, &weft__show_prefix_lists__list__descriptor);

	list->family = family;
	list->name = config->name;
	list->description = config->description ?: "";
	for (size_t i = 0; i < config->n_entries; i++) {
		const Weft__PrefixListConfig__Entry *entry = config->entries[i];
		struct ip_prefix prefix = prefix_from_field(entry->prefix);
		Weft__ShowPrefixLists__Entry *row =
			message_new(arena, &weft__show_prefix_lists__entry__descriptor);

		row->sequence = entry->sequence;
		row->action = entry->deny ? "deny" : "permit";
		row->prefix = arena_string(arena, prefix_format(&prefix).text);
		row->condition = describe_condition(arena, entry);
		row->shortest = prefix_list_entry_lengths(entry).shortest;
		row->longest = prefix_list_entry_lengths(entry).longest;
		MESSAGE_APPEND(arena, list, entries, row);
	}
	return list;
}

static const ProtobufCMessage *build_lists(struct operation_run *run, char *family,
					   Weft__PrefixListConfig *const *lists, size_t count)
{
	const char *name = operation_argument(run, "name");
	Weft__ShowPrefixLists *result =
		message_new(run->arena, &weft__show_prefix_lists__descriptor);

	for (size_t i = 0; i < count; i++)
		if (!name || strcmp(lists[i]->name, name) == 0)
			MESSAGE_APPEND(run->arena, result, prefix_lists,
				       describe_list(run->arena, family, lists[i]));
	if (name && result->n_prefix_lists == 0)
		return operation_fail(run, "Prefix list %s is not defined, so it permits all",
				      name);
	return &result->base;
}

static const ProtobufCMessage *build_ipv4_lists(struct operation_run *run)
{
	const Weft__Config *config = running_config(run);

	return build_lists(run, "ip", config->ipv4_prefix_lists, config->n_ipv4_prefix_lists);
}

static const ProtobufCMessage *build_ipv6_lists(struct operation_run *run)
{
	const Weft__Config *config = running_config(run);

	return build_lists(run, "ipv6", config->ipv6_prefix_lists, config->n_ipv6_prefix_lists);
}

static void print_lists(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowPrefixLists *result = part;

	for (size_t i = 0; i < result->n_prefix_lists; i++) {
		const Weft__ShowPrefixLists__List *list = result->prefix_lists[i];

		text_printf(out, "%s prefix-list %s: %zu entries\n", list->family, list->name,
			    list->n_entries);
		if (*list->description)
			text_printf(out, "   Description: %s\n", list->description);
		for (size_t j = 0; j < list->n_entries; j++) {
			const Weft__ShowPrefixLists__Entry *entry = list->entries[j];

			text_printf(out, "   seq %u %s %s%s%s\n", entry->sequence, entry->action,
				    entry->prefix, *entry->condition ? " " : "", entry->condition);
		}
	}
}

/* METRIC_TYPE as metric-type. */
static char *as_keyword(struct arena *arena, const char *identifier)
{
	char *keyword = arena_string(arena, identifier);

	for (char *at = keyword; *at; at++)
		*at = *at == '_' ? '-' : tolower((unsigned char)*at);
	return keyword;
}

/* NX-OS's word for a clause is mostly its field's name. */
static const struct clause_spelling {
	char *field, *name;
	char *form; /* The keyword of a flag, or the type of argument that bytes hold. */
} spellings[] = {
	{ "ipv4_prefix_lists", "ip address prefix-lists", NULL },
	{ "ipv6_prefix_lists", "ipv6 address prefix-lists", NULL },
	{ "interfaces", "interface", NULL },
	{ "tags", "tag", NULL },
	{ "metrics", "metric", NULL },
	{ "as_path_lists", "as-path", NULL },
	{ "community_lists", "community", NULL },
	{ "exact_community_lists", "community exact-match", NULL },
	{ "extended_community_lists", "extcommunity", NULL },
	{ "large_community_lists", "large-community", NULL },
	{ "evpn_route_types", "evpn route-type", NULL },
	{ "evpn_vnis", "evpn vni", NULL },
	{ "ipv4_next_hop_lists", "ip next-hop prefix-lists", NULL },
	{ "ipv6_next_hop_lists", "ipv6 next-hop prefix-lists", NULL },
	{ "as_path_prepend", "as-path prepend", "as-path" },
	{ "deleted_communities", "comm-list delete", NULL },
	{ "deleted_extended_communities", "extcomm-list delete", NULL },
	{ "deleted_large_communities", "large-comm-list delete", NULL },
	{ "no_communities", "community", "none" },
	{ "communities", "community", "communities" },
	{ "adds_communities", "community", "additive" },
	{ "targets", "extcommunity rt", "targets" },
	{ "adds_targets", "extcommunity rt", "additive" },
	{ "no_large_communities", "large-community", "none" },
	{ "large_communities", "large-community", "large-communities" },
	{ "adds_large_communities", "large-community", "additive" },
	{ "ipv4_next_hop_choice", "ip next-hop", NULL },
	{ "ipv4_next_hop", "ip next-hop", "ip" },
	{ "ipv6_next_hop_choice", "ipv6 next-hop", NULL },
	{ "ipv6_next_hop", "ipv6 next-hop", "ip" },
};

static struct clause_spelling spelling_of(struct arena *arena, const char *field)
{
	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++)
		if (strcmp(spellings[i].field, field) == 0)
			return spellings[i];
	return (struct clause_spelling){ .name = as_keyword(arena, field) };
}

static char *clause_value(struct arena *arena, const ProtobufCMessage *clauses,
			  const ProtobufCFieldDescriptor *field, size_t index)
{
	const void *values = (const char *)clauses + field->offset;

	if (field->label == PROTOBUF_C_LABEL_REPEATED)
		values = *(const void *const *)values;
	if (field->type == PROTOBUF_C_TYPE_STRING)
		return ((char *const *)values)[index];
	if (field->type == PROTOBUF_C_TYPE_BOOL)
		return spelling_of(arena, field->name).form;
	if (field->type == PROTOBUF_C_TYPE_BYTES)
		return format_config_bytes(arena, spelling_of(arena, field->name).form, values);
	uint32_t number = ((const uint32_t *)values)[index];

	if (field->type != PROTOBUF_C_TYPE_ENUM)
		return arena_printf(arena, "%u", number);
	return as_keyword(arena,
			  protobuf_c_enum_descriptor_get_value(field->descriptor, number)->name);
}

/* Returns how many of a RouteMapMatch's or RouteMapSet's clauses are given. */
static size_t describe_clauses(struct arena *arena, const ProtobufCMessage *clauses,
			       Weft__ShowRouteMaps__Clause ***rows)
{
	size_t count = 0;

	for (unsigned int i = 0; clauses && i < clauses->descriptor->n_fields; i++) {
		const ProtobufCFieldDescriptor *field = &clauses->descriptor->fields[i];
		char *name = spelling_of(arena, field->name).name;

		for (size_t j = 0; j < clause_value_count(clauses, field); j++) {
			/* An option such as `additive` goes on the line of what it qualifies. */
			if (count == 0 || strcmp((*rows)[count - 1]->name, name) != 0) {
				*rows = message_grow(arena, *rows, count, sizeof(void *));
				(*rows)[count] = message_new(
					arena, &weft__show_route_maps__clause__descriptor);
				(*rows)[count++]->name = name;
			}
			MESSAGE_APPEND(arena, (*rows)[count - 1], values,
				       clause_value(arena, clauses, field, j));
		}
	}
	return count;
}

static const ProtobufCMessage *build_route_maps(struct operation_run *run)
{
	const Weft__Config *config = running_config(run);
	const char *name = operation_argument(run, "name");
	Weft__ShowRouteMaps *result = message_new(run->arena, &weft__show_route_maps__descriptor);

	for (size_t i = 0; i < config->n_route_maps; i++) {
		const Weft__RouteMapEntry *entry = config->route_maps[i];

		if (name && strcmp(entry->name, name) != 0)
			continue;
		Weft__ShowRouteMaps__Entry *row =
			message_new(run->arena, &weft__show_route_maps__entry__descriptor);

		row->name = entry->name;
		row->action = entry->deny ? "deny" : "permit";
		row->sequence = entry->sequence;
		row->description = entry->description ?: "";
		row->n_matches = describe_clauses(run->arena, (void *)entry->match, &row->matches);
		row->n_sets = describe_clauses(run->arena, (void *)entry->set, &row->sets);
		row->continue_at = entry->continue_at;
		MESSAGE_APPEND(run->arena, result, entries, row);
	}
	if (name && result->n_entries == 0)
		return operation_fail(run, "Route map %s is not defined, so it denies all", name);
	return &result->base;
}

static void print_clauses(struct text *out, Weft__ShowRouteMaps__Clause *const *clauses,
			  size_t count, const char *after_name)
{
	for (size_t i = 0; i < count; i++) {
		text_printf(out, "    %s%s", clauses[i]->name, after_name);
		for (size_t j = 0; j < clauses[i]->n_values; j++)
			text_printf(out, " %s", clauses[i]->values[j]);
		text_append(out, "\n");
	}
}

static void print_route_maps(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowRouteMaps *result = part;

	for (size_t i = 0; i < result->n_entries; i++) {
		const Weft__ShowRouteMaps__Entry *entry = result->entries[i];

		text_printf(out, "route-map %s, %s, sequence %u\n", entry->name, entry->action,
			    entry->sequence);
		if (*entry->description)
			text_printf(out, "  Description: %s\n", entry->description);
		text_append(out, "  Match clauses:\n");
		print_clauses(out, entry->matches, entry->n_matches, ":");
		if (entry->continue_at)
			text_printf(out, "  Continue: sequence %u\n", entry->continue_at);
		text_append(out, "  Set clauses:\n");
		print_clauses(out, entry->sets, entry->n_sets, "");
	}
}

const struct operation policy_operations[] = {
	{ .name = "show ip prefix-list", .build = build_ipv4_lists, .print = print_lists },
	{ .name = "show ipv6 prefix-list", .build = build_ipv6_lists, .print = print_lists },
	{ .name = "show route-map", .build = build_route_maps, .print = print_route_maps },
	{ "show ip as-path-access-list", show_attribute_lists, .print = print_attribute_lists },
	{ "show ip community-list", show_attribute_lists, .print = print_attribute_lists },
	{ "show ip extcommunity-list", show_attribute_lists, .print = print_attribute_lists },
	{ "show ip large-community-list", show_attribute_lists, .print = print_attribute_lists },
	{ 0 },
};
