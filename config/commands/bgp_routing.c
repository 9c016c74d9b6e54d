/*
 * config/commands/bgp_routing.c - which routes BGP originates, accepts, prefers and sends.
 */
#include "config/rules/bgp_routing.h"
#include "config/command.h"

/* clang-format off */
#define ORIGINS(type)                                                                           \
	{ "network @networks <prefix:" type "> [route-map <route_map:name>]",                   \
	  "Advertise this prefix while another protocol has a route to it" },                   \
	{ "aggregate-address @aggregates <prefix:" type "> [as-set =as_set]"                    \
	  " [summary-only =summary_only] [attribute-map <attribute_map:name>]",                 \
	  "Advertise this prefix while BGP has a route within it" },                            \
	{ "aggregate-address @aggregates <prefix:" type "> summary-only =summary_only"          \
	  " as-set =as_set [attribute-map <attribute_map:name>]",                               \
	  "The same, in another order", .is_alias = true }

#define FILTERS(direction, scope, routes)                                                       \
	{ "prefix-list " scope " <prefix_list:name> " direction, "Filter " routes " by prefix" }, \
	{ "filter-list " scope " <as_path_list:name> " direction,                               \
	  "Filter " routes " by AS path" },                                                     \
	{ "route-map " scope " <route_map:name> " direction, "Filter and change " routes }

#define SHOW(words, family, address, prefix)                                                    \
	{ words " [<address:" address ">|<prefix:" prefix "> [longer-prefixes]] [detail]" IN_VRF, \
	  "Show the routes; for one, also why each path won or lost", .owner = "bgpd",          \
	  .operation = "show bgp " family },                                                    \
	{ words NEIGHBOR_ROUTES IN_VRF, NEIGHBOR_ROUTES_HELP, .owner = "bgpd",                  \
	  .operation = "show bgp " family }
/* clang-format on */

#define IN_VRF " [vrf <vrf:name>]"
#define NEIGHBOR_ROUTES \
	" neighbors {<neighbor:ip>|<neighbor:interface>} {routes|received-routes|advertised-routes} [detail]"
#define NEIGHBOR_ROUTES_HELP "Show the routes accepted from a neighbour, received from it, or sent"

