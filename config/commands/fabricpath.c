/*
 * config/commands/fabricpath.c - FabricPath.
 */
#include "config/rules/fabricpath.h"
#include "config/command.h"
#include "config/commands/isis.h"

/* clang-format off */
#define NEEDS_FABRICPATH .feature = "fabricpath"

#define HASH_ENDS                                                        \
	" [source =ends:SOURCE|destination =ends:DESTINATION"            \
	"|source-destination =ends:SOURCE_DESTINATION|xor =ends:XOR"     \
	"|symmetric =ends:SYMMETRIC]"
#define HASH_LAYERS                                                      \
	" [layer-3 =layers:LAYER_3|layer3 =layers:LAYER_3"               \
	"|layer-4 =layers:LAYER_4|layer4 =layers:LAYER_4|mixed =layers:MIXED]"
#define HASH_OPTIONS                                                     \
	" [rotate-amount <rotate_amount:0-15>]"                          \
	" [include-vlan =include_vlan|exclude-vlan =include_vlan:false]"
/* clang-format on */

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature-set fabricpath @features =fabricpath", "Turn on FabricPath" },
	{ "fabricpath switch-id @fabricpath <switch_id:1-4094>",
	  "Use this switch ID, and not an automatic one", NEEDS_FABRICPATH },
	{ "fabricpath timers allocate-delay @fabricpath <allocate_seconds:1-1200>",
	  "Set the seconds for which a switch ID is checked before use", NEEDS_FABRICPATH },
	{ "fabricpath timers transition-delay @fabricpath <transition_seconds:1-1200>",
	  "Set the seconds for which the old switch ID still works", NEEDS_FABRICPATH },
	{ "fabricpath timers linkup-delay @fabricpath <linkup_seconds:1-1200>",
	  "Set the seconds for which a link to another fabric carries no data", NEEDS_FABRICPATH },
	{ "fabricpath linkup-delay always @fabricpath =linkup_always",
	  "Also delay a new link within the fabric", NEEDS_FABRICPATH },
	{ "fabricpath graceful-merge disable", UNSUPPORTED("fabrics always merge gracefully") },
	{ "fabricpath ttl unicast @fabricpath <unicast_ttl:1-63>",
	  "Set the TTL of unicast and broadcast frames", NEEDS_FABRICPATH },
	{ "fabricpath ttl multicast @fabricpath <multicast_ttl:1-63>",
	  "Set the TTL of multicast frames", NEEDS_FABRICPATH },
	{ "fabricpath load-balance unicast @fabricpath @unicast_hash" HASH_ENDS HASH_LAYERS
		  HASH_OPTIONS,
	  "Choose what spreads flows over equal paths", NEEDS_FABRICPATH },
	{ "fabricpath load-balance multicast @fabricpath @multicast_hash" HASH_ENDS HASH_OPTIONS,
	  "Choose what spreads flows over the trees", NEEDS_FABRICPATH },
	{ "fabricpath proxy-learning @fabricpath =proxy_learning",
	  "Send local ID 0, so that the far switch looks the MAC up", NEEDS_FABRICPATH },
	{ "no mac address-table fabricpath remote-learning @fabricpath =proxy_learning",
	  "The same, as a Nexus 7000 says it", NEEDS_FABRICPATH, .is_alias = true },
	{ "fabricpath topology @fabricpath @topologies <id:1-63>", "Create a further topology",
	  .enters = "fabricpath-topology", .prompt = "config-fp-topology", NEEDS_FABRICPATH },
	{ "fabricpath domain default @fabricpath @domain", "Configure FabricPath's IS-IS",
	  .enters = "fabricpath-domain", .prompt = "config-fabricpath-isis", NEEDS_FABRICPATH },

	{ .in = "fabricpath-topology" },
	{ "member vlan <vlans:1-4094+>", "Carry these VLANs in this topology" },

	{ .in = "fabricpath-domain fabricpath-domain-topology" },
	{ "root-priority <root_priority:0-255>", "Set the priority to be the root of a tree" },
	{ "maximum-paths <maximum_paths:1-16>", "Limit the equal paths to a switch" },

	{ .in = "fabricpath-domain" },
	{ "reference-bandwidth <reference_bandwidth:1-4000000> [mbps|gbps =reference_in_gbps]",
	  "Set the speed of a link whose metric is 1" },
	{ "set-overload-bit {always =overload_always|on-startup =overload_on_startup [<overload_seconds:5-86400>]}",
	  "Ask not to be used for transit, nor as a root or parent" },
	{ "vlan-pruning =vlan_pruning [enable]",
	  "Ask for a VLAN's floods only while it has a forwarding edge port or an SVI" },
	{ "no hostname dynamic =dynamic_hostname:false", "Leave the hostname out of LSPs" },
	{ "no log-adjacency-changes =log_adjacency_changes:false", "Do not log adjacency changes" },
	{ "no graceful-restart =graceful_restart:false",
	  "Neither ask for nor give help with a restart" },
	{ "lsp-mtu <lsp_mtu:640-4352>", "Limit the size of our LSPs" },
	{ "max-lsp-lifetime <lsp_lifetime_seconds:60-65535>",
	  "Set the lifetime of our LSPs, in seconds" },
	{ "spf-interval @level @spf " BACKOFF, "Pace route computation, in milliseconds" },
	{ "lsp-gen-interval @level @generation " BACKOFF, "Pace our own LSPs, in milliseconds" },
	{ "authentication-type @level " AUTHENTICATION_TYPE,
	  "Choose how LSPs and SNPs are authenticated" },
	{ "authentication type @level " AUTHENTICATION_TYPE,
	  "Choose how LSPs and SNPs are authenticated", .is_alias = true },
	{ "authentication key-chain @level <key_chain:name>", "Authenticate LSPs and SNPs" },
	{ "no authentication-check @level =authentication_check:false",
	  "Sign LSPs and SNPs but accept any" },
	{ "topology @topologies <id:1-63>", "Configure one topology",
	  .enters = "fabricpath-domain-topology", .prompt = "config-fabricpath-isis-topo" },

	{ .in = "vlan" },
	{ "mode fabricpath =mode:FABRICPATH", "Carry the VLAN over core ports", NEEDS_FABRICPATH },
	{ "mode ce =mode:CE", "Keep the VLAN off core ports" },

	{ .in = "port" },
	{ "switchport mode fabricpath =mode:FABRICPATH", "Make this a core port",
	  NEEDS_FABRICPATH },
	{ "fabricpath isis metric @fabricpath @level <metric:1-16777214>", "Set the cost",
	  NEEDS_FABRICPATH },
	{ "fabricpath isis hello-interval @fabricpath @level <hello_seconds:1-65535>",
	  "Set the seconds between hellos", NEEDS_FABRICPATH },
	{ "fabricpath isis hello-multiplier @fabricpath @level <hello_multiplier:3-1000>",
	  "Set how many hellos may be lost", NEEDS_FABRICPATH },
	{ "no fabricpath isis hello-padding @fabricpath =padding:false [always =padding_until_up:false]",
	  "Pad hellos only until the adjacency is up, or never", NEEDS_FABRICPATH },
	{ "fabricpath isis retransmit-interval @fabricpath <retransmit_seconds:1-65535>",
	  "Set the seconds before an unacknowledged LSP is repeated", NEEDS_FABRICPATH },
	{ "fabricpath isis lsp-interval @fabricpath <lsp_interval_ms:1-65535>",
	  "Send LSPs singly, this many milliseconds apart", NEEDS_FABRICPATH },
	{ "fabricpath isis authentication-type @fabricpath @level " AUTHENTICATION_TYPE,
	  "Choose how hellos are authenticated", NEEDS_FABRICPATH },
	{ "fabricpath isis authentication key-chain @fabricpath @level <key_chain:name>",
	  "Authenticate hellos", NEEDS_FABRICPATH },
	{ "no fabricpath isis authentication-check @fabricpath @level =authentication_check:false",
	  "Sign hellos but accept any", NEEDS_FABRICPATH },
	{ "fabricpath topology-member @fabricpath @memberships <topology:1-63>",
	  "Put the core port in a further topology", .enters = "fabricpath-membership",
	  .prompt = "config-if-fp-topology", NEEDS_FABRICPATH },

	{ .in = "fabricpath-membership" },
	{ "fabricpath isis metric <metric:1-16777214>", "Set the cost in this topology" },

	{ .in = "exec" },
	{ "show fabricpath switch-id [local]", "List the switch IDs of the fabric",
	  .owner = "isisd" },
	{ "show fabricpath load-balance", "Show what spreads flows over paths and trees",
	  .owner = "fwdd" },
	{ "show fabricpath conflict [all]",
	  "Show the clashes of switch IDs, and the core ports that are held", .owner = "isisd" },
	{ "show fabricpath route [topology <topology_id:0-63>] [switchid <switch_id:1-4094>]",
	  "Show the paths to each switch", .owner = "isisd" },
	{ "show fabricpath multicast trees [topology <topology_id:0-63>] [ftag <ftag:1-128>]",
	  "Show each tree's root, and the switches beyond each of its ports", .owner = "isisd" },
	{ "show fabricpath mroute [vlan <vlan_id:1-4094>] [ftag <ftag:1-128>]",
	  "Show the trees as pruned for each VLAN and group", .owner = "isisd" },
	{ "show fabricpath topology [<topology_id:0-63>]",
	  "Show each topology's FTAGs, VLANs and ports", .owner = "isisd" },
	{ "show fabricpath isis", "Summarise FabricPath's IS-IS, and count its PDUs and drops",
	  .owner = "isisd" },
	{ "show fabricpath isis adjacency [<name:interface>] [detail]",
	  "List the neighbours, and the hellos that were refused", .owner = "isisd" },
	{ "show fabricpath isis database [mgroup] [detail]", "Show the LSPs, or the GM-LSPs",
	  .owner = "isisd" },
	{ "clear fabricpath isis adjacency [*|<name:interface>]", "Form the adjacencies afresh",
	  .owner = "isisd" },
	{ "clear fabricpath isis statistics", "Zero FabricPath's IS-IS counters",
	  .owner = "isisd" },
	{ 0 },
};

static bool needs_daemon(const Weft__Config *config)
{
	return config->features && config->features->fabricpath;
}

const struct area fabricpath_area = {
	.title = "FabricPath",
	.commands = commands,
	.validate = fabricpath_validate,
	.daemon = "isisd",
	.needs_daemon = needs_daemon,
};
