/*
 * config/commands/isis.c - IS-IS.
 */
#include "config/rules/isis.h"
#include "config/command.h"
#include "config/commands/isis.h"

/* clang-format off */
#define LEVELS(field) \
	"{level-1 =" field ":LEVEL_1|level-2 =" field ":LEVEL_2|level-1-2 =" field ":LEVEL_1_2}"

/* Three rows: for every level, and for each one. The level is named between the two parts. */
#define BY_LEVEL(keywords, before, after, help, ...)                                       \
	{ keywords " @every_level " before " " after, help, __VA_ARGS__ },                 \
	{ keywords " @level_1 " before " level-1 " after, help ", at level 1", __VA_ARGS__ }, \
	{ keywords " @level_2 " before " level-2 " after, help ", at level 2", __VA_ARGS__ }

#define NEEDS_ISIS .feature = "isis"

/* The rows of an address family. Those of IPv4 may also be given to the process itself. */
#define FAMILY_ROWS(scope, ...)                                                                  \
	{ "maximum-paths " scope "<maximum_paths:1-64>", "Limit the equal paths of a route",     \
	  __VA_ARGS__ },                                                                         \
	{ "distance " scope "<distance:1-255>", "Set the routes' administrative distance",       \
	  __VA_ARGS__ },                                                                         \
	{ "bfd " scope "=bfd", "Watch every adjacency with BFD", .feature = "bfd", __VA_ARGS__ }, \
	{ "no fast-reroute " scope "=fast_reroute:false", "Compute no loop-free alternates",     \
	  __VA_ARGS__ },                                                                         \
	{ "no set-attached-bit " scope "=set_attached_bit:false",                                \
	  "Do not offer level 1 a way out of the area", __VA_ARGS__ },                           \
	{ "default-information originate " scope "=default_originate [always =default_always]"   \
	  " [route-map <default_route_map:name>]",                                               \
	  "Advertise a default route while another protocol has one, or always", __VA_ARGS__ },  \
	{ "redistribute " scope "@redistributions/2 {direct =source:DIRECT|static =source:STATIC"\
	  "|kernel =source:KERNEL|bgp =source:BGP <instance:name>"                               \
	  "|isis =source:ISIS <instance:name>} route-map <route_map:name>",                      \
	  "Advertise another protocol's routes", __VA_ARGS__ },                                  \
	{ "distribute level-1 into level-2 " scope "@leak_up {all =all|route-map <route_map:name>}", \
	  "Choose the level-1 routes that level 2 hears of", __VA_ARGS__ },                      \
	{ "distribute level-2 into level-1 " scope "@leak_down {all =all|route-map <route_map:name>}", \
	  "Leak level-2 routes into the area", __VA_ARGS__ }

#define SUMMARY(scope, type) \
	"summary-address " scope "@summaries <prefix:" type "> " LEVELS("levels"), \
	"Advertise one prefix in place of all that it covers"
