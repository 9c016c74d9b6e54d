/*
 * config/commands/policy.c - prefix lists and route maps.
 */
#include <string.h>

#include "config/command.h"
#include "config/engine/store.h"
#include "config/rules/policy.h"

#define SEQUENCE_STEP 5
#define LAST_SEQUENCE 4294967294U

#define ACTION	  " {permit =deny:false|deny =deny}"
#define SEQUENCE  " @entries seq <sequence:1-4294967294>"
#define IPV4_LIST "ip prefix-list @ipv4_prefix_lists <name:name>"
#define IPV6_LIST "ipv6 prefix-list @ipv6_prefix_lists <name:name>"
#define IPV4_ENTRY \
	ACTION " <prefix:network> [eq <eq:0-32>|ge <ge:0-32> [le <le:0-32>]|le <le:0-32> [ge <ge:0-32>]]"
#define IPV6_ENTRY \
	ACTION " <prefix:ipv6-network> [eq <eq:0-128>|ge <ge:0-128> [le <le:0-128>]|le <le:0-128> [ge <ge:0-128>]]"
#define ROUTE_MAP "route-map @route_maps/2 <name:name>"

typedef Weft__PrefixListConfig__Entry list_entry;

static const field_descriptor *field_named(const ProtobufCMessage *message, const char *name)
{
	return protobuf_c_message_descriptor_get_field_by_name(message->descriptor, name);
}

static const field_descriptor *lists_field(const ProtobufCMessage *config,
					   const struct match *match)
{
	return field_named(config, match_has_keyword(match, "ipv6") ? "ipv6_prefix_lists"
								    : "ipv4_prefix_lists");
}

/* Put what the line says of an entry into this one. */
static void fill_entry(list_entry *entry, const struct match *match)
{
	for (const struct step *step = match->steps; step < match->steps + match->step_count;
	     step++)
		if (step->element->field &&
		    step->element->field == field_named(&entry->base, step->element->field->name))
			field_put(&entry->base, step->element->field, step->values);
}

/* The index of an entry that differs from the line's only in its number, or else their count. */
static size_t find_entry(const Weft__PrefixListConfig *list, const struct match *match)
{
	list_entry *wanted = NEW(list_entry);
	size_t index = 0;

	weft__prefix_list_config__entry__init(wanted);
	fill_entry(wanted, match);
	wanted->has_sequence = true;
	for (; index < list->n_entries; index++) {
		const ProtobufCBinaryData *address = &list->entries[index]->prefix->address;

		wanted->sequence = list->entries[index]->sequence;
		/* The address alone tells most entries apart, and much faster. */
		if (memcmp(address->data, wanted->prefix->address.data, address->len) == 0 &&
		    message_equal(&wanted->base, &list->entries[index]->base))
			break;
	}
	protobuf_c_message_free_unpacked(&wanted->base, NULL);
	return index;
}

static void append_entry(ProtobufCMessage *config, const struct match *match)
{
	struct key name = { { match_value(match, "name") }, 1 };
	Weft__PrefixListConfig *list =
		(void *)field_ensure_child(config, lists_field(config, match), &name);
	struct value sequence = { .number = SEQUENCE_STEP };
	ProtobufCMessage *entry = NULL;

	if (list && find_entry(list, match) < list->n_entries)
		return;
	if (list && list->n_entries > 0)
		sequence.number += list->entries[list->n_entries - 1]->sequence;
	if (list && sequence.number <= LAST_SEQUENCE)
		entry = field_ensure_child(&list->base, field_named(&list->base, "entries"),
					   &(struct key){ { &sequence }, 1 });
	if (!entry) {
		match->store->failure = "there is no room after the last entry";
		return;
	}
	fill_entry((list_entry *)entry, match);
	origins_record(match->store->origins, entry, NULL);
}

static void remove_entry(ProtobufCMessage *config, const struct match *match)
{
	const field_descriptor *lists = lists_field(config, match);
	size_t place;

	if (!field_find_child(config, lists, &(struct key){ { match_value(match, "name") }, 1 },
			      &place))
		return;
	Weft__PrefixListConfig *list = (void *)field_child(config, lists, place);
	size_t index = find_entry(list, match);

	if (index < list->n_entries)
		field_remove_at(&list->base, field_named(&list->base, "entries"), index);
	if (fields_are_empty(&list->base, 1))
		field_remove_at(config, lists, place);
}

