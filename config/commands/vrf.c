/*
 * config/commands/vrf.c - tenants: VRFs, and the interfaces that route for them.
 */
#include "config/rules/vrf.h"
#include "config/command.h"

#define TARGET_ROWS(field, word, where)                                                        \
	{ "route-target import @" field " auto" word " =import_auto",                          \
	  "Take in routes with the target ASN:VNI, " where },                                  \
		{ "route-target import @" field " <import_targets:target>" word,               \
		  "Take in routes with this target, " where },                                 \
		{ "route-target export @" field " auto" word " =export_auto",                  \
		  "Offer routes with the target ASN:VNI, " where },                            \
		{ "route-target export @" field " <export_targets:target>" word,               \
		  "Offer routes with this target, " where },                                   \
		{ "route-target both @" field " auto" word " =import_auto =export_auto",       \
		  "Import and export ASN:VNI, " where, .is_alias = true },                     \
	{                                                                                      \
		"route-target both @" field " <import_targets:target> =export_targets:$" word, \
			"Import and export this target, " where, .is_alias = true              \
	}

static const struct command commands[] = {
	{ .in = "global" },
	{ "feature interface-vlan @features =interface_vlan", "Let VLANs have routed interfaces" },
	{ "feature fabric forwarding @features =fabric_forwarding", "Turn on the anycast gateway" },
	{ "fabric forwarding anycast-gateway-mac <anycast_gateway_mac:mac>",
	  "Set the MAC that the anycast gateway has on every leaf",
	  .feature = "fabric_forwarding" },
	{ "vrf context @vrfs <name:vrf>", "Create a tenant's routing table", .enters = "vrf",
	  .prompt = "config-vrf" },
	{ "interface @interfaces <name:svi+>", "Route for VLANs", .enters = "svi",
	  .prompt = "config-if", .feature = "interface_vlan" },
	{ "interface @interfaces <name:subinterface+>", "Route for one VLAN tag of a routed port",
	  .enters = "subinterface", .prompt = "config-subif" },

	{ .in = "vrf" },
	{ "description <description:text>", "Describe the VRF" },
	{ "shutdown =shutdown", "Take all of the VRF's interfaces down" },
	{ "vni <vni:1-16777215> [l3 =vni_l3]",
	  "Route between VTEPs in this VNI; with l3 it needs no VLAN" },
	{ "rd {auto =rd_auto|<rd:rd>}", "Set the route distinguisher" },
	{ "address-family ipv4 unicast @ipv4", "Choose how IPv4 routes are shared",
	  .enters = "vrf-family", .prompt = "config-vrf-af" },
	{ "address-family ipv6 unicast @ipv6", "Choose how IPv6 routes are shared",
	  .enters = "vrf-family" },

	{ .in = "vrf-family" },
	TARGET_ROWS("local", "", "among this switch's VRFs"),
	TARGET_ROWS("evpn", " evpn", "in EVPN"),
	TARGET_ROWS("mvpn", " mvpn", "in MVPN"),
	{ "import map <import_map:name>", "Filter the routes that targets bring in" },
	{ "export map <export_map:name>", "Filter and change the routes that are offered" },
	{ "{import|export} vrf ...", UNSUPPORTED("routes leak only between tenants, by targets") },

	{ .in = "port loopback svi subinterface" },
	{ "vrf member <vrf:vrf>", "Route in this VRF" },
	{ "vrf member management", UNSUPPORTED("Linux manages the management port") },

	{ .in = "svi" },
	{ "fabric forwarding mode anycast-gateway =anycast_gateway",
	  "Share this gateway's addresses and MAC with the other leaves",
	  .feature = "fabric_forwarding" },
	{ "ip forward =ip_forward", "Route without an address, as the VLAN of an L3 VNI does" },
	{ "ipv6 forward =ipv6_forward", "The same as ip forward" },
	{ "mac-address <mac:mac>", "Use this MAC in place of the switch's" },
	{ "no autostate", IGNORED("an SVI is up for as long as its VLAN exists") },

	{ .in = "subinterface" },
	{ "encapsulation dot1q <encapsulation:1-4094>", "Set the VLAN tag" },

	{ .in = "exec" },
	{ "show vrf [<vrf:name>] [detail]", "List the VRFs", .owner = "fwdd" },
	{ "show ip interface [brief|<interface:interface>] [vrf <vrf:name>]",
	  "Show the interfaces that route IPv4, in one VRF or in all", .owner = "fwdd" },
	{ "show ipv6 interface [brief|<interface:interface>] [vrf <vrf:name>]",
	  "Show the interfaces that route IPv6, in one VRF or in all", .owner = "fwdd" },
	{ 0 },
};

const struct area vrf_area = {
	.title = "Tenants",
	.commands = commands,
	.validate = vrf_validate,
};
