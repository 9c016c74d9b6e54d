/*
 * config/commands/isis.c - IS-IS.
 */
#include "config/rules/isis.h"
#include "config/command.h"

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature isis @features =isis", "Turn on IS-IS" },
	{ "router isis @isis <tag:name>", "Run IS-IS", .enters = "isis", .prompt = "config-router",
	  .feature = "isis" },

	{ .in = "isis" },
	{ "net <nets:net>", "Set the area and system ID" },
	{ "is-type {level-1 =is_type:LEVEL_1|level-2 =is_type:LEVEL_2|level-1-2 =is_type:LEVEL_1_2}",
	  "Choose the levels to run" },
	{ "log-adjacency-changes", IGNORED("adjacency changes are always logged") },
	{ "address-family ...", UNSUPPORTED("IS-IS has no settings by family"), .enters = "isis" },
	{ "{authentication|authentication-type|authentication-check|bfd|default-information"
	  "|distance|distribute|graceful-restart|lsp-gen-interval|lsp-mtu|max-lsp-lifetime"
	  "|maximum-paths|multi-topology|passive-interface|redistribute|reference-bandwidth"
	  "|router-id|set-overload-bit|shutdown|spf-interval|summary-address} ...",
	  UNSUPPORTED("IS-IS has no such setting") },

	{ .in = "port" },
	{ "isis network point-to-point @isis =point_to_point", "Run IS-IS as on a link of two",
	  .feature = "isis" },

	{ .in = "port loopback" },
	{ "ip router isis @isis <ipv4_process:name>", "Route IPv4 here with this IS-IS process",
	  .feature = "isis" },
	{ "ipv6 router isis ...", UNSUPPORTED("IS-IS routes IPv4 only") },
	{ "isis {authentication|authentication-type|authentication-check|bfd|circuit-type"
	  "|hello-interval|hello-multiplier|hello-padding|ipv6|metric|passive-interface|priority"
	  "|shutdown} ...",
	  UNSUPPORTED("IS-IS has no such setting") },

	{ .in = "exec" },
	{ "show isis adjacency [<name:interface>] [detail]", "List the IS-IS neighbours",
	  .owner = "isisd" },
	{ "show isis database [level-1|level-2] [detail] [<lsp:word>]",
	  "Show the link-state database", .owner = "isisd" },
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
