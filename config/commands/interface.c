/*
 * config/commands/interface.c - ports and loopbacks.
 */
#include "config/rules/interface.h"
#include "config/command.h"
#include "config/engine/store.h"
#include "config/types/number.h"

static void edit_allowed_vlans(ProtobufCMessage *interface, const struct match *match)
{
	const field_descriptor *field = protobuf_c_message_descriptor_get_field_by_name(
		interface->descriptor, "allowed_vlans");
	const struct value *named = match_value(match, "allowed_vlans");
	struct arena arena = { 0 };
	struct value all = number_set_of_range(&arena, 1, 4094), vlans = all;

	if (field_count(interface, field) && named && !match_has_keyword(match, "except"))
		vlans = field_get(&arena, interface, field, 0);
	if (named && match_has_keyword(match, "add"))
		vlans = number_set_union(&arena, &vlans, named);
	else if (named)
		vlans = number_set_difference(&arena, &vlans, named);
	field_put(interface, field, &vlans);
	field_remove(interface, field, &all);
	arena_free(&arena);
}

static void reset_interfaces(ProtobufCMessage *config, const struct match *match)
{
	message_vector found = { 0 };

	store_find_block(config, match, &found);
	VECTOR_FOR_EACH(interface, &found)
		for (size_t i = 1; i < (*interface)->descriptor->n_fields; i++)
			field_clear(*interface, &(*interface)->descriptor->fields[i]);
	VECTOR_FREE(&found);
}

static const struct command commands[] = {
	{ .in = "global" },
	{ "interface @interfaces <name:port+>", "Configure ports", .enters = "port",
	  .prompt = "config-if" },
	{ "interface @interfaces <name:loopback+>", "Create loopbacks", .enters = "loopback",
	  .prompt = "config-if" },
	{ "default interface @interfaces <name:interface+>",
	  "Remove every command of these interfaces", .apply = reset_interfaces },

	{ .in = "port loopback nve svi subinterface" },
	{ "description <description:text>", "Describe the interface" },
	{ "shutdown =shutdown", "Take the interface down" },

	{ .in = "port" },
	{ "switchport =switchport", "Bridge on this port, as it does until it has an IP command" },
	{ "no switchport =switchport:false", "Route on this port, and drop its VLAN settings",
	  .clears = "mode access_vlan native_vlan allowed_vlans mappings" },
	{ "switchport mode {access =mode:ACCESS|trunk =mode:TRUNK}",
	  "Carry one VLAN untagged, or many with tags" },
	{ "switchport access vlan <access_vlan:1-4094>", "Set an access port's VLAN" },
	{ "switchport trunk native vlan <native_vlan:1-4094>", "Set a trunk's untagged VLAN" },
	{ "switchport trunk allowed vlan <allowed_vlans:set:1-4094>",
	  "Limit a trunk to these VLANs, or to none" },
	{ "switchport trunk allowed vlan {all|{add|remove|except} <allowed_vlans:set:1-4094>}",
	  "Change a trunk's VLANs", .apply = edit_allowed_vlans },

	{ .in = "port svi subinterface" },
	{ "mtu <mtu:576-9216>", "Set the largest packet, in bytes" },

	{ .in = "port" },
	{ "medium p2p =medium_p2p", "Treat the link as point-to-point" },
	{ "ip unnumbered <ip_unnumbered:loopback>", "Borrow a loopback's address" },

	{ .in = "port loopback svi subinterface" },
	{ "ip address <ip_address:prefix> [tag <ip_address_tag:0-4294967295>]",
	  "Set the IPv4 address, and a tag for its connected route" },
	{ "ip address <secondary_addresses:prefix> secondary", "Add a further IPv4 address" },
	{ "ip address <address:prefix> [secondary] {tag|route-preference} ...",
	  UNSUPPORTED("only the first address takes a tag, and none a preference") },
	{ "ip address dhcp", UNSUPPORTED("there is no DHCP client") },
	{ "ipv6 address <ipv6_addresses:ipv6-prefix>", "Add an IPv6 address" },
	{ "ipv6 address use-link-local-only =ipv6_link_local_only",
	  "Route IPv6 with no address but the link-local one" },
	{ "ipv6 address <address:ipv6-prefix> {eui64|anycast|tag|route-preference} ...",
	  UNSUPPORTED("an IPv6 address takes no options") },
	{ "ipv6 {link-local|nd} ...",
	  UNSUPPORTED("the link-local address comes from the MAC, and ND has no such setting") },

	{ .in = "exec" },
	{ "show interface [<interface:interface>]", "Show interfaces in full, with their counters",
	  .owner = "fwdd" },
	{ "show interface [<interface:interface>] counters",
	  "List what each port has received and sent", .owner = "fwdd" },
	{ "show interface [<interface:interface>] status", "The same as show interface brief",
	  .owner = "fwdd", .operation = "show interface brief" },
	{ "show interface [<interface:interface>] brief", "List the interfaces and their state",
	  .owner = "fwdd" },
	{ 0 },
};

const struct area interface_area = {
	.title = "Interfaces",
	.commands = commands,
	.validate = interface_validate,
};
