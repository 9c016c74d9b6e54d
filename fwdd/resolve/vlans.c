/*
 * fwdd/resolve/vlans.c - which ports carry which VLANs, and where each VLAN floods.
 *
 * A port that is down stays a member, and the pipeline passes it over, so a flapping trunk costs
 * one write and not one for each VLAN.
 */
#include "fwdd/directory/directory.h"
#include "fwdd/resolve/resolve.h"

#include <string.h>

static void add_vlans(const struct bridge *bridge, struct port_vlans *vlans, uint32_t first,
		      uint32_t last)
{
	for (uint32_t vlan = first; vlan <= last && vlan < VLAN_LIMIT; vlan++)
		if (bridge->vlans[vlan].configured)
			vlans->bits[vlan / 64] |= UINT64_C(1) << vlan % 64;
}

static void choose_vlans(const struct bridge *bridge, const Weft__InterfaceConfig *config,
			 struct port_vlans *vlans)
{
	const Weft__NumberSet *allowed = config->allowed_vlans;
	bool trunk = config->mode == WEFT__INTERFACE_CONFIG__MODE__TRUNK;
	uint32_t untagged = trunk ? config->native_vlan : config->access_vlan;

	if (!trunk)
		add_vlans(bridge, vlans, untagged, untagged);
	else if (!allowed)
		add_vlans(bridge, vlans, DEFAULT_VLAN, VLAN_LIMIT);
	else
		for (size_t i = 0; i < allowed->n_ranges; i++)
			add_vlans(bridge, vlans, allowed->ranges[i]->first,
				  allowed->ranges[i]->last);
	vlans->trunk = trunk;
	if (trunk)
		choose_mappings(vlans, config->mappings);
	if (port_carries(vlans, untagged) && !mapped_label(vlans, untagged))
		vlans->untagged = untagged;
}

/* With no VLAN, the label means nothing. */
static void write_segment(struct tables *tables, uint32_t port, uint32_t label, uint32_t vlan)
{
	struct segment_key key = { port, label };

	if (vlan)
		tables_set(tables, TABLE_SEGMENT, &key, &(struct segment_entry){ .domain = vlan });
	else
		tables_delete(tables, TABLE_SEGMENT, &key);
}

static void write_membership(struct forwarding *core, const struct port *port,
			     const struct port_vlans *vlans, uint16_t vlan)
{
	struct member_key key = { vlan, port->number };
	uint32_t mapped = mapped_label(vlans, vlan);
	struct member_entry entry = { .label = vlan == vlans->untagged ? 0 : mapped ?: vlan };
	bool carried = port_carries(vlans, vlan);

	if (carried)
		tables_set(core->tables, TABLE_MEMBER, &key, &entry);
	else
		tables_delete(core->tables, TABLE_MEMBER, &key);
	write_segment(core->tables, port->number, vlan,
		      carried && vlans->trunk && !mapped ? vlan : 0);
	if (carried != port_carries(&port->vlans, vlan))
		bridge_mark_floods(&core->bridge, vlan);
}

static bool same_vlans(const struct port_vlans *one, const struct port_vlans *other)
{
	size_t count = one->mappings.count;

	return one->trunk == other->trunk && one->untagged == other->untagged &&
	       memcmp(one->bits, other->bits, sizeof(one->bits)) == 0 &&
	       count == other->mappings.count &&
	       (count == 0 || memcmp(one->mappings.items, other->mappings.items,
				     count * sizeof(struct mapping)) == 0);
}

/* A label may pass from one VLAN to another, so old ones go first and new ones come last. */
static void write_vlans(struct forwarding *core, const struct port *port,
			const struct port_vlans *vlans)
{
	VECTOR_FOR_EACH(old, &port->vlans.mappings)
		if (old->label != mapped_label(vlans, old->vlan))
			write_segment(core->tables, port->number, old->label, 0);
	for (uint16_t vlan = DEFAULT_VLAN; vlan < VLAN_LIMIT; vlan++)
		if (port_carries(vlans, vlan) || port_carries(&port->vlans, vlan))
			write_membership(core, port, vlans, vlan);
	VECTOR_FOR_EACH(mapping, &vlans->mappings)
		write_segment(core->tables, port->number, mapping->label,
			      port_carries(vlans, mapping->vlan) ? mapping->vlan : 0);
	write_segment(core->tables, port->number, 0, vlans->untagged);
}

static void resolve_port(struct forwarding *core, struct port *port)
{
	struct port_vlans vlans = { 0 };

	if (port->config && port->device && port_role(port) == PORT_SWITCHED)
		choose_vlans(&core->bridge, port->config, &vlans);
	if (!same_vlans(&vlans, &port->vlans))
		write_vlans(core, port, &vlans);
	VECTOR_FREE(&port->vlans.mappings);
	port->vlans = vlans;
}

void resolve_vlans(struct forwarding *core)
{
	const Weft__Config *config = core->config;
	struct vlan *vlans = core->bridge.vlans;

	/* Reading first leaves the pages of unused VLANs untouched. */
	for (uint16_t vlan = 0; vlan < VLAN_LIMIT; vlan++)
		if (vlans[vlan].configured)
			vlans[vlan].configured = false;
	vlans[DEFAULT_VLAN].configured = true;
	for (size_t i = 0; i < config->n_vlans; i++)
		vlans[config->vlans[i]->id].configured = true;
	VECTOR_FOR_EACH(port, &core->ports.retired)
		resolve_port(core, *port);
	VECTOR_FOR_EACH(port, &core->ports.all)
		resolve_port(core, *port);
}

static int compare_destinations(const void *left, const void *right)
{
	return COMPARE(*(const uint32_t *)left, *(const uint32_t *)right);
}

static void write_floods(struct forwarding *core, uint16_t vlan)
{
	const struct vni *vni = core->bridge.vlans[vlan].vni;
	struct group_key key = { .domain = vlan };
	VECTOR(uint32_t) list = { 0 };
	const struct vni_peer *peer;

	VECTOR_FOR_EACH(port, &core->ports.all)
		if (port_carries(&(*port)->vlans, vlan))
			VECTOR_APPEND(&list, (*port)->number);
	if (vni && vni->replicates)
		LIST_FOREACH(peer, &vni->peers, link)
			if (vni_floods_to(vni, peer) && tunnel_is_usable(core, peer->key.tunnel))
				VECTOR_APPEND(&list, peer->key.tunnel->destination);
	if (vni && core->trees.tunnel)
		VECTOR_APPEND(&list, core->trees.tunnel);
	else if (vni && is_coop_leaf(core))
		HASH_FOR_EACH(struct tunnel, tunnel, &core->overlay.tunnels)
			if (tunnel->in_fabric && tunnel_is_usable(core, tunnel))
				VECTOR_APPEND(&list, tunnel->destination);
	VECTOR_SORT(&list, compare_destinations);
	tables_set_replication(core->tables, vlan, list.items, list.count);
	if (list.count > 0)
		tables_set(core->tables, TABLE_GROUP, &key, &(struct group_entry){ vlan });
	else
		tables_delete(core->tables, TABLE_GROUP, &key);
	VECTOR_FREE(&list);
}

void resolve_floods(struct forwarding *core)
{
	struct bridge *bridge = &core->bridge;

	for (uint16_t vlan = 0; bridge->floods_dirty && vlan < VLAN_LIMIT; vlan++) {
		if (bridge->vlans[vlan].floods_dirty) {
			bridge->vlans[vlan].floods_dirty = false;
			write_floods(core, vlan);
		}
	}
	bridge->floods_dirty = false;
}