static const struct command commands[] = {
	{ .in = "bgp bgp-vrf" },
	{ "cluster-id <cluster_id:cluster-id>", "Name this reflector's cluster" },
	{ "bestpath always-compare-med @decision =always_compares_med",
	  "Compare MEDs from different ASes" },
	{ "bestpath med missing-as-worst @decision =missing_med_is_worst",
	  "Count a missing MED as the highest" },
	{ "bestpath as-path ignore @decision =ignores_as_path", "Disregard the AS path's length" },
	{ "bestpath as-path multipath-relax @decision =relaxes_multipath",
	  "Share load among AS paths of one length" },
	{ "bestpath igp-metric ignore @decision =ignores_metric",
	  "Disregard the metric to the next hop" },
	{ "bestpath compare-routerid", IGNORED("router IDs are always compared") },

	{ .in = "bgp" },
	{ "address-family ipv4 unicast @ipv4", "Configure IPv4 routes", .enters = "bgp-ipv4",
	  .prompt = "config-router-af" },
	{ "address-family ipv6 unicast @ipv6", "Configure IPv6 routes", .enters = "bgp-ipv6",
	  .prompt = "config-router-af" },

	{ .in = "bgp-evpn" },
	{ "retain route-target route-map <retain_map:name>",
	  "Keep the routes that no local VNI imports, if this permits them" },

	{ .in = "bgp-ipv4 bgp-vrf-ipv4" },
	ORIGINS("network"),
	{ .in = "bgp-ipv6 bgp-vrf-ipv6" },
	ORIGINS("ipv6-network"),

	{ .in = "bgp-ipv4 bgp-ipv6 bgp-vrf-ipv4 bgp-vrf-ipv6" },
	{ "redistribute @redistributions/2 {direct =source:DIRECT|static =source:STATIC"
	  "|hmm =source:HOSTS|kernel =source:KERNEL|isis =source:ISIS <instance:name>} route-map <route_map:name>",
	  "Advertise another protocol's routes" },
	{ "default-information originate =redistributes_default",
	  "Let the default route be redistributed" },
	{ "maximum-paths <external_paths:1-64>", "Share load among this many external paths" },
	{ "maximum-paths ibgp <internal_paths:1-64>", "Share load among this many internal paths" },
	{ "distance <external_distance:1-255> <internal_distance:1-255> <local_distance:1-255>",
	  "Set the distances of external, internal and aggregate routes" },
	{ "table-map <table_map:name> [filter =table_map_filters]",
	  "Change the routes that are installed, and with filter choose them" },
	{ "{additional-paths|client-to-client|dampening|inject-map|nexthop"
	  "|redistribute {am|eigrp|lisp|ospf|ospfv3|rip}|suppress-inactive|wait-igp-convergence} ...",
	  UNSUPPORTED("BGP has no such setting") },

	{ .in = "bgp-ipv4 bgp-ipv6" },
	{ "advertise l2vpn evpn", UNSUPPORTED("only a tenant's routes become EVPN routes") },

	{ .in = "neighbor" },
	{ "address-family ipv4 unicast @ipv4", "Exchange IPv4 routes",
	  .enters = "neighbor-family" },
	{ "address-family ipv6 unicast @ipv6", "Exchange IPv6 routes",
	  .enters = "neighbor-family" },

	{ .in = "neighbor peer-session" },
	{ "local-as <local_as:asn> [no-prepend =local_as_not_prepended"
	  " [replace-as =local_as_replaces]]",
	  "Appear to this neighbour to be in another AS" },

	{ .in = "neighbor-family" },
	FILTERS("in", "@inbound", "received routes"),
	FILTERS("out", "@outbound", "the routes sent"),
	{ "allowas-in <allowed_own_as:1-10>", "Accept paths that hold our AS this many times" },
	{ "allowas-in =allowed_own_as:3", "Accept paths that hold our AS three times",
	  .is_alias = true },
	{ "disable-peer-as-check =skips_peer_as_check",
	  "Also send routes that were learned from the neighbour's AS" },
	{ "as-override =overrides_as", "Put our AS in place of the neighbour's in the paths sent" },
	{ "rewrite-evpn-rt-asn =rewrites_target_as",
	  "Put our AS in place of the neighbour's in the route targets received" },
	{ "next-hop-self =next_hop_self [all =next_hop_self_all]",
	  "Be the next hop of unicast routes; with all, of reflected ones too" },
	{ "default-originate =default_originate",
	  "Send a default route, whatever the table holds" },
	{ "weight <weight:0-65535>", "Prefer this neighbour's routes to those of lower weight" },
	{ "soft-reconfiguration inbound =keeps_received", "Keep every route that is received" },
	{ "soft-reconfiguration inbound always =keeps_received",
	  "Keep every route that is received", .is_alias = true },

	{ .in = "exec" },
	SHOW("show bgp" IN_VRF " ipv4 unicast", "ipv4 unicast", "ipv4", "network"),
	SHOW("show ip bgp" IN_VRF, "ipv4 unicast", "ipv4", "network"),
	SHOW("show bgp" IN_VRF " ipv6 unicast", "ipv6 unicast", "ipv6", "ipv6-network"),
	SHOW("show ipv6 bgp" IN_VRF, "ipv6 unicast", "ipv6", "ipv6-network"),
	{ "show bgp l2vpn evpn [rd <rd:rd>] [vni-id <vni:1-16777214>] [route-type <type:1-8>]"
	  " [<mac:mac>|<address:ip>] [detail]",
	  "Show the EVPN routes; in detail, their attributes and their import", .owner = "bgpd" },
	{ "show bgp l2vpn evpn" NEIGHBOR_ROUTES, NEIGHBOR_ROUTES_HELP, .owner = "bgpd",
	  .operation = "show bgp l2vpn evpn" },
	{ 0 },
};

const struct area bgp_routing_area = {
	.title = "BGP routes",
	.commands = commands,
	.validate = bgp_routing_validate,
};
