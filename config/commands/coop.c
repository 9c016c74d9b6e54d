/*
 * config/commands/coop.c - COOP, the endpoint directory.
 */
#include "config/rules/coop.h"
#include "config/command.h"

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature coop @features =coop", "Turn on COOP" },
	{ "coop @coop", "Take part in the endpoint directory", .enters = "coop",
	  .prompt = "config-coop", .feature = "coop" },

	{ .in = "coop" },
	{ "source-interface <source_interface:loopback>", "Speak from this loopback's address" },
	{ "oracle <oracles:ip>", "Name an oracle. The switch that has this address is one" },
	{ "proxy-address <proxy_address:ip>", "Set the oracles' anycast address" },
	{ "authentication-key 7 <key:type-7>",
	  "Set the shared key, in the form in which it is shown" },
	{ "authentication-key [0] <key:clear-key>", "Set the shared key", .is_alias = true },
	{ "authentication key-chain <key_chain:name>", "Use shared keys that take turns" },
	{ "authentication certificate @certificate <certificate_file:word> key <key_file:word> "
	  "authority <authority_file:word>",
	  "Authenticate with these PEM files" },
	{ "hold-time <hold_seconds:30-86400>",
	  "Set how many seconds the endpoints of a silent leaf are kept" },
	{ "dampening moves <dampening_moves:0-1000> within <dampening_window_seconds:1-3600> "
	  "freeze <dampening_freeze_seconds:1-86400>",
	  "Stop following an endpoint that leaves this often; with 0 moves, never" },
	{ "endpoint remote-age <remote_age_seconds:1-86400>",
	  "Forget a remote endpoint that has been silent for so many seconds" },
	{ "endpoint bounce-age <bounce_age_seconds:1-86400>",
	  "Pass on the traffic of an endpoint that has left for so many seconds" },
	{ "endpoint local-limit <local_limit:1-4194304>",
	  "Learn no more than so many MACs, and as many addresses, at the ports" },
	{ "endpoint remote-limit <remote_limit:1-4194304>",
	  "Keep no more than so many remote MACs and addresses" },

	{ .in = "nve-member" },
	{ "unknown-unicast {flood =floods_unknown_unicast|proxy =floods_unknown_unicast:false}",
	  "Choose where frames for unknown MACs go; by default to the proxy", .feature = "coop" },
	{ "arp {flood =floods_arp|unicast =floods_arp:false}",
	  "Choose whether ARP and neighbour solicitations flood; by default they do not",
	  .feature = "coop" },

	{ .in = "nve" },
	{ "host-reachability protocol coop @nve =host_reachability_coop",
	  "Report hosts to the oracles, and find remote ones through them", .feature = "coop" },

	{ .in = "exec" },
	{ "show coop oracles", "Show this switch's role, and its session with each oracle",
	  .owner = "coopd" },
	{ "show coop leaves", "List the leaves that this oracle knows", .owner = "coopd" },
	{ "show coop database [vni <vni:1-16777215>] [mac <mac:mac>|address <address:ip>]",
	  "List the claims to MACs and addresses", .owner = "coopd" },
	{ "show coop dampening", "List the endpoints that have lately left this leaf",
	  .owner = "coopd" },
	{ "show coop statistics", "Count COOP's messages, repairs and drops", .owner = "coopd" },
	{ "clear coop dampening", "Follow every endpoint again", .owner = "coopd" },
	{ "clear coop sessions", "End every session; no endpoint is lost", .owner = "coopd" },
	{ "clear coop statistics", "Zero COOP's counters", .owner = "coopd" },
	{ 0 },
};

static bool needs_daemon(const Weft__Config *config)
{
	return config->features && config->features->coop;
}

const struct area coop_area = {
	.title = "COOP",
	.commands = commands,
	.validate = coop_validate,
	.daemon = "coopd",
	.needs_daemon = needs_daemon,
};
