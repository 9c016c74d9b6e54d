/*
 * config/commands/forwarding.c - VLANs, MAC addresses, and the tables that hold them.
 */
#include "config/rules/forwarding.h"
#include "config/command.h"

#define MAC_FILTERS "[address <address:mac>] [interface <interface:interface>] [vlan <vlan:1-4094>]"

static const struct command commands[] = {
	{ .in = "global" },
	{ "mac address-table aging-time <mac_aging_seconds:0-918000>",
	  "Forget a silent MAC address after this many seconds; 0 for never" },
	{ "hardware profile {small =hardware_profile:HARDWARE_PROFILE_SMALL"
	  "|standard =hardware_profile:HARDWARE_PROFILE_STANDARD"
	  "|large =hardware_profile:HARDWARE_PROFILE_LARGE}",
	  "Choose how many entries the fast path's tables may hold" },
	{ "vlan @vlans <id:1-4094+>", "Create VLANs", .enters = "vlan", .prompt = "config-vlan" },

	{ .in = "vlan" },
	{ "name <name:text>", "Name the VLAN" },
	{ "vn-segment <vni:1-16777215>", "Extend the VLAN over VXLAN, as this VNI",
	  .feature = "vn_segment" },
	{ "state active", IGNORED("a VLAN is always active") },
	{ "no shutdown", IGNORED("a VLAN is always active") },
	{ "{shutdown|state suspend}", UNSUPPORTED("a VLAN cannot be suspended") },

	{ .in = "exec" },
	{ "show vlan [brief]", "List the VLANs and their ports", .owner = "fwdd" },
	{ "show mac address-table [dynamic|static] " MAC_FILTERS, "Show where each MAC address is",
	  .owner = "fwdd" },
	{ "show mac address-table count", "Count the MAC addresses", .owner = "fwdd" },
	{ "show forwarding tables", "Show the back end, and each table's use and capacity",
	  .owner = "fwdd" },
	{ "show forwarding drops", "Count dropped packets by reason", .owner = "fwdd" },
	{ "clear mac address-table dynamic " MAC_FILTERS, "Forget the learnt MAC addresses",
	  .owner = "fwdd" },
	{ 0 },
};

const struct area forwarding_area = {
	.title = "Forwarding",
	.commands = commands,
	.validate = forwarding_validate,
	.daemon = "fwdd",
};
