/*
 * config/commands/policy.c - prefix lists and route maps.
 */
#include <string.h>

#include "config/commands/sequence.h"
#include "config/engine/store.h"
#include "config/rules/policy.h"

#define IPV4_LIST "ip prefix-list @ipv4_prefix_lists <name:name>"
#define IPV6_LIST "ipv6 prefix-list @ipv6_prefix_lists <name:name>"
#define IPV4_ENTRY \
	ACTION " <prefix:network> [eq <eq:0-32>|ge <ge:0-32> [le <le:0-32>]|le <le:0-32> [ge <ge:0-32>]]"
#define IPV6_ENTRY \
	ACTION " <prefix:ipv6-network> [eq <eq:0-128>|ge <ge:0-128> [le <le:0-128>]|le <le:0-128> [ge <ge:0-128>]]"
#define ROUTE_MAP "route-map @route_maps/2 <name:name>"

static void remove_route_map(ProtobufCMessage *message, const struct match *match)
{
	const Weft__Config *config = (const Weft__Config *)message;
	const field_descriptor *maps =
		protobuf_c_message_descriptor_get_field_by_name(message->descriptor, "route_maps");

	for (size_t i = config->n_route_maps; i-- > 0;)
		if (strcmp(config->route_maps[i]->name, match_value(match, "name")->bytes) == 0)
			field_remove_at(message, maps, i);
}

static const struct command commands[] = {
	{ .in = "global" },
	{ IPV4_LIST " description <description:text>", "Describe an IPv4 prefix list" },
	{ IPV4_LIST SEQUENCE IPV4_ENTRY, "Set an entry of an IPv4 prefix list" },
	{ IPV4_LIST " @entries" IPV4_ENTRY, "Add an entry after the last",
	  .apply = sequence_append },
	{ "no " IPV4_LIST " @entries" IPV4_ENTRY, "Remove an entry, whatever its number",
	  .apply = sequence_remove },
	{ IPV6_LIST " description <description:text>", "Describe an IPv6 prefix list" },
	{ IPV6_LIST SEQUENCE IPV6_ENTRY, "Set an entry of an IPv6 prefix list" },
	{ IPV6_LIST " @entries" IPV6_ENTRY, "Add an entry after the last",
	  .apply = sequence_append },
	{ "no " IPV6_LIST " @entries" IPV6_ENTRY, "Remove an entry, whatever its number",
	  .apply = sequence_remove },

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
	{ "match {as-number|mac-list|ospf-area|route-type|source-protocol|vlan"
	  "|{ip|ipv6} {multicast group-range|route-source}} ...",
	  UNSUPPORTED("a route map has no such match") },
	{ "set {as-path {tag|prepend last-as}|dampening|distance|evpn|forwarding-address|nssa-only"
	  "|extcommunity {4byteas-generic|cost|evpn|soo}|{ip|ipv6} {default|precedence}"
	  "|path-selection|metric-type {type-1|type-2}} ...",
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
