/*
 * config/commands/route.c - static routes, and the routing table.
 */
#include "config/rules/route.h"
#include "config/command.h"

#define ROUTE_OPTIONS "[name <name:word>] [tag <tag:0-4294967295>] [<distance:1-255>]"
#define SOURCES	      "direct|local|static|isis|bgp|kernel|hmm"

static const struct command commands[] = {
	{ .in = "global vrf" },
	{ "ip route @ipv4_routes/4 <prefix:network> "
	  "{Null0 =discard|null 0 =discard|<interface:link> [<next_hop:ipv4>]|<next_hop:ipv4>} " ROUTE_OPTIONS,
	  "Add a static route; the last number is its distance" },
	{ "ipv6 route @ipv6_routes/4 <prefix:ipv6-network> "
	  "{Null0 =discard|null 0 =discard|<interface:link> [<next_hop:ipv6>]|<next_hop:ipv6>} " ROUTE_OPTIONS,
	  "Add a static IPv6 route; the last number is its distance" },
	{ "ip route <prefix:network> [<interface:link>] <next_hop:ipv4> {track|vrf} ...",
	  UNSUPPORTED("a static route follows no tracked object, and leaks only by an interface") },

	{ .in = "global" },
	{ "ip route static bfd @ipv4_route_bfd/2 <interface:port> <next_hop:ipv4>",
	  "Withdraw the static routes through this neighbour when BFD loses it", .feature = "bfd" },
	{ "ip route static bfd @ipv4_route_bfd/2 <next_hop:ipv4> source <source:ipv4>",
	  "The same for a next hop that is several hops away", .feature = "bfd" },
	{ "ipv6 route static bfd @ipv6_route_bfd/2 <interface:port> <next_hop:ipv6>",
	  "Withdraw the static routes through this neighbour when BFD loses it", .feature = "bfd" },
	{ "ipv6 route static bfd @ipv6_route_bfd/2 <next_hop:ipv6> source <source:ipv6>",
	  "The same for a next hop that is several hops away", .feature = "bfd" },

	{ .in = "exec" },
	{ "show ip route [<address:ipv4>|<prefix:network>] [" SOURCES "] [vrf <vrf:name>]",
	  "Show the IPv4 routes, or those for an address or a prefix", .owner = "fwdd" },
	{ "show ipv6 route [<address:ipv6>|<prefix:ipv6-network>] [" SOURCES "] [vrf <vrf:name>]",
	  "Show the IPv6 routes, or those for an address or a prefix", .owner = "fwdd" },
	{ 0 },
};

const struct area route_area = {
	.title = "Routes",
	.commands = commands,
	.validate = route_validate,
};
