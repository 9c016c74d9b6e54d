/*
 * config/commands/bfd.c - BFD. Each protocol has its own command to ask for sessions.
 */
#include "config/command.h"

#define TIMERS	" <transmit_ms:10-30000> min_rx <receive_ms:10-30000> multiplier <multiplier:1-50>"
#define KEY_ID	"bfd authentication keyed-sha1 key-id @bfd @authentication <key_id:0-255>"
#define NO_ECHO "the echo function is never used"
#define NEIGHBORS(details) \
	"show bfd [ipv4|ipv6] neighbors [interface <port:interface>|dest-ip <address:ip>]" details

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature bfd @features =bfd", "Turn on BFD" },

	{ .in = "global port" },
	{ "bfd interval @bfd @timers" TIMERS,
	  "Set the least intervals, in milliseconds, and how many packets may be missed",
	  .feature = "bfd" },
	{ "bfd ipv4 interval @bfd @ipv4_timers" TIMERS, "Set them for IPv4 sessions",
	  .feature = "bfd" },
	{ "bfd ipv6 interval @bfd @ipv6_timers" TIMERS, "Set them for IPv6 sessions",
	  .feature = "bfd" },
	{ "no bfd [ipv4|ipv6] echo", IGNORED(NO_ECHO) },
	{ "bfd [ipv4|ipv6] {echo|echo-interface|echo-rx-interval} ...", UNSUPPORTED(NO_ECHO) },

	{ .in = "global" },
	{ "bfd multihop interval @bfd @multihop_timers" TIMERS, "Set them for multihop sessions",
	  .feature = "bfd" },
	{ "bfd slow-timer @bfd <slow_ms:1000-30000>",
	  "Set the interval of a session that is not up, in milliseconds", .feature = "bfd" },
	{ "bfd startup-timer ...", IGNORED("sessions start at once") },

	{ .in = "port" },
	{ KEY_ID " hex-key <hex_key:sha1-hex-key>", "Authenticate the sessions on this interface",
	  .feature = "bfd" },
	{ KEY_ID " key <hex_key:sha1-key>", "The same, with the key as text", .feature = "bfd",
	  .is_alias = true },
	{ "bfd {ipv4|ipv6} authentication [{key|hex-key} <key:secret>] ...",
	  UNSUPPORTED("one key serves both families; leave the family out") },
	{ "bfd {neighbor|optimize|per-link} ...",
	  UNSUPPORTED("a session is asked for by a protocol or a route, on a whole interface") },

	{ .in = "exec" },
	{ NEIGHBORS(""), "List the BFD sessions", .owner = "bfdd" },
	{ NEIGHBORS(" details"), "Show each session's timers, clients and counters",
	  .owner = "bfdd" },
	{ "show bfd statistics", "Count BFD's packets, and its drops by reason", .owner = "bfdd" },
	{ "clear bfd statistics", "Zero BFD's counters", .owner = "bfdd" },
	{ 0 },
};

static bool needs_daemon(const Weft__Config *config)
{
	return config->features && config->features->bfd;
}

const struct area bfd_area = {
	.title = "BFD",
	.commands = commands,
	.daemon = "bfdd",
	.needs_daemon = needs_daemon,
};
