#include "config/rules/bgp_policy.h"

#include <string.h>

#include "lib/message.h"

static const char *const kind_names[LIST_KIND_COUNT] = {
	[LIST_AS_PATH] = "as-path access-list",
	[LIST_COMMUNITY] = "community-list",
	[LIST_EXTENDED_COMMUNITY] = "extcommunity-list",
	[LIST_LARGE_COMMUNITY] = "large-community-list",
};

static bool has_list(struct list_configs lists, const char *name)
{
	for (size_t i = 0; i < lists.count; i++)
		if (strcmp(lists.items[i]->name, name) == 0)
			return true;
	return false;
}

void validate_list_name(struct validation *validation, const Weft__Config *config,
			const ProtobufCMessage *message, const char *field, enum list_kind kind,
			const char *name)
{
	if (name && !has_list(attribute_list_configs(config, kind, false), name) &&
	    !has_list(attribute_list_configs(config, kind, true), name))
		validation_dormant(validation, message, field,
				   "%s %s is not defined, and so permits all", kind_names[kind],
				   name);
}

static void validate_match(struct validation *validation, const Weft__Config *config,
			   const Weft__RouteMapMatch *match)
{
#define NAMES(field, kind)                                   \
	{                                                    \
#field, kind, match->field, match->n_##field \
	}
	const struct {
		const char *field;
		enum list_kind kind;
		char **names;
		size_t count;
	} clauses[] = {
		NAMES(as_path_lists, LIST_AS_PATH),
		NAMES(community_lists, LIST_COMMUNITY),
		NAMES(exact_community_lists, LIST_COMMUNITY),
		NAMES(extended_community_lists, LIST_EXTENDED_COMMUNITY),
		NAMES(large_community_lists, LIST_LARGE_COMMUNITY),
	};

	for (size_t i = 0; i < ARRAY_SIZE(clauses); i++)
		for (size_t j = 0; j < clauses[i].count; j++)
			validate_list_name(validation, config, &match->base, clauses[i].field,
					   clauses[i].kind, clauses[i].names[j]);
}

static void validate_next_hop(struct validation *validation, const Weft__RouteMapSet *set,
			      const char *field, ProtobufCBinaryData value)
{
	struct ip_address address = ip_from_field(value);

	if (address.family != IP_NONE && !ip_is_unicast(&address))
		validation_error(validation, &set->base, field, "%s cannot be a next hop",
				 ip_format(&address).text);
}

static void validate_names_are_unique(struct validation *validation, const Weft__Config *config,
				      enum list_kind kind)
{
	struct list_configs expanded = attribute_list_configs(config, kind, true);

	for (size_t i = 0; i < expanded.count; i++) {
		const Weft__AttributeListConfig *list = expanded.items[i];

		if (!has_list(attribute_list_configs(config, kind, false), list->name))
			continue;
		for (size_t j = 0; j < list->n_entries; j++)
			validation_error(validation, &list->entries[j]->base, NULL,
					 "%s %s cannot be both standard and expanded",
					 kind_names[kind], list->name);
	}
}

void bgp_policy_validate(struct validation *validation, const Weft__Config *config)
{
	for (enum list_kind kind = 0; kind < LIST_KIND_COUNT; kind++)
		validate_names_are_unique(validation, config, kind);
	for (size_t i = 0; i < config->n_route_maps; i++) {
		const Weft__RouteMapEntry *entry = config->route_maps[i];

		if (entry->match)
			validate_match(validation, config, entry->match);
		if (!entry->set)
			continue;
		validate_next_hop(validation, entry->set, "ipv4_next_hop",
				  entry->set->ipv4_next_hop);
		validate_next_hop(validation, entry->set, "ipv6_next_hop",
				  entry->set->ipv6_next_hop);
	}
}
