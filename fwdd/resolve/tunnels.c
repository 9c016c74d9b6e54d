/*
 * fwdd/resolve/tunnels.c - which VNIs are up, and the tunnels to their other VTEPs.
 *
 * A tunnel points at the path set of the route to its VTEP, and MACs point at the tunnel. So
 * neither a failed link nor a new route touches a MAC.
 */
#include "fwdd/resolve/resolve.h"

#include "fwdd/contracts/contracts.h"
#include "fwdd/directory/directory.h"

const Weft__InterfaceConfig *find_nve(const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_interfaces; i++)
		if (interface_kind(config->interfaces[i]->name) == INTERFACE_NVE)
			return config->interfaces[i];
	return NULL;
}

struct ip_address find_source(const struct forwarding *core, const Weft__InterfaceConfig *nve)
{
	const struct port *port = NULL;

	if (nve && nve->nve && nve->nve->source_interface && !nve->shutdown)
		port = port_named(&core->ports, nve->nve->source_interface);
	if (!port || !port->up)
		return (struct ip_address){ 0 };
	return port_address(port, port_address(port, IP_V4).family ? IP_V4 : IP_V6);
}

bool tunnel_is_usable(const struct forwarding *core, const struct tunnel *tunnel)
{
	/* An oracle relays with the first leaf's address, so it needs no VTEP of its own. */
	bool relays = core->directory.role == COOP_ORACLE && tunnel->in_fabric;
	const struct ip_address *source = relays ? &core->directory.address : &core->overlay.source;

	return source->family == tunnel->vtep.family && !ip_equal(source, &tunnel->vtep);
}

static void write_peer(struct forwarding *core, const struct vni_peer *peer, bool is_member)
{
	const struct vni *vni = peer->key.vni;
	struct member_key key = { vni->vlan, peer->key.tunnel->destination };

	if (is_member)
		tables_set(core->tables, TABLE_MEMBER, &key, &(struct member_entry){ vni->number });
	else
		tables_delete(core->tables, TABLE_MEMBER, &key);
}

/* A VNI has joined or is leaving its VLAN, which bears on all that either holds. */
static void mark_all(struct forwarding *core, struct vni *vni)
{
	struct remote_mac *remote;
	struct learnt_mac *learnt;

	RB_FOREACH(remote, remote_macs, &vni->macs)
		bridge_mark_mac(&core->bridge, vni->vlan, &remote->mac);
	RB_FOREACH(learnt, learnt_macs, &core->bridge.vlans[vni->vlan].macs)
		bridge_mark_mac(&core->bridge, vni->vlan, &learnt->mac);
	bridge_mark_floods(&core->bridge, vni->vlan);
	overlay_mark_dirty(&core->overlay, vni);
}

static void announce_vni(struct forwarding *core, const struct vni *vni, bool up)
{
	struct segment_key segment = { .label = vni->number };
	Weft__LocalVni__Key key = WEFT__LOCAL_VNI__KEY__INIT;
	Weft__LocalVni object = WEFT__LOCAL_VNI__INIT;
	struct link *svi = link_of_domain(&core->links, vni->vlan);

	key.vni = vni->number;
	object.key = &key;
	object.vlan = vni->vlan;
	if (svi)
		object.vrf = svi->vrf->name.text;
	object.vtep = ip_to_field(&core->overlay.source);
	if (up) {
		tables_set(core->tables, TABLE_SEGMENT, &segment,
			   &(struct segment_entry){ .domain = vni->vlan,
						    .learns = vni->learns,
						    .in_fabric = is_coop_leaf(core),
						    .is_open = vni->group.family != IP_NONE });
		bus_publish(core->bus, &object.base);
	} else {
		tables_delete(core->tables, TABLE_SEGMENT, &segment);
		bus_withdraw(core->bus, &object.base);
	}
}

