/*
 * config/commands/bgp_policy.c - the lists and the route-map clauses that are about BGP's routes.
 */
#include "config/rules/bgp_policy.h"
#include "config/commands/sequence.h"

/* clang-format off */
#define LIST(head, entry, help)                                                         \
	{ head " <name:name>" SEQUENCE ACTION entry, help },                            \
	{ head " <name:name> @entries" ACTION entry, "Add an entry after the last",     \
	  .apply = sequence_append },                                                   \
	{ "no " head " <name:name> @entries" ACTION entry,                              \
	  "Remove an entry, whatever its number", .apply = sequence_remove }
/* clang-format on */

#define PATTERN " <pattern:pattern>"

static const struct command commands[] = {
	{ .in = "global" },
	LIST("ip as-path access-list @as_path_lists", PATTERN, "Match AS paths by a pattern"),
	LIST("ip community-list standard @community_lists", " <values:communities>",
	     "Match routes that have all these communities"),
	LIST("ip community-list expanded @community_patterns", PATTERN,
	     "Match communities by a pattern"),
	LIST("ip extcommunity-list standard @extended_community_lists", " rt <values:targets>",
	     "Match routes that have all these route targets"),
	LIST("ip extcommunity-list expanded @extended_community_patterns", PATTERN,
	     "Match extended communities by a pattern"),
	LIST("ip large-community-list standard @large_community_lists",
	     " <values:large-communities>", "Match routes that have all these large communities"),
	LIST("ip large-community-list expanded @large_community_patterns", PATTERN,
	     "Match large communities by a pattern"),

	{ .in = "route-map" },
	{ "match as-path @match <as_path_lists:lists>",
	  "Match AS paths that one of these lists permits" },
	{ "match community @match <community_lists:lists>",
	  "Match communities that one of these lists permits" },
	{ "match community @match <exact_community_lists:name> exact-match",
	  "Match routes with just the communities of one of this list's entries" },
	{ "match extcommunity @match <extended_community_lists:lists>",
	  "Match extended communities that one of these lists permits" },
	{ "match large-community @match <large_community_lists:lists>",
	  "Match large communities that one of these lists permits" },
	{ "match evpn route-type @match <evpn_route_types:1-8>", "Match EVPN routes of this type" },
	{ "match evpn vni @match <evpn_vnis:1-16777214>", "Match EVPN routes of this VNI" },
	{ "match route-type @match {local =route_type:LOCAL|external =route_type:EXTERNAL"
	  "|internal =route_type:INTERNAL}",
	  "Match BGP routes by where they were learned" },
	{ "match ip next-hop prefix-list @match <ipv4_next_hop_lists:names>",
	  "Match BGP routes whose IPv4 next hop one of these lists permits" },
	{ "match ipv6 next-hop prefix-list @match <ipv6_next_hop_lists:names>",
	  "Match BGP routes whose IPv6 next hop one of these lists permits" },

	{ "set local-preference @set <local_preference:0-4294967295>", "Set the local preference" },
	{ "set weight @set <weight:0-65535>", "Set the weight, which never leaves this switch" },
	{ "set origin @set {igp =origin:IGP|egp =origin:EGP|incomplete =origin:INCOMPLETE}",
	  "Set the origin" },
	{ "set as-path prepend @set <as_path_prepend:as-path>", "Lengthen the AS path" },
	{ "set comm-list @set <deleted_communities:name> delete",
	  "Remove the communities that this list permits" },
	{ "set extcomm-list @set <deleted_extended_communities:name> delete",
	  "Remove the extended communities that this list permits" },
	{ "set large-comm-list @set <deleted_large_communities:name> delete",
	  "Remove the large communities that this list permits" },
	{ "set community @set {none =no_communities"
	  "|<communities:communities> [additive =adds_communities]}",
	  "Replace the communities, or add to them" },
	{ "set extcommunity rt @set <targets:targets> [additive =adds_targets]",
	  "Replace the route targets, or add to them" },
	{ "set large-community @set {none =no_large_communities"
	  "|<large_communities:large-communities> [additive =adds_large_communities]}",
	  "Replace the large communities, or add to them" },
	{ "set ip next-hop @set {unchanged =ipv4_next_hop_choice:UNCHANGED"
	  "|peer-address =ipv4_next_hop_choice:PEER_ADDRESS|<ipv4_next_hop:ipv4>}",
	  "Choose the next hop of IPv4 and EVPN routes" },
	{ "set ipv6 next-hop @set {unchanged =ipv6_next_hop_choice:UNCHANGED"
	  "|peer-address =ipv6_next_hop_choice:PEER_ADDRESS|<ipv6_next_hop:ipv6>}",
	  "Choose the next hop of IPv6 routes" },

	{ .in = "exec" },
	{ "show ip as-path-access-list [<name:name>]", "Show the AS-path lists", .owner = "weftd" },
	{ "show ip community-list [<name:name>]", "Show the community lists", .owner = "weftd" },
	{ "show ip extcommunity-list [<name:name>]", "Show the extended community lists",
	  .owner = "weftd" },
	{ "show ip large-community-list [<name:name>]", "Show the large community lists",
	  .owner = "weftd" },
	{ 0 },
};

const struct area bgp_policy_area = {
	.title = "BGP policy",
	.commands = commands,
	.validate = bgp_policy_validate,
};
