/*
 * config/commands/bgp.c - BGP.
 */
#include "config/rules/bgp.h"
#include "config/command.h"

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature bgp @features =bgp", "Turn on BGP" },
	{ "router bgp @bgp <as_number:asn>", "Run BGP in this AS", .enters = "bgp",
	  .prompt = "config-router", .feature = "bgp" },

	{ .in = "bgp bgp-vrf" },
	{ "router-id <router_id:ipv4>", "Set the BGP identifier" },

	{ .in = "bgp" },
	{ "address-family l2vpn evpn @evpn", "Configure EVPN", .enters = "bgp-evpn",
	  .prompt = "config-router-af", .feature = "nv_overlay_evpn" },
	{ "template peer-policy @policy_templates <name:name> @settings",
	  "Define settings for neighbours' families to inherit", .enters = "neighbor-family",
	  .prompt = "config-router-neighbor-af" },
	{ "template peer-session @session_templates <name:name> @settings",
	  "Define session settings for neighbours to inherit", .enters = "peer-session",
	  .prompt = "config-router-stmp" },
	{ "template peer @peer_templates <name:name> @settings",
	  "Define settings for neighbours to inherit", .enters = "neighbor",
	  .prompt = "config-router-neighbor" },

	{ .in = "bgp bgp-vrf" },
	{ "neighbor @neighbors <address:ip>", "Peer with this address", .enters = "neighbor" },
	{ "neighbor @neighbors <address:ip> remote-as <remote_as:asn>",
	  "Peer with this address, in this AS", .enters = "neighbor", .is_alias = true },
	{ "log-neighbor-changes", IGNORED("session changes are always logged") },
	{ "address-family {{ipv4|ipv6} {multicast|mdt|labeled-unicast}|vpnv4|vpnv6|link-state} ...",
	  UNSUPPORTED("BGP carries EVPN, MVPN and unicast routes only"), .enters = "bgp-evpn" },
	{ "{bestpath|confederation|enforce-first-as|fast-external-fallover|graceful-shutdown"
	  "|local-as|maxas-limit|reconnect-interval|timers} ...",
	  UNSUPPORTED("BGP has no such setting") },

	{ .in = "bgp-evpn" },
	{ "retain route-target all =retain_all_targets", "Keep routes that no local VNI imports" },
	{ "auto-route-target {as-trans =auto_target:AS_TRANS|low-bits =auto_target:LOW_BITS"
	  "|four-byte =auto_target:FOUR_BYTE}",
	  "Choose how a four-byte AS is written in automatic route targets" },
	{ "nexthop route-map ...",
	  IGNORED("the next hop of an EVPN route is never changed, and any route may reach it") },
	{ "{additional-paths|advertise|advertise-pip|aggregate-address|allow-vni-in-ethertag"
	  "|dampening|default-information|distance|maximum-paths mixed|network|nexthop|redistribute"
	  "|table-map} ...",
	  UNSUPPORTED("BGP has no such setting") },

	{ .in = "neighbor" },
	{ "inherit peer <inherited_peer:name>", "Take what is not set here from this template" },
	{ "address-family l2vpn evpn @evpn", "Exchange EVPN routes", .enters = "neighbor-family",
	  .feature = "nv_overlay_evpn" },
	{ "address-family {{ipv4|ipv6} {multicast|mdt|labeled-unicast}|vpnv4|vpnv6|link-state} ...",
	  UNSUPPORTED("BGP carries EVPN, MVPN and unicast routes only"),
	  .enters = "neighbor-family" },

	{ .in = "neighbor peer-session" },
	{ "inherit peer-session <inherited_session:name>",
	  "Take session settings that are not set here from this template" },
	{ "remote-as {external =remote_as:0|<remote_as:asn>}",
	  "Set the neighbour's AS, or take any but ours" },
	{ "description <description:text>", "Describe the neighbour" },
	{ "shutdown =shutdown", "Keep the session down" },
	{ "update-source <update_source:interface>", "Connect from this interface's address" },
	{ "timers <keepalive_seconds:0-3600> <hold_seconds:0-3600>",
	  "Set the keepalive interval and the hold time, in seconds" },
	{ "log-neighbor-changes ...", IGNORED("session changes are always logged") },
	{ "{capability|dont-capability-negotiate|dynamic-capability|local-as|remove-private-as} ...",
	  UNSUPPORTED("a neighbour has no such setting") },

	{ .in = "neighbor-family" },
	{ "inherit peer-policy @inherited_policies <name:name> <preference:1-65535>",
	  "Take what is not set here from this template, lowest preference first" },
	{ "send-community [standard] =send_community", "Send standard communities" },
	{ "send-community extended =send_extended_community", "Send extended communities" },
	{ "send-community both =send_community =send_extended_community",
	  "Send both kinds of community", .is_alias = true },
	{ "route-reflector-client =reflector_client", "Reflect routes to and from the neighbour" },
	{ "{advertise-map|capability|default-originate route-map"
	  "|next-hop-third-party|unsuppress-map} ...",
	  UNSUPPORTED("a neighbour has no such setting") },

	{ .in = "exec" },
	{ "show bgp evi", "Show each VNI's route distinguisher and targets", .owner = "bgpd" },
	{ 0 },
};

static bool needs_daemon(const Weft__Config *config)
{
	return config->features && config->features->bgp;
}

const struct area bgp_area = {
	.title = "BGP",
	.commands = commands,
	.resolve = bgp_resolve_templates,
	.validate = bgp_validate,
	.daemon = "bgpd",
	.needs_daemon = needs_daemon,
};
