#include "config/rules/policy.h"

#include <string.h>

#include "lib/policy/prefix_list.h"

static void validate_lists(struct validation *validation, const char *kind,
			   Weft__PrefixListConfig *const *lists, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const Weft__PrefixListConfig *list = lists[i];

		for (size_t j = 0; j < list->n_entries; j++) {
			const Weft__PrefixListConfig__Entry *entry = list->entries[j];
			struct length_range lengths = prefix_list_entry_lengths(entry);

			if (lengths.shortest < entry->prefix->length ||
			    lengths.longest < lengths.shortest)
				validation_error(
					validation, &entry->base, "prefix",
					"%s %s seq %u: the lengths must satisfy %u <= ge or eq <= le",
					kind, list->name, entry->sequence, entry->prefix->length);
		}
	}
}

bool prefix_list_is_defined(const Weft__Config *config, enum ip_family family, const char *name)
{
	bool ipv6 = family == IP_V6;
	Weft__PrefixListConfig **lists =
		ipv6 ? config->ipv6_prefix_lists : config->ipv4_prefix_lists;
	size_t count = ipv6 ? config->n_ipv6_prefix_lists : config->n_ipv4_prefix_lists;

	for (size_t i = 0; i < count; i++)
		if (strcmp(lists[i]->name, name) == 0)
			return true;
	return false;
}

static void report_undefined(struct validation *validation, const Weft__RouteMapEntry *entry,
			     const char *field, const char *name)
{
	validation_dormant(
		validation, &entry->match->base, field,
		"route-map %s names prefix list %s, which is not defined and so permits all",
		entry->name, name);
}

static void validate_match(struct validation *validation, const Weft__Config *config,
			   const Weft__RouteMapEntry *entry)
{
	const Weft__RouteMapMatch *match = entry->match;

	for (size_t i = 0; i < match->n_ipv4_prefix_lists; i++)
		if (!prefix_list_is_defined(config, IP_V4, match->ipv4_prefix_lists[i]))
			report_undefined(validation, entry, "ipv4_prefix_lists",
					 match->ipv4_prefix_lists[i]);
	for (size_t i = 0; i < match->n_ipv6_prefix_lists; i++)
		if (!prefix_list_is_defined(config, IP_V6, match->ipv6_prefix_lists[i]))
			report_undefined(validation, entry, "ipv6_prefix_lists",
					 match->ipv6_prefix_lists[i]);
}

void validate_map_name(struct validation *validation, const Weft__Config *config,
		       const ProtobufCMessage *message, const char *field, const char *name)
{
	for (size_t i = 0; name && i < config->n_route_maps; i++)
		if (strcmp(config->route_maps[i]->name, name) == 0)
			return;
	if (name)
		validation_dormant(validation, message, field,
				   "route-map %s is not defined, and so denies all", name);
}

void policy_validate(struct validation *validation, const Weft__Config *config)
{
	size_t continues = 0;

	validate_lists(validation, "ip prefix-list", config->ipv4_prefix_lists,
		       config->n_ipv4_prefix_lists);
	validate_lists(validation, "ipv6 prefix-list", config->ipv6_prefix_lists,
		       config->n_ipv6_prefix_lists);
	for (size_t i = 0; i < config->n_route_maps; i++) {
		const Weft__RouteMapEntry *entry = config->route_maps[i];

		if (i > 0 && strcmp(entry->name, config->route_maps[i - 1]->name) != 0)
			continues = 0;
		if (entry->has_continue_at && ++continues > ROUTE_MAP_CONTINUE_LIMIT)
			validation_error(validation, &entry->base, "continue_at",
					 "route-map %s can continue from at most %d entries",
					 entry->name, ROUTE_MAP_CONTINUE_LIMIT);
		if (entry->has_continue_at && entry->continue_at <= entry->sequence)
			validation_error(validation, &entry->base, "continue_at",
					 "route-map %s %u can continue only at a later entry",
					 entry->name, entry->sequence);
		if (entry->match)
			validate_match(validation, config, entry);
	}
}
