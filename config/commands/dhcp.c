/*
 * config/commands/dhcp.c - the relay of DHCP and DHCPv6.
 */
#include "config/rules/dhcp.h"
#include "config/command.h"

#define FEATURE .feature = "dhcp"

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature dhcp @features =dhcp", "Turn on the DHCP relay" },
	{ "service dhcp", IGNORED("feature dhcp turns the relay on") },
	{ "no ip dhcp relay @ipv4_dhcp =relay:false", "Relay no DHCP", FEATURE },
	{ "ip dhcp relay information option @ipv4_dhcp =information_option",
	  "Name the client's VLAN and this switch in option 82", FEATURE },
	{ "ip dhcp relay information option vpn @ipv4_dhcp =vpn_option",
	  "Name the client's VRF and subnet too, and have renewals come by the relay", FEATURE },
	{ "ip dhcp relay source-interface @ipv4_dhcp <source_interface:interface>",
	  "Have servers reply to this interface's address", FEATURE },
	{ "no ipv6 dhcp relay @ipv6_dhcp =relay:false", "Relay no DHCPv6", FEATURE },
	{ "ipv6 dhcp relay option vpn @ipv6_dhcp =vpn_option", "Name the client's VRF", FEATURE },
	{ "ipv6 dhcp relay source-interface @ipv6_dhcp <source_interface:interface>",
	  "Have DHCPv6 servers reply to this interface's address", FEATURE },

	{ .in = "svi" },
	{ "ip dhcp relay address @gateway @ipv4_relay @servers/2 <address:ipv4> [use-vrf <vrf:vrf>]",
	  "Relay DHCP to this server", FEATURE },
	{ "ip dhcp relay source-interface @gateway @ipv4_relay <source_interface:interface>",
	  "Have this SVI's servers reply to this interface's address", FEATURE },
	{ "ipv6 dhcp relay address @gateway @ipv6_relay @servers/2 <address:ipv6> "
	  "[use-vrf <vrf:vrf>]",
	  "Relay DHCPv6 to this server", FEATURE },
	{ "ipv6 dhcp relay source-interface @gateway @ipv6_relay <source_interface:interface>",
	  "Have this SVI's DHCPv6 servers reply to this interface's address", FEATURE },
	{ "{ip|ipv6} dhcp relay address <address:ip> use-vrf {default|management}",
	  UNSUPPORTED("a DHCP server must be in the SVI's VRF or in a tenant's") },

	{ .in = "exec" },
	{ "show ip dhcp relay statistics", "Count relayed and refused DHCP and DHCPv6 messages",
	  .owner = "fwdd" },
	{ "clear ip dhcp relay statistics", "Zero those counts", .owner = "fwdd" },
	{ 0 },
};

const struct area dhcp_area = {
	.title = "DHCP relay",
	.commands = commands,
	.validate = dhcp_validate,
};
