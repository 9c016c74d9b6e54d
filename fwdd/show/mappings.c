/*
 * fwdd/show/mappings.c - show vlan mapping.
 */
#include "fwdd/show/show.h"

static char *state_of(const struct forwarding *core, const struct port *port,
		      const struct mapping *mapping)
{
	if (!port->up)
		return "port-down";
	if (!port->vlans.trunk || !port_carries(&port->vlans, mapping->vlan))
		return "not-carried";
	if (is_tunnel_label(mapping->label) &&
	    !tables_find(core->tables, TABLE_EDGE, &port->number))
		return "no-tunnel";
	return "up";
}

static Weft__ShowVlanMappings__Mapping *build_row(struct arena *arena,
						  const struct forwarding *core,
						  const struct port *port,
						  const struct mapping *mapping)
{
	Weft__ShowVlanMappings__Mapping *row =
		message_new(arena, &weft__show_vlan_mappings__mapping__descriptor);
	const struct vni *vni = core->bridge.vlans[mapping->vlan].vni;
	struct ip_address host = ip_from_field(port->config->mappings->tunnel_destination);

	row->interface = arena_string(arena, port->name.text);
	row->encapsulation = "vlan";
	if (is_tunnel_label(mapping->label)) {
		row->encapsulation = mapping->label & LABEL_NVGRE ? "nvgre" : "vxlan";
		row->host = arena_string(arena, host.family ? ip_format(&host).text : "");
	}
	row->id = mapping->label & LABEL_ID_MASK;
	row->vlan = mapping->vlan;
	row->fabric_vni = vni ? vni->number : 0;
	row->state = state_of(core, port, mapping);
	return row;
}

/* A part is one port's, and the state is the index of the next. */
const ProtobufCMessage *build_mappings(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	Weft__ShowVlanMappings *result =
		message_new(run->arena, &weft__show_vlan_mappings__descriptor);
	size_t *next = run->state;

	while (*next < core->ports.all.count && result->n_mappings == 0) {
		const struct port *port = core->ports.all.items[(*next)++];
		mapping_list mappings = configured_mappings(port->config->mappings);

		VECTOR_FOR_EACH(mapping, &mappings)
			MESSAGE_APPEND(run->arena, result, mappings,
				       build_row(run->arena, core, port, mapping));
		VECTOR_FREE(&mappings);
	}
	run->more = *next < core->ports.all.count;
	return &result->base;
}

void print_mappings(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowVlanMappings *result = part;

	if (!previous)
		text_append(
			out,
			"Interface        Type   ID        VLAN  Fabric VNI  State        Host\n");
	for (size_t i = 0; i < result->n_mappings; i++) {
		const Weft__ShowVlanMappings__Mapping *row = result->mappings[i];

		text_printf(out, "%-16s %-6s %-9u %-5u ", row->interface, row->encapsulation,
			    row->id, row->vlan);
		if (row->fabric_vni)
			text_printf(out, "%-11u ", row->fabric_vni);
		else
			text_printf(out, "%-11s ", "-");
		text_printf(out, "%-12s %s\n", row->state, row->host[0] ? row->host : "-");
	}
}
