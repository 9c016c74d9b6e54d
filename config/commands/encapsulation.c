/*
 * config/commands/encapsulation.c - the VLAN tags, VXLAN and NVGRE that an edge port takes.
 */
#include "config/rules/encapsulation.h"
#include "config/command.h"

static const struct command commands[] = {
	{ .in = "port" },
	{ "switchport tunnel destination @mappings <tunnel_destination:ip> vlan <tunnel_vlan:1-4094>",
	  "Exchange VXLAN and NVGRE with this host, from that VLAN's SVI" },
	{ "switchport vlan mapping @mappings @tags <id:1-4094> <vlan:1-4094>",
	  "On this trunk, let a tag stand for a VLAN" },
	{ "switchport vxlan mapping @mappings @vnis <id:1-16777215> <vlan:1-4094>",
	  "On this trunk, let the host's VNI stand for a VLAN" },
	{ "switchport nvgre mapping @mappings @vsids <id:4096-16777214> <vlan:1-4094>",
	  "On this trunk, let the host's virtual subnet stand for a VLAN" },
	{ "switchport vlan mapping enable", IGNORED("a mapping needs no enabling") },

	{ .in = "exec" },
	{ "show vlan mapping", "List the tags, VNIs and virtual subnets that stand for VLANs",
	  .owner = "fwdd" },
	{ 0 },
};

const struct area encapsulation_area = {
	.title = "Edge encapsulations",
	.commands = commands,
	.validate = encapsulation_validate,
};
