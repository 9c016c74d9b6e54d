/*
 * config/commands/endpoints.c - hosts, their addresses, and what a gateway tells them.
 */
#include "config/rules/endpoints.h"
#include "config/command.h"

#define PLACES	 "[interface <interface:interface>] [vlan <vlan:1-4094>]"
#define VRFS	 "[vrf {all|default|<vrf:vrf>}]"
#define FILTERS	 "[ip <ip:ip>] [mac <mac:mac>] " PLACES " " VRFS
#define TOPOLOGY "[all|evi <vlan:1-4094>]"

static const struct command commands[] = {
	{ .in = "global" },
	{ "mac address-table static @static_macs/2 <mac:mac> vlan <vlan:1-4094> "
	  "{interface <interface:port>|drop =drop}",
	  "Fix a MAC at a port, and advertise it as sticky; or discard what is sent to it" },
	{ "ip arp timeout @endpoints <ipv4_timeout_seconds:0-28800>",
	  "Forget a host's IPv4 address after so many seconds without an answer; 0 for never" },
	{ "ipv6 nd timeout @endpoints <ipv6_timeout_seconds:0-28800>",
	  "The same for an IPv6 address" },
	{ "l2rib dup-host-mac-detection @endpoints <mac_moves:2-1000> <mac_move_seconds:2-36000>",
	  "Take a MAC for a duplicate after so many moves in so many seconds" },
	{ "fabric forwarding dup-host-ip-addr-detection @endpoints <address_moves:2-1000> "
	  "<address_move_seconds:2-36000>",
	  "The same for an address that changes its MAC" },

	{ .in = "port svi subinterface" },
	{ "fabric forwarding limit-to-subnets @gateway =limit_to_subnets",
	  "Learn no address from outside the SVI's subnets" },
	{ "limit-to-subnets @gateway =limit_to_subnets",
	  "The same as fabric forwarding limit-to-subnets", .is_alias = true },
	{ "ip arp @gateway @ipv4_neighbors <address:ipv4> <mac:mac>", "Fix an address's MAC" },
	{ "ipv6 neighbor @gateway @ipv6_neighbors <address:ipv6> <mac:mac>",
	  "Fix an IPv6 address's MAC" },
	{ "ipv6 nd suppress-ra @gateway =suppress_advertisements",
	  "Send no router advertisements" },
	{ "ipv6 nd ra-interval @gateway <advertisement_seconds:4-1800>",
	  "Advertise at least this often, in seconds" },
	{ "ipv6 nd ra-lifetime @gateway <router_lifetime_seconds:0-9000>",
	  "Be the hosts' default router for this long; three intervals by default" },
	{ "ipv6 nd managed-config-flag @gateway =managed",
	  "Tell hosts to get addresses by DHCPv6" },
	{ "ipv6 nd other-config-flag @gateway =other_configuration",
	  "Tell hosts to get other settings by DHCPv6" },
	{ "ipv6 nd prefix default no-autoconfig @gateway =no_autoconfiguration",
	  "Tell hosts to make no addresses of their own" },

	{ .in = "nve" },
	{ "global suppress-arp @nve =global_suppress_arp",
	  "Suppress ARP and neighbour discovery in every VNI" },
	{ "suppress nd", IGNORED("suppress-arp covers neighbour discovery") },

	{ .in = "nve-member" },
	{ "suppress-arp =suppress_arp", "Answer ARP and neighbour discovery for known hosts" },
	{ "suppress-arp disable =suppress_arp:false", "Leave this VNI out of global suppress-arp" },
	{ "suppress-unknown-unicast =suppress_unknown_unicast",
	  "Flood frames for unknown MACs to local ports only" },

	{ .in = "exec" },
	{ "show endpoint [local|remote|duplicate] " FILTERS, "List the hosts and their addresses",
	  .owner = "fwdd" },
	{ "show endpoint statistics", "Count what the gateway has answered, asked and refused",
	  .owner = "fwdd" },
	{ "show l2route evpn mac " TOPOLOGY, "List the MACs of the VNIs, with sequence numbers",
	  .owner = "fwdd" },
	{ "show l2route evpn mac-ip " TOPOLOGY, "List the addresses of those MACs",
	  .owner = "fwdd" },
	{ "show ip arp [<ip:ipv4>] " PLACES " " VRFS, "List the IPv4 neighbours", .owner = "fwdd" },
	{ "show ipv6 neighbor [<ip:ipv6>] " PLACES " " VRFS, "List the IPv6 neighbours",
	  .owner = "fwdd" },
	{ "show ip arp suppression-cache [detail|local|remote] [vlan <vlan:1-4094>]",
	  "List the IPv4 addresses that the switch answers for", .owner = "fwdd" },
	{ "show ipv6 nd suppression-cache [detail|local|remote] [vlan <vlan:1-4094>]",
	  "List the IPv6 addresses that the switch answers for", .owner = "fwdd" },
	{ "clear endpoint [local|remote] " FILTERS, "Forget learnt hosts or, with ip, one address",
	  .owner = "fwdd" },
	{ "clear endpoint duplicate " FILTERS, "Let MACs and addresses that are held move again",
	  .owner = "fwdd" },
	{ "clear endpoint statistics", "Zero the gateway's counters", .owner = "fwdd" },
	{ "clear ip arp [<ip:ipv4>] " PLACES " " VRFS, "Forget the IPv4 addresses learnt on SVIs",
	  .owner = "fwdd" },
	{ "clear ipv6 neighbor [<ip:ipv6>] " PLACES " " VRFS,
	  "Forget the IPv6 addresses learnt on SVIs", .owner = "fwdd" },
	{ "clear ip arp suppression-cache [vlan <vlan:1-4094>]",
	  "Forget the IPv4 addresses learnt in VNIs with suppress-arp", .owner = "fwdd" },
	{ "clear ipv6 nd suppression-cache [vlan <vlan:1-4094>]", "The same for IPv6",
	  .owner = "fwdd" },
	{ 0 },
};

const struct area endpoints_area = {
	.title = "Endpoints",
	.commands = commands,
	.resolve = endpoints_resolve,
	.validate = endpoints_validate,
};
