/*
 * config/commands/pim.c - multicast routing: PIM, and IGMP and MLD on routed interfaces.
 */
#include "config/rules/pim.h"
#include "config/commands/membership.h"

#define NO_DISCOVERY "RPs are configured, not discovered"
#define IN_VRF	     " [vrf <vrf:word>]"

/* clang-format off */
/* `ip` starts the line, `pim` is the feature and the field, and the last two are types. */
#define VRF_ROWS(ip, pim, address, network)                                                       \
	{ ip " pim rp-address @" pim " @rendezvous_points/4 <address:" address "> "               \
	  "[group-list <groups:" network ">|prefix-list <prefix_list:name>"                       \
	  "|route-map <route_map:name>] [bidir =bidirectional] [override =override]",             \
	  "Name the rendezvous point of these groups, or of all", .feature = pim },               \
	{ ip " pim anycast-rp @" pim " @anycast_members/2 <address:" address "> "                 \
	  "<member:" address ">",                                                                 \
	  "Name one of the routers that share an RP's address", .feature = pim },                 \
	{ ip " pim ssm range @" pim " <ssm_ranges:" network ">",                                  \
	  "Make these groups source-specific, in place of the standard ones", .feature = pim },   \
	{ ip " pim ssm range none @" pim " =no_ssm", "Make no group source-specific",             \
	  .feature = pim },                                                                       \
	{ ip " pim spt-threshold infinity @" pim " =stays_on_shared_tree "                        \
	  "[group-list <shared_tree_map:name>]",                                                  \
	  "Keep our listeners on the shared tree, for the groups that a route map permits",       \
	  .feature = pim },                                                                       \
	{ ip " pim register-policy @" pim " <register_map:name>",                                 \
	  "As the RP, accept only the sources that this route map permits", .feature = pim },     \
	{ ip " pim register-source @" pim " <register_source:interface>",                         \
	  "Send registers from this interface's address", .feature = pim },                       \
	{ ip " pim bfd @" pim " =bfd", "Watch every neighbour with BFD", .feature = pim }

#define INTERFACE_ROWS(ip, pim)                                                                   \
	{ ip " pim sparse-mode @" pim " =sparse_mode", "Route multicast here", .feature = pim },  \
	{ ip " pim passive @" pim " =passive", "Serve hosts, but have no neighbours",             \
	  .feature = pim },                                                                       \
	{ ip " pim dr-priority @" pim " <dr_priority:0-4294967295>",                              \
	  "Set the priority for designated router; the highest wins", .feature = pim },           \
	{ ip " pim hello-interval @" pim " <hello_ms:1000-18724000>",                             \
	  "Set the milliseconds between hellos", .feature = pim },                                \
	{ ip " pim jp-interval @" pim " <join_seconds:1-18724>",                                  \
	  "Set the seconds after which joins are repeated", .feature = pim },                     \
	{ ip " pim neighbor-policy @" pim                                                         \
	  " {prefix-list <neighbor_prefix_list:name>|<neighbor_map:name>}",                       \
	  "Accept only the neighbours that a prefix list or a route map permits",                 \
	  .feature = pim },                                                                       \
	{ ip " pim jp-policy @" pim " <join_map:name>",                                           \
	  "Accept and send only the joins that this route map permits", .feature = pim },         \
	{ ip " pim jp-policy @" pim " <inbound_join_map:name> in",                                \
	  "The same for the joins that are accepted", .feature = pim },                           \
	{ ip " pim jp-policy @" pim " <outbound_join_map:name> out",                              \
	  "The same for the joins that are sent", .feature = pim },                               \
	{ ip " pim bfd-instance @" pim " =bfd", "Watch the neighbours here with BFD",             \
	  .feature = pim },                                                                       \
	{ ip " pim bfd-instance disable @" pim " =bfd:false", "Do not, whatever the VRF says",    \
	  .feature = pim }

#define LISTENER_ROWS(start, in, address, versions)                                               \
	QUERIER_ROWS(start, in, versions),                                                        \
	{ start " last-member-query-response-time" in " <last_member_seconds:1-25>",              \
	  "Set the seconds between the queries that follow a leave" },                            \
	{ start " immediate-leave" in " =fast_leave", "Stop a group at the first leave" },        \
	{ start " report-policy" in " <report_map:name>",                                         \
	  "Accept only the groups and sources that this route map permits" },                     \
	{ start " static-oif" in " @static_groups/2 <group:" address "-group> "                   \
	  "[source <source:" address ">]", "Send a group here without a report" }