static void take_down(struct forwarding *core, struct vni *vni)
{
	const struct vni_peer *peer;

	announce_vni(core, vni, false);
	LIST_FOREACH(peer, &vni->peers, link)
		write_peer(core, peer, false);
	mark_all(core, vni);
	core->bridge.vlans[vni->vlan].vni = NULL;
	vni->vlan = 0;
}

static void bring_up(struct forwarding *core, struct vni *vni, uint16_t vlan)
{
	vni->vlan = vlan;
	core->bridge.vlans[vlan].vni = vni;
	mark_all(core, vni);
}

static int compare_member(const void *vni, const void *member)
{
	return COMPARE(*(const uint32_t *)vni, (*(Weft__NveConfig__Member *const *)member)->vni);
}

static const Weft__NveConfig__Member *find_member(const Weft__NveConfig *nve, uint32_t vni)
{
	Weft__NveConfig__Member **found = NULL;

	if (nve->n_members > 0)
		found = bsearch(&vni, nve->members, nve->n_members, sizeof(*nve->members),
				compare_member);
	return found ? *found : NULL;
}

static void choose_flooding(struct forwarding *core, struct vni *vni, const Weft__NveConfig *nve)
{
	const Weft__NveConfig__Member *member = find_member(nve, vni->number);
	bool replicates =
		member->ingress_replication_bgp || member->static_replication || member->has_group;
	struct vni_peer *peer;

	vni->group = ip_from_field(member->group);
	vni->learns =
		member->static_replication || (member->has_group && !nve->host_reachability_bgp);
	if (!vni->learns || !member->has_group)
		LIST_FOREACH(peer, &vni->peers, link)
			overlay_set_discovered(&core->overlay, peer, false);
	if (vni->replicates != replicates)
		bridge_mark_floods(&core->bridge, vni->vlan);
	vni->replicates = replicates;
}

void resolve_vnis(struct forwarding *core, bool configuration_changed)
{
	const Weft__Config *config = core->config;
	const Weft__InterfaceConfig *nve = find_nve(config);
	struct ip_address source = find_source(core, nve);
	bool moved = !ip_equal(&source, &core->overlay.source);
	struct vlan *vlans = core->bridge.vlans;

	if (!moved && !configuration_changed)
		return;

	uint32_t wanted[VLAN_LIMIT] = { 0 };

	for (size_t i = 0; source.family && i < config->n_vlans; i++)
		if (find_member(nve->nve, config->vlans[i]->vni))
			wanted[config->vlans[i]->id] = config->vlans[i]->vni;
	core->overlay.interface = interface_short_name(nve ? nve->name : "");
	core->overlay.source = source;
	core->overlay.needs_checksum = source.family == IP_V6 && nve->nve->ipv6_udp_checksum;
	overlay_configure_peers(&core->overlay, nve ? nve->nve : NULL);
	for (uint16_t vlan = 0; vlan < VLAN_LIMIT; vlan++)
		if (vlans[vlan].vni && (moved || vlans[vlan].vni->number != wanted[vlan]))
			take_down(core, vlans[vlan].vni);
	for (uint16_t vlan = 0; vlan < VLAN_LIMIT; vlan++) {
		struct vni *vni = wanted[vlan] ? overlay_vni(&core->overlay, wanted[vlan]) : NULL;

		if (!vni)
			continue;
		if (!vni->vlan)
			bring_up(core, vni, vlan);
		choose_flooding(core, vni, nve->nve);
		announce_vni(core, vni, true);
	}
}

/*
 * A VTEP on a connected subnet is its own next hop, and so needs a set of its own. VXLAN crosses
 * only routed ports.
 */
