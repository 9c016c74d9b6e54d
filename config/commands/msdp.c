/*
 * config/commands/msdp.c - MSDP. As on NX-OS, each of a peer's lines names it again.
 */
#include "config/command.h"

#define PEER   " @msdp @peers <address:ipv4>"
#define IN_VRF " [vrf <vrf:word>]"

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature msdp @features =msdp", "Turn on MSDP" },

	{ .in = "global vrf" },
	{ "ip msdp originator-id @msdp <originator:interface>",
	  "Give this interface's address as the RP of our sources", .feature = "msdp" },
	{ "ip msdp reconnect-interval @msdp <reconnect_seconds:1-60>",
	  "Set the seconds between calls to a peer", .feature = "msdp" },
	{ "ip msdp peer" PEER
	  " connect-source <connect_source:interface> [remote-as <remote_as:1-4294967295>]",
	  "Share active sources with this router; the AS is only shown", .feature = "msdp" },
	{ "ip msdp description" PEER " <description:text>", "Describe a peer", .feature = "msdp" },
	{ "ip msdp mesh-group" PEER " <mesh_group:name>",
	  "Count a peer among routers that all peer with each other", .feature = "msdp" },
	{ "ip msdp keepalive" PEER " <keepalive_seconds:1-60> <hold_seconds:2-90>",
	  "Set the seconds between keepalives, and after which a silent peer is given up",
	  .feature = "msdp" },
	{ "ip msdp sa-policy" PEER " <inbound_map:name> in",
	  "Accept only the sources that this route map permits", .feature = "msdp" },
	{ "ip msdp sa-policy" PEER " <outbound_map:name> out",
	  "Announce only the sources that this route map permits", .feature = "msdp" },
	{ "ip msdp sa-limit" PEER " <source_limit:0-65536>",
	  "Accept at most so many sources from a peer", .feature = "msdp" },
	{ "ip msdp shutdown" PEER " =shutdown", "Hold no session with a peer", .feature = "msdp" },
	{ "ip msdp password <address:ipv4> <key:secret> ...",
	  UNSUPPORTED("sessions are not signed") },
	{ "ip msdp {flush-routes|group-limit|redistribute|sa-interval} ...",
	  UNSUPPORTED("MSDP has no such option") },
	{ "ip msdp event-history ...", IGNORED("events go to the log") },

	{ .in = "exec" },
	{ "show ip msdp summary" IN_VRF, "List the MSDP peers", .owner = "pimd" },
	{ "show ip msdp sa-cache" IN_VRF, "List the active sources that MSDP knows of",
	  .owner = "pimd" },
	{ "clear ip msdp peer <address:ipv4>" IN_VRF,
	  "End a peer's session, which then begins again", .owner = "pimd" },
	{ 0 },
};

const struct area msdp_area = { .title = "MSDP", .commands = commands };
