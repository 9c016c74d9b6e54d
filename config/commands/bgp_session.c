/*
 * config/commands/bgp_session.c - how BGP's sessions are made, guarded and restarted.
 */
#include "config/rules/bgp_session.h"
#include "config/command.h"

/* clang-format off */
#define IN_VRF " [vrf <vrf:name>]"

#define SHOW(words, family, vrf)                                                                \
	{ words " summary" vrf, "List the family's neighbours", .owner = "bgpd",                \
	  .operation = "show bgp " family " summary" },                                         \
	{ words " neighbors [<neighbor:ip>|<neighbor:interface>]" vrf,                          \
	  "Show each session, its last reset and the routes that it rejected", .owner = "bgpd", \
	  .operation = "show bgp " family " neighbors" }

#define CLEAR(words)                                                                            \
	{ words " {*|<neighbor:ip>|<neighbor:interface>|<as_number:asn>} [soft [in|out]]" IN_VRF, \
	  "Reset sessions; with soft, only exchange their routes again", .owner = "bgpd",       \
	  .operation = "clear bgp" }
/* clang-format on */

static const struct command commands[] = {
	{ .in = "bgp bgp-vrf" },
	{ "shutdown =shutdown", "Keep every session down" },
	{ "timers bgp <keepalive_seconds:0-3600> <hold_seconds:0-3600>",
	  "Set the timers of neighbours that have none of their own" },
	{ "no graceful-restart =graceful_restart:false",
	  "Keep no routes through a restart, on either side" },
	{ "graceful-restart restart-time <restart_seconds:1-3600>",
	  "Set how long neighbours keep our routes until the session is back" },
	{ "graceful-restart stalepath-time <stale_seconds:1-3600>",
	  "Set how long we then keep a neighbour's routes until it sends them again" },
	{ "graceful-restart-helper =restart_helper",
	  "Keep a restarting neighbour's routes even with `no graceful-restart`" },
	{ "graceful-shutdown activate =graceful_shutdown",
	  "Make every path through this switch a last resort" },
	{ "no graceful-shutdown aware =heeds_graceful_shutdown:false",
	  "Disregard the community with which others do that" },
	{ "neighbor @range_neighbors <range:network> @settings", "Accept sessions from this range",
	  .enters = "neighbor" },
	{ "neighbor @range_neighbors <range:ipv6-network> @settings",
	  "Accept sessions from this IPv6 range", .enters = "neighbor" },
	{ "neighbor @range_neighbors <range:network> @settings remote-as <remote_as:asn>",
	  "Accept sessions from this range, in this AS", .enters = "neighbor", .is_alias = true },
	{ "neighbor {<range:network>|<range:ipv6-network>} remote-as route-map <name:word>",
	  UNSUPPORTED("a range has one AS, or \"remote-as external\""), .enters = "neighbor" },

	{ .in = "bgp" },
	{ "timers bestpath-limit <convergence_seconds:1-3600>",
	  "Set how long a starting BGP waits for its neighbours' routes" },
	{ "neighbor @port_neighbors <interface:port> @settings",
	  "Peer with the router on this port, by its IPv6 link-local address",
	  .enters = "neighbor" },

	{ .in = "bgp-vrf" },
	{ "neighbor <interface:port>", UNSUPPORTED("a tenant's neighbour needs an address"),
	  .enters = "neighbor" },

	{ .in = "bgp-evpn bgp-ipv4 bgp-ipv6 bgp-vrf-ipv4 bgp-vrf-ipv6" },
	{ "additional-paths send @add_path =sends", "Offer to send every usable path to a route" },
	{ "additional-paths receive @add_path =receives",
	  "Offer to take several paths to a route" },
	{ "additional-paths selection route-map <name:word>",
	  IGNORED("every usable path is sent") },

	{ .in = "neighbor" },
	{ "address-family ipv4 rt-filter =constrains_targets",
	  "Exchange only the EVPN routes whose targets the other side wants" },

	{ .in = "neighbor peer-session" },
	{ "graceful-shutdown activate =graceful_shutdown",
	  "Make the paths over this session a last resort" },
	{ "ebgp-multihop <external_hops:2-255>", "Reach an external neighbour across routers" },
	{ "ttl-security hops <secure_hops:1-254>", "Take segments only from this near" },
	{ "password 7 <password_type_7:type-7>",
	  "Sign segments with TCP-MD5, with the password as it is shown" },
	{ "password [0] <password_type_7:clear-key>", "Sign segments with TCP-MD5",
	  .is_alias = true },
	{ "password {3|6} <password:secret>",
	  UNSUPPORTED(
		  "only NX-OS can read this form; enter the password again as \"password 0 SECRET\"") },
	{ "transport connection-mode passive =passive", "Wait for the neighbour to call" },
	{ "maximum-peers <peer_limit:1-1000>", "Limit the sessions from a range" },
	{ "bfd =bfd [singlehop =bfd_multihop:false|multihop =bfd_multihop]",
	  "End the session when BFD fails", .feature = "bfd" },
	{ "disable-connected-check", IGNORED("a neighbour one hop away may have any address") },

	{ .in = "neighbor-family" },
	{ "maximum-prefix <prefix_limit:1-4294967295> [<prefix_warning_percent:1-100>]"
	  " [restart <prefix_restart_minutes:1-65535>|warning-only =prefix_warning_only]",
	  "End the session if it brings more routes" },
	{ "capability additional-paths {send =sends_paths|send disable =sends_paths:false}",
	  "Offer to send every usable path to a route, or not" },
	{ "capability additional-paths {receive =receives_paths|receive disable =receives_paths:false}",
	  "Offer to take several paths to a route, or not" },

	{ .in = "exec" },
	SHOW("show bgp l2vpn evpn", "l2vpn evpn", ""),
	SHOW("show bgp ipv4 mvpn", "ipv4 mvpn", ""),
	SHOW("show bgp ipv6 mvpn", "ipv6 mvpn", ""),
	SHOW("show bgp" IN_VRF " ipv4 unicast", "ipv4 unicast", IN_VRF),
	SHOW("show ip bgp" IN_VRF, "ipv4 unicast", IN_VRF),
	SHOW("show bgp" IN_VRF " ipv6 unicast", "ipv6 unicast", IN_VRF),
	SHOW("show ipv6 bgp" IN_VRF, "ipv6 unicast", IN_VRF),
	CLEAR("clear bgp" IN_VRF " {all|l2vpn evpn|{ipv4|ipv6} {unicast|mvpn}}"),
	CLEAR("clear ip bgp" IN_VRF),
	{ 0 },
};

const struct area bgp_session_area = {
	.title = "BGP sessions",
	.commands = commands,
	.validate = bgp_validate_sessions,
};