static void choose_underlay(struct forwarding *core, struct tunnel *tunnel)
{
	const struct route *route = tunnel_is_usable(core, tunnel) && !tunnel_is_group(tunnel)
					    ? rib_lookup(core->rib, &tunnel->vtep)
					    : NULL;
	const struct resolution *resolution = route ? &route->paths->resolution : NULL;

	if (!resolution || resolution->outcome != OUTCOME_FORWARD ||
	    !resolution->paths.items->device) {
		path_set_assign(&tunnel->underlay, NULL);
	} else if (!resolution_is_on_link(resolution)) {
		path_set_assign(&tunnel->underlay, route->paths);
	} else {
		const struct port *port =
			port_on_device(&core->ports, resolution->paths.items->device);
		struct hop hop = hop_make(port->name.text, tunnel->vtep);

		path_set_release(tunnel->underlay);
		tunnel->underlay = path_set_intern(&core->rib->sets, OUTCOME_FORWARD, &hop, 1);
		if (!tunnel->underlay->resolved)
			resolve_path_set(core, core->vrfs.underlay, tunnel->underlay);
	}
}

static void write_tunnel(struct forwarding *core, struct tunnel *tunnel)
{
	struct destination_entry entry = { 0 };

	entry.kind = DESTINATION_TUNNEL;
	entry.tunnel.underlay = tunnel->underlay ? tunnel->underlay->destination : 0;
	entry.tunnel.source = table_address_from_ip(&core->overlay.source);
	entry.tunnel.remote = table_address_from_ip(&tunnel->vtep);
	entry.tunnel.needs_checksum = core->overlay.needs_checksum;
	entry.tunnel.learns =
		tunnel->in_fabric || ip_equal(&tunnel->vtep, &core->directory.address);
	entry.tunnel.takes_tags = entry.tunnel.learns || vtep_takes_tags(core, &tunnel->vtep);
	destination_write(core, &tunnel->destination, &entry);
	tables_set(core->tables, TABLE_TUNNEL, &entry.tunnel.remote,
		   &(struct tunnel_entry){ tunnel->destination, tunnel->in_fabric });
}

bool resolve_tunnels(struct forwarding *core)
{
	bool reach_changed = false;

	HASH_FOR_EACH(struct tunnel, tunnel, &core->overlay.tunnels) {
		bool was_reachable = tunnel->underlay;

		choose_underlay(core, tunnel);
		reach_changed |= was_reachable != (tunnel->underlay != NULL);
		if (!tunnel->since || was_reachable != (tunnel->underlay != NULL))
			tunnel->since = clock_now(core->clock);
		if (tunnel_is_usable(core, tunnel))
			write_tunnel(core, tunnel);
	}
	return reach_changed;
}

static void resolve_vni_peers(struct forwarding *core, struct vni *vni)
{
	struct vni_peer *peer, *next;

	LIST_FOREACH_SAFE(peer, &vni->peers, link, next) {
		bool idle = vni_peer_is_idle(peer);

		if (vni->vlan)
			write_peer(core, peer, !idle && tunnel_is_usable(core, peer->key.tunnel));
		if (idle)
			overlay_free_peer(&core->overlay, peer);
	}
	vni->dirty = false;
	core->multicast.floods_changed |= vni->group.family != IP_NONE;
	if (vni->vlan)
		bridge_mark_floods(&core->bridge, vni->vlan);
	else if (LIST_EMPTY(&vni->peers))
		overlay_free_vni(&core->overlay, vni);
}

void resolve_peers(struct forwarding *core)
{
	VECTOR_FOR_EACH(vni, &core->overlay.dirty)
		resolve_vni_peers(core, *vni);
	VECTOR_FREE(&core->overlay.dirty);
}

void remove_unused_tunnels(struct forwarding *core)
{
	HASH_FOR_EACH(struct tunnel, tunnel, &core->overlay.tunnels) {
		struct table_address key = table_address_from_ip(&tunnel->vtep);

		if (tunnel->destination &&
		    (tunnel_is_idle(tunnel) || !tunnel_is_usable(core, tunnel))) {
			tables_delete(core->tables, TABLE_TUNNEL, &key);
			destination_erase(core, &tunnel->destination);
		}
		if (tunnel_is_idle(tunnel))
			overlay_free_tunnel(&core->overlay, tunnel);
	}
	core->overlay.tunnels_changed = false;
}
