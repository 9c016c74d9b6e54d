/*
 * config/commands/overlay_multicast.c - tenants' multicast between VTEPs.
 */
#include "config/rules/overlay_multicast.h"
#include "config/command.h"

#define IN_VRF " [vrf <vrf:name>]"
#define NEEDS  .feature = "ngmvpn"

/* clang-format off */
#define DATA_TREE_ROW(network)                                                                   \
	{ "mdt data vxlan @data_trees <range:" network "> [threshold <threshold_kbps:0-4294967>]" \
	  " [route-map <route_map:name>] [seq <sequence:1-65535>]",                              \
	  "Give each stream above so many kbit/s one of these groups of the underlay", NEEDS }

#define EXEC_ROWS(family)                                                                        \
	{ "show bgp " family " mvpn [rd <rd:rd>] [route-type <type:1-7>] [detail]" IN_VRF,       \
	  "Show the MVPN routes, or those that a VRF sends or imports", .owner = "bgpd" },       \
	{ "show bgp " family " mvpn neighbors {<neighbor:ip>|<neighbor:interface>}"              \
	  " {routes|received-routes|advertised-routes} [detail]",                                \
	  "Show the routes accepted from a neighbour, received from it, or sent",                \
	  .owner = "bgpd", .operation = "show bgp " family " mvpn" },                            \
	{ "show fabric multicast " family " mroute" IN_VRF,                                      \
	  "Show the trees that cross the fabric, and their tunnels", .owner = "pimd" },          \
	{ "show fabric multicast " family " sa-ad-route" IN_VRF,                                 \
	  "List the active sources, and the VTEPs that announce them", .owner = "pimd" }
/* clang-format on */

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature ngmvpn @features =ngmvpn", "Route tenants' multicast between VTEPs" },
	{ "ip multicast overlay-spt-only =overlay_spt_only",
	  "Build only source trees between VTEPs", NEEDS },
	{ "ip multicast overlay-distributed-dr =overlay_anchor",
	  "Stand for anchor, and route for the VTEPs that only bridge", NEEDS },
	{ "no advertise evpn multicast =advertises_listeners:false",
	  "Keep snooped groups from becoming EVPN routes" },

	{ .in = "global vrf" },
	{ "ip pim evpn-border-leaf @pim =border_leaf",
	  "Exchange active sources between the fabric and RPs outside", .feature = "pim" },
	{ "ipv6 pim evpn-border-leaf @pim6 =border_leaf", "The same for IPv6", .feature = "pim6" },

	{ .in = "vrf-family" },
	DATA_TREE_ROW("network"),
	DATA_TREE_ROW("ipv6-network"),

	{ .in = "nve" },
	{ "global mcast-group @nve {<global_routed_group:ipv4-group>|<global_routed_group:ipv6-group>} L3",
	  "Use this default tree for every tenant that has none of its own", NEEDS },

	{ .in = "nve-routed-member" },
	{ "mcast-group {<group:ipv4-group>|<group:ipv6-group>}",
	  "Send the tenant's multicast to this group of the underlay", NEEDS },

	{ .in = "bgp" },
	{ "address-family ipv4 mvpn @ipv4_mvpn", "Configure MVPN for IPv4", .enters = "bgp-mvpn",
	  .prompt = "config-router-af", NEEDS },
	{ "address-family ipv6 mvpn @ipv6_mvpn", "Configure MVPN for IPv6", .enters = "bgp-mvpn",
	  NEEDS },

	{ .in = "bgp-mvpn" },
	{ "retain route-target all", IGNORED("every MVPN route is kept") },
	{ "nexthop route-map ...", IGNORED("the next hop of an MVPN route is never changed") },

	{ .in = "neighbor" },
	{ "address-family ipv4 mvpn @ipv4_mvpn", "Exchange the routes of tenants' IPv4 multicast",
	  .enters = "neighbor-family", NEEDS },
	{ "address-family ipv6 mvpn @ipv6_mvpn", "Exchange the routes of tenants' IPv6 multicast",
	  .enters = "neighbor-family", NEEDS },

	{ .in = "neighbor-family" },
	{ "rewrite-rt-asn =rewrites_target_as", "The same as rewrite-evpn-rt-asn",
	  .is_alias = true },

	{ .in = "exec" },
	EXEC_ROWS("ipv4"),
	EXEC_ROWS("ipv6"),
	{ "show fabric multicast" IN_VRF, "List the tenants whose multicast crosses the fabric",
	  .owner = "pimd" },
	{ 0 },
};

const struct area overlay_multicast_area = {
	.title = "Tenant multicast",
	.commands = commands,
	.validate = overlay_multicast_validate,
};