/* clang-format on */

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature isis @features =isis", "Turn on IS-IS" },
	{ "router isis @isis <tag:name>", "Run IS-IS", .enters = "isis", .prompt = "config-router",
	  NEEDS_ISIS },

	{ .in = "isis" },
	{ "net <nets:net>", "Set the area and system ID" },
	{ "is-type " LEVELS("is_type"), "Choose the levels to run" },
	{ "shutdown =shutdown", "Stop the process and keep its configuration" },
	{ "no hostname dynamic =dynamic_hostname:false", "Leave the hostname out of LSPs" },
	{ "no log-adjacency-changes =log_adjacency_changes:false", "Do not log adjacency changes" },
	{ "no graceful-restart =graceful_restart:false",
	  "Neither ask for nor give help with a restart" },
	{ "lsp-mtu <lsp_mtu:512-4352>", "Limit the size of our LSPs" },
	{ "max-lsp-lifetime <lsp_lifetime_seconds:60-65535>",
	  "Set the lifetime of our LSPs, in seconds" },
	{ "reference-bandwidth <reference_bandwidth:1-4000000> [mbps|gbps =reference_in_gbps]",
	  "Set the speed of a link whose metric is 1" },
	{ "passive-interface default " LEVELS("passive_default"),
	  "Form adjacencies only where an interface asks for them" },
	{ "set-overload-bit {always =overload_always|on-startup =overload_on_startup [<overload_seconds:5-86400>] [wait-for bgp <overload_until_bgp:asn>]}",
	  "Ask not to be used for transit" },
	{ "ftag root <ftag_roots:set:0-11>", "Be the root of these trees, along which COOP floods",
	  .feature = "coop" },
	BY_LEVEL("spf-interval", "", "@spf " BACKOFF, "Pace route computation, in milliseconds"),
	BY_LEVEL("lsp-gen-interval", "", "@generation " BACKOFF,
		 "Pace our own LSPs, in milliseconds"),
	BY_LEVEL("authentication-type", AUTHENTICATION_TYPE, "",
		 "Choose how LSPs and SNPs are authenticated"),
	BY_LEVEL("authentication key-chain", "<key_chain:name>", "", "Authenticate LSPs and SNPs"),
	BY_LEVEL("no authentication-check", "=authentication_check:false", "",
		 "Sign LSPs and SNPs but accept any"),
	{ "address-family ipv4 unicast @ipv4", "Configure IPv4", .enters = "isis-ipv4",
	  .prompt = "config-router-af" },
	{ "address-family ipv6 unicast @ipv6", "Configure IPv6", .enters = "isis-ipv6",
	  .prompt = "config-router-af" },
	FAMILY_ROWS("@ipv4 ", .is_alias = true),
	{ SUMMARY("@ipv4 ", "network"), .is_alias = true },
	{ "vrf ...", UNSUPPORTED("IS-IS runs in the default VRF only"), .enters = "isis" },

	{ .in = "isis-ipv4" },
	{ "router-id {<router_id:ipv4>|<router_id_interface:loopback>}", "Set the router ID" },
	{ SUMMARY("", "network") },

	{ .in = "isis-ipv6" },
	{ "multi-topology =multi_topology", "Give IPv6 a topology and metrics of its own" },
	{ SUMMARY("", "ipv6-network") },

	{ .in = "isis-ipv4 isis-ipv6" },
	FAMILY_ROWS(""),

	{ .in = "port" },
	{ "isis network point-to-point @isis =point_to_point", "Run IS-IS as on a link of two",
	  NEEDS_ISIS },
	BY_LEVEL("isis hello-interval @isis", "<hello_seconds:1-65535>", "",
		 "Set the seconds between hellos", NEEDS_ISIS),
	BY_LEVEL("isis hello-multiplier @isis", "<hello_multiplier:3-1000>", "",
		 "Set how many hellos may be lost", NEEDS_ISIS),
	{ "no isis hello-padding @isis =padding:false [always =padding_until_up:false]",
	  "Pad hellos only until the adjacency is up, or never", NEEDS_ISIS },
	BY_LEVEL("isis priority @isis", "<priority:0-127>", "", "Set the priority to be the DIS",
		 NEEDS_ISIS),
	BY_LEVEL("isis csnp-interval @isis", "<csnp_seconds:1-65535>", "",
		 "Set the seconds between a DIS's CSNPs", NEEDS_ISIS),
	{ "isis retransmit-interval @isis <retransmit_seconds:1-65535>",
	  "Set the seconds before an unacknowledged LSP is repeated", NEEDS_ISIS },
	{ "isis lsp-interval @isis <lsp_interval_ms:1-65535>",
	  "Send LSPs singly, this many milliseconds apart", NEEDS_ISIS },
	BY_LEVEL("isis authentication-type @isis", AUTHENTICATION_TYPE, "",
		 "Choose how hellos are authenticated", NEEDS_ISIS),
	BY_LEVEL("isis authentication key-chain @isis", "<key_chain:name>", "",
		 "Authenticate hellos", NEEDS_ISIS),
	BY_LEVEL("no isis authentication-check @isis", "=authentication_check:false", "",
		 "Sign hellos but accept any", NEEDS_ISIS),
	{ "isis bfd @isis =ipv4_bfd", "Watch IPv4 adjacencies here with BFD", .feature = "bfd" },
	{ "isis bfd disable @isis =ipv4_bfd:false", "Use no BFD for IPv4 here", NEEDS_ISIS },
	{ "isis ipv6 bfd @isis =ipv6_bfd", "Watch IPv6 adjacencies here with BFD",
	  .feature = "bfd" },
	{ "isis ipv6 bfd disable @isis =ipv6_bfd:false", "Use no BFD for IPv6 here", NEEDS_ISIS },

	{ .in = "port loopback" },
	BY_LEVEL("isis metric @isis", "<metric:0-16777215>", "", "Set the cost", NEEDS_ISIS),
	BY_LEVEL("isis ipv6 metric @isis", "<ipv6_metric:0-16777215>", "",
		 "Set the cost in IPv6's own topology", NEEDS_ISIS),
	{ "isis circuit-type @isis " LEVELS("circuit_type"), "Choose the levels to run here",
	  NEEDS_ISIS },
	{ "isis passive-interface @isis " LEVELS("passive"),
	  "Advertise the subnets but form no adjacency", NEEDS_ISIS },
	{ "no isis passive-interface @isis {level-1 =passive:NOT_LEVEL_1|level-2 =passive:NOT_LEVEL_2|level-1-2 =passive:NOT_LEVEL_1_2}",
	  "Form adjacencies, whatever the process's default", NEEDS_ISIS },
	{ "isis shutdown @isis =shutdown", "Stop IS-IS here and keep its configuration",
	  NEEDS_ISIS },
	{ "ip router isis @isis <ipv4_process:name>", "Route IPv4 here with this IS-IS process",
	  NEEDS_ISIS },
	{ "ipv6 router isis @isis <ipv6_process:name>", "Route IPv6 here with this IS-IS process",
	  NEEDS_ISIS },

	{ .in = "exec" },
	{ "show isis", "Summarise each IS-IS process", .owner = "isisd" },
	{ "show isis adjacency [<name:interface>] [detail]",
	  "List the IS-IS neighbours, and the hellos that were refused", .owner = "isisd" },
	{ "show isis database [level-1|level-2] [detail] [<lsp:word>]",
	  "Show the link-state database", .owner = "isisd" },
	{ "show isis interface [brief|<name:interface>]", "Show the interfaces' IS-IS state",
	  .owner = "isisd" },
	{ "show isis topology", "Show the way to each system", .owner = "isisd" },
	{ "show isis route [<prefix:network>]", "Show the IPv4 routes and their alternates",
	  .owner = "isisd" },
	{ "show isis ipv6 route [<prefix:ipv6-network>]",
	  "Show the IPv6 routes and their alternates", .owner = "isisd" },
	{ "show isis ftag", "Show the FTAG trees, their roots, and our links on each",
	  .owner = "isisd" },
	{ "show isis hostname", "List the systems' names", .owner = "isisd" },
	{ "show isis spf-log", "List the last route computations", .owner = "isisd" },
	{ "show isis statistics", "Count PDUs and drops", .owner = "isisd" },
	{ "clear isis adjacency [*|<name:interface>]", "Form the adjacencies afresh",
	  .owner = "isisd" },
	{ "clear isis statistics", "Zero the IS-IS counters", .owner = "isisd" },
	{ 0 },
};

static bool needs_daemon(const Weft__Config *config)
{
	return config->features && config->features->isis;
}

const struct area isis_area = {
	.title = "IS-IS",
	.commands = commands,
	.validate = isis_validate,
	.daemon = "isisd",
	.needs_daemon = needs_daemon,
};
