/*
 * fwdd/resolve/mappings.c - the labels by which a trunk's VLANs go, and the tunnels to its host.
 */
#include "fwdd/resolve/resolve.h"

static int compare_mappings(const void *left, const void *right)
{
	return COMPARE(((const struct mapping *)left)->vlan, ((const struct mapping *)right)->vlan);
}

static void add_mappings(mapping_list *list, uint32_t kind,
			 Weft__EncapsulationConfig__Mapping *const *mappings, size_t count)
{
	for (size_t i = 0; i < count; i++)
		VECTOR_APPEND(list, (struct mapping){ mappings[i]->vlan, kind | mappings[i]->id });
}

mapping_list configured_mappings(const Weft__EncapsulationConfig *config)
{
	mapping_list list = { 0 };

	if (!config)
		return list;
	add_mappings(&list, 0, config->tags, config->n_tags);
	add_mappings(&list, LABEL_VXLAN, config->vnis, config->n_vnis);
	add_mappings(&list, LABEL_NVGRE, config->vsids, config->n_vsids);
	VECTOR_SORT(&list, compare_mappings);
	return list;
}

uint32_t mapped_label(const struct port_vlans *vlans, uint16_t vlan)
{
	const struct mapping *found = NULL;

	if (vlans->mappings.count > 0)
		found = bsearch(&(struct mapping){ .vlan = vlan }, vlans->mappings.items,
				vlans->mappings.count, sizeof(*found), compare_mappings);
	return found ? found->label : 0;
}

/* A VLAN whose own tag stands for another is left out, unless it is mapped too. */
void choose_mappings(struct port_vlans *vlans, const Weft__EncapsulationConfig *config)
{
	vlans->mappings = configured_mappings(config);
	VECTOR_FOR_EACH(mapping, &vlans->mappings)
		if (mapping->label < VLAN_LIMIT && !mapped_label(vlans, mapping->label))
			vlans->bits[mapping->label / 64] &= ~(UINT64_C(1) << mapping->label % 64);
}

/* Our end is the address of the tunnels' SVI, which must be up. */
static bool find_ends(const struct forwarding *core, const struct port *port,
		      struct edge_entry *entry)
{
	const Weft__EncapsulationConfig *config = port->config ? port->config->mappings : NULL;

	if (!config || !port->vlans.trunk || !port_carries(&port->vlans, config->tunnel_vlan))
		return false;

	const struct link *link = link_of_domain(&core->links, config->tunnel_vlan);
	struct ip_address host = ip_from_field(config->tunnel_destination);
	struct ip_address own = link ? link_address_toward(link, &host) : (struct ip_address){ 0 };

	*entry = (struct edge_entry){ config->tunnel_vlan, table_address_from_ip(&own),
				      table_address_from_ip(&host) };
	return own.family != IP_NONE;
}

static void resolve_edge_tunnel(struct forwarding *core, const struct port *port)
{
	struct edge_entry entry;

	if (find_ends(core, port, &entry))
		tables_set(core->tables, TABLE_EDGE, &port->number, &entry);
	else
		tables_delete(core->tables, TABLE_EDGE, &port->number);
}

void resolve_edge_tunnels(struct forwarding *core)
{
	VECTOR_FOR_EACH(port, &core->ports.retired)
		resolve_edge_tunnel(core, *port);
	VECTOR_FOR_EACH(port, &core->ports.all)
		resolve_edge_tunnel(core, *port);
}