static void remove_route_map(ProtobufCMessage *message, const struct match *match)
{
	const Weft__Config *config = (const Weft__Config *)message;

	for (size_t i = config->n_route_maps; i-- > 0;)
		if (strcmp(config->route_maps[i]->name, match_value(match, "name")->bytes) == 0)
			field_remove_at(message, field_named(message, "route_maps"), i);
}

static const struct command commands[] = {
	{ .in = "global" },
	{ IPV4_LIST " description <description:text>", "Describe an IPv4 prefix list" },
	{ IPV4_LIST SEQUENCE IPV4_ENTRY, "Set an entry of an IPv4 prefix list" },
	{ IPV4_LIST " @entries" IPV4_ENTRY, "Add an entry after the last", .apply = append_entry },
	{ "no " IPV4_LIST " @entries" IPV4_ENTRY, "Remove an entry, whatever its number",
	  .apply = remove_entry },
	{ IPV6_LIST " description <description:text>", "Describe an IPv6 prefix list" },
	{ IPV6_LIST SEQUENCE IPV6_ENTRY, "Set an entry of an IPv6 prefix list" },
	{ IPV6_LIST " @entries" IPV6_ENTRY, "Add an entry after the last", .apply = append_entry },
	{ "no " IPV6_LIST " @entries" IPV6_ENTRY, "Remove an entry, whatever its number",
	  .apply = remove_entry },

	{ ROUTE_MAP ACTION " <sequence:0-65535>", "Define an entry of a route map",
	  .enters = "route-map", .prompt = "config-route-map" },
	{ ROUTE_MAP ACTION " =sequence:10", "Define entry 10", .enters = "route-map",
	  .is_alias = true },
	{ ROUTE_MAP " =deny:false <sequence:0-65535>", "Define an entry that permits",
	  .enters = "route-map", .is_alias = true },
	{ ROUTE_MAP " =deny:false =sequence:10", "Define entry 10, which permits",
	  .enters = "route-map", .is_alias = true },
	{ "no " ROUTE_MAP, "Remove every entry of a route map", .apply = remove_route_map },

	{ .in = "route-map" },
	{ "description <description:text>", "Describe the entry" },
	{ "match ip address prefix-list @match <ipv4_prefix_lists:names>",
	  "Match IPv4 routes that one of these lists permits" },
	{ "match ipv6 address prefix-list @match <ipv6_prefix_lists:names>",
	  "Match IPv6 routes that one of these lists permits" },
	{ "match interface @match <interfaces:interfaces>",
	  "Match routes through one of these interfaces" },
	{ "match tag @match <tags:numbers>", "Match routes with one of these tags" },
	{ "match metric @match <metrics:numbers>", "Match routes with one of these metrics" },
	{ "set metric @set <metric:0-4294967295>", "Set the metric" },
	{ "set metric-type @set {internal =metric_type:INTERNAL|external =metric_type:EXTERNAL}",
	  "Set the IS-IS metric type" },
	{ "set level @set {level-1 =level:LEVEL_1|level-2 =level:LEVEL_2|level-1-2 =level:LEVEL_1_2}",
	  "Choose the IS-IS levels that get the route" },
	{ "set tag @set <tag:0-4294967295>", "Set the tag" },
	{ "continue <continue_at:0-65535>", "After a match, go on at this entry" },
	{ "match {ip|ipv6} address <list:name>",
	  UNSUPPORTED("routes are matched by prefix lists, not by access lists") },
	{ "match {as-number|as-path|community|evpn|extcommunity|large-community|mac-list|ospf-area"
	  "|route-type|source-protocol|vlan|{ip|ipv6} {multicast|next-hop|route-source}} ...",
	  UNSUPPORTED("a route map has no such match") },
	{ "set {as-path|comm-list|community|dampening|distance|evpn|extcomm-list|extcommunity"
	  "|forwarding-address|ip|ipv6|large-community|local-preference|nssa-only|origin"
	  "|path-selection|weight|metric-type {type-1|type-2}} ...",
	  UNSUPPORTED("a route map sets no such attribute") },

	{ .in = "exec" },
	{ "show ip prefix-list [<name:name>]", "Show the IPv4 prefix lists", .owner = "weftd" },
	{ "show ipv6 prefix-list [<name:name>]", "Show the IPv6 prefix lists", .owner = "weftd" },
	{ "show route-map [<name:name>]", "Show the route maps", .owner = "weftd" },
	{ 0 },
};

const struct area policy_area = {
	.title = "Routing policy",
	.commands = commands,
	.validate = policy_validate,
};
