/*
 * fwdd/show/interfaces.c - show interface brief, and show vlan.
 */
#include "fwdd/show/show.h"

#include <stdio.h>
#include <string.h>

typedef Weft__ShowInterfaces__Interface interface_row;

char *port_down_reason(const struct port *port)
{
	if (port->trouble == TROUBLE_NO_DEVICE)
		return "No such device";
	if (port->trouble)
		return "Device unusable";
	if (port->config->shutdown)
		return "Administratively down";
	return port->up ? "" : "Link not connected";
}

static void add_addresses(struct arena *arena, const prefix_list *addresses, interface_row *row)
{
	VECTOR_FOR_EACH(address, addresses)
		MESSAGE_APPEND(arena, row, addresses,
			       arena_string(arena, prefix_format(address).text));
}

static void describe_port(struct arena *arena, const struct port *port, interface_row *row)
{
	const Weft__InterfaceConfig *config = port->config;
	bool trunk = config->mode == WEFT__INTERFACE_CONFIG__MODE__TRUNK;

	if (port->routed || port->tenant) {
		row->mode = port->loopback ? "loopback" : "routed";
	} else if (port->core) {
		row->mode = "f-path";
	} else {
		row->mode = trunk ? "trunk" : "access";
		row->vlan = trunk ? config->native_vlan : config->access_vlan;
	}
	row->device = arena_string(arena, interface_device(config->name).text);
	row->up = port->up;
	row->reason = port_down_reason(port);
	row->speed_mbps = port->speed_mbps;
	row->mtu = port->mtu;
	if (mac_is_unicast(&port->mac))
		row->mac = arena_string(arena, mac_format(&port->mac).text);
	add_addresses(arena, &port->addresses, row);
}

/* For a tenant's port, this adds to what the port has said. */
static void describe_link(struct arena *arena, const struct link *link, interface_row *row)
{
	row->mode = link->kind == INTERFACE_LOOPBACK ? "loopback" : "routed";
	if (link->kind == INTERFACE_SVI)
		row->mode = "svi";
	row->vlan = link->kind == INTERFACE_SVI ? link->domain : link->config->encapsulation;
	row->up = link->up;
	if (!row->reason[0])
		row->reason = (char *)link->down_reason ?: "";
	row->mtu = row->mtu ?: link->mtu;
	if (mac_is_unicast(&link->mac))
		row->mac = arena_string(arena, mac_format(&link->mac).text);
	add_addresses(arena, &link->addresses, row);
}

static void describe_nve(struct arena *arena, const struct forwarding *core,
			 const Weft__InterfaceConfig *config, interface_row *row)
{
	struct ip_prefix source = prefix_of_host(&core->overlay.source);

	row->mode = "nve";
	row->up = source.address.family != IP_NONE;
	if (row->up)
		MESSAGE_APPEND(arena, row, addresses,
			       arena_string(arena, prefix_format(&source).text));
	else
		row->reason = config->shutdown ? "Administratively down" : "No source address";
}

const ProtobufCMessage *build_interfaces(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	const char *wanted = operation_argument(run, "interface");
	struct arena *arena = run->arena;
	Weft__ShowInterfaces *result = message_new(arena, &weft__show_interfaces__descriptor);

	for (size_t i = 0; i < core->config->n_interfaces; i++) {
		const Weft__InterfaceConfig *config = core->config->interfaces[i];

		if (wanted && strcmp(config->name, wanted) != 0)
			continue;

		const struct port *port = port_named(&core->ports, config->name);
		const struct link *link = link_named(&core->links, config->name);
		interface_row *row =
			message_new(arena, &weft__show_interfaces__interface__descriptor);

		if (port)
			describe_port(arena, port, row);
		if (link)
			describe_link(arena, link, row);
		else if (interface_kind(config->name) == INTERFACE_NVE)
			describe_nve(arena, core, config, row);
		else if (!port)
			continue;
		row->name = arena_string(arena, config->name);
		row->description = arena_string(arena, config->description ?: "");
		row->shutdown = config->shutdown;
		MESSAGE_APPEND(arena, result, interfaces, row);
	}
	if (wanted && result->n_interfaces == 0)
		return operation_fail(run, "%s is not configured", wanted);
	return &result->base;
}

struct cell {
	char text[16];
};

static struct cell number_cell(uint32_t number, const char *unit)
{
	struct cell cell = { "--" };

	if (number)
		snprintf(cell.text, sizeof(cell.text), "%u%s", number, unit);
	return cell;
}

void print_interfaces(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowInterfaces *result = part;

	text_append(
		out,
		"Interface    VLAN Mode     Status Reason                Speed MTU   Address\n"
		"------------ ---- -------- ------ --------------------- ----- ----- -------\n");
	for (size_t i = 0; i < result->n_interfaces; i++) {
		const interface_row *row = result->interfaces[i];
		struct cell speed = row->speed_mbps % 1000
					    ? number_cell(row->speed_mbps, "M")
					    : number_cell(row->speed_mbps / 1000, "G");

		text_printf(out, "%-12s %-4s %-8s %-6s %-21s %-5s %-5s %s\n",
			    interface_short_name(row->name).text, number_cell(row->vlan, "").text,
			    row->mode, row->up ? "up" : "down", row->up ? "none" : row->reason,
			    speed.text, number_cell(row->mtu, "").text,
			    row->n_addresses ? row->addresses[0] : "--");
	}
}

static void add_vlan(struct arena *arena, const struct forwarding *core, Weft__ShowVlans *result,
		     const Weft__VlanConfig *config)
{
	Weft__ShowVlans__Vlan *row = message_new(arena, &weft__show_vlans__vlan__descriptor);

	row->id = config->id;
	row->vni = config->vni;
	if (config->name)
		row->name = arena_string(arena, config->name);
	else
		row->name = row->id == DEFAULT_VLAN ? "default"
						    : arena_printf(arena, "VLAN%04u", row->id);
	VECTOR_FOR_EACH(port, &core->ports.all)
		if (port_carries(&(*port)->vlans, row->id))
			MESSAGE_APPEND(arena, row, ports, arena_string(arena, (*port)->name.text));
	MESSAGE_APPEND(arena, result, vlans, row);
}

const ProtobufCMessage *build_vlans(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	const Weft__Config *config = core->config;
	Weft__ShowVlans *result = message_new(run->arena, &weft__show_vlans__descriptor);

	if (config->n_vlans == 0 || config->vlans[0]->id != DEFAULT_VLAN)
		add_vlan(run->arena, core, result, &(Weft__VlanConfig){ .id = DEFAULT_VLAN });
	for (size_t i = 0; i < config->n_vlans; i++)
		add_vlan(run->arena, core, result, config->vlans[i]);
	return &result->base;
}

void print_vlans(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowVlans *result = part;

	text_append(out, "VLAN Name                             Status    Ports\n"
			 "---- -------------------------------- --------- -----\n");
	for (size_t i = 0; i < result->n_vlans; i++) {
		const Weft__ShowVlans__Vlan *row = result->vlans[i];

		text_printf(out, "%-4u %-32s active", row->id, row->name);
		for (size_t at = 0; at < row->n_ports; at++)
			text_printf(out, "%s%s", at ? ", " : "    ",
				    interface_short_name(row->ports[at]).text);
		text_append(out, "\n");
	}
}