#define MATCH_ROW(ip, field, network)                                                             \
	{ "match " ip " multicast @match @" field " {source <source:" network "> "                \
	  "[group <group:" network ">]|group <group:" network ">} "                               \
	  "[rp <rendezvous_point:" network ">]", "Match multicast trees" }

#define EXEC_ROWS(ip, membership, address)                                                        \
	{ "show " ip " mroute [<group:" address "-group> [<source:" address ">]]" IN_VRF,         \
	  "Show the multicast routes", .owner = "pimd" },                                         \
	{ "show " ip " pim neighbor" IN_VRF, "List the PIM neighbours", .owner = "pimd" },        \
	{ "show " ip " pim interface [brief]" IN_VRF,                                             \
	  "List the PIM interfaces, with their designated routers and queriers",                  \
	  .owner = "pimd" },                                                                      \
	{ "show " ip " pim rp" IN_VRF, "List the RPs and the source-specific ranges",             \
	  .owner = "pimd" },                                                                      \
	{ "show " ip " pim df" IN_VRF, "List the designated forwarders for bidirectional RPs",    \
	  .owner = "pimd" },                                                                      \
	{ "show " ip " pim statistics" IN_VRF, "Count messages, and drops by reason",             \
	  .owner = "pimd" },                                                                      \
	{ "clear " ip " pim statistics" IN_VRF, "Zero the counters", .owner = "pimd" },           \
	{ "show " membership " groups [<group:" address "-group>]" IN_VRF,                        \
	  "List the groups that hosts want on routed interfaces", .owner = "pimd" }
/* clang-format on */

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature pim @features =pim", "Turn on IPv4 multicast routing" },
	{ "feature pim6 @features =pim6", "Turn on IPv6 multicast routing" },

	{ .in = "global vrf" },
	VRF_ROWS("ip", "pim", "ipv4", "network"),
	VRF_ROWS("ipv6", "pim6", "ipv6", "ipv6-network"),
	{ "{ip|ipv6} pim log-neighbor-changes", IGNORED("they are always logged") },
	{ "{ip|ipv6} multicast multipath {s-g-hash|sg-nexthop-hash|resilient} ...",
	  IGNORED("trees are always spread by source, group and next hop") },
	{ "{ip|ipv6} pim {auto-rp|bsr|bsr-candidate|rp-candidate|send-rp-announce|send-rp-discovery} ...",
	  UNSUPPORTED(NO_DISCOVERY) },

	{ .in = "port loopback svi subinterface" },
	INTERFACE_ROWS("ip", "pim"),
	INTERFACE_ROWS("ipv6", "pim6"),
	{ "{ip|ipv6} pim border", IGNORED(NO_DISCOVERY) },
	{ "ip pim hello-authentication ah-md5 <key:secret> ...",
	  UNSUPPORTED("hellos are not signed") },

	{ .in = "port svi subinterface" },
	LISTENER_ROWS("ip igmp", " @igmp", "ipv4", "1-3"),
	LISTENER_ROWS("ipv6 mld", " @mld", "ipv6", "1-2"),

	{ .in = "port loopback svi subinterface" },
	{ "{ip igmp|ipv6 mld} join-group ...",
	  UNSUPPORTED("the switch joins no group itself; use static-oif") },

	{ .in = "route-map" },
	MATCH_ROW("ip", "ipv4_multicast", "network"),
	MATCH_ROW("ipv6", "ipv6_multicast", "ipv6-network"),

	{ .in = "exec" },
	EXEC_ROWS("ip", "ip igmp", "ipv4"),
	EXEC_ROWS("ipv6", "ipv6 mld", "ipv6"),
	{ 0 },
};

static bool needs_daemon(const Weft__Config *config)
{
	return config->features && (config->features->pim || config->features->pim6);
}

const struct area pim_area = {
	.title = "Multicast routing",
	.commands = commands,
	.validate = pim_validate,
	.daemon = "pimd",
	.needs_daemon = needs_daemon,
};
