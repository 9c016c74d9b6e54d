/*
 * fwdd/multicast/flooding.c - VNIs that flood to a group of the underlay.
 *
 * The group is one more tunnel of its VNI. pimd is asked for its trees here. Without BGP, the
 * other VTEPs are found by their traffic, and are kept for as long as a MAC lies behind them.
 */
#include "fwdd/resolve/resolve.h"

#define SWEEP_INTERVAL SECONDS(60)

static void declare(struct forwarding *core, const struct vni *vni, const struct ip_address *source,
		    char *interface)
{
	Weft__MulticastInterest__Key key = WEFT__MULTICAST_INTEREST__KEY__INIT;
	Weft__MulticastInterest interest = WEFT__MULTICAST_INTEREST__INIT;

	key.group = ip_to_field(&vni->group);
	key.source = ip_to_field(source);
	key.interface = interface;
	interest.key = &key;
	bus_publish(core->bus, &interest.base);
}

/* Whether it is the shared tree or the source trees that count is for the group's mode to say. */
static void declare_vni(struct forwarding *core, const struct vni *vni)
{
	char *nve = core->overlay.interface.text;
	const struct vni_peer *peer;

	declare(core, vni, &(struct ip_address){ 0 }, nve);
	declare(core, vni, &core->overlay.source, "");
	LIST_FOREACH(peer, &vni->peers, link)
		if (!tunnel_is_group(peer->key.tunnel) && tunnel_is_usable(core, peer->key.tunnel))
			declare(core, vni, &peer->key.tunnel->vtep, nve);
}

void declare_flood_groups(struct forwarding *core)
{
	bus_begin_refresh(core->bus, BUS_KIND(MULTICAST_INTEREST));
	HASH_FOR_EACH(struct vni, vni, &core->overlay.vnis)
		if (vni->vlan && vni->group.family == core->overlay.source.family)
			declare_vni(core, vni);
	bus_end_refresh(core->bus, BUS_KIND(MULTICAST_INTEREST));
}

bool discover_vtep(struct forwarding *core, uint32_t vlan, const struct ip_address *vtep)
{
	struct vni *vni = vlan < VLAN_LIMIT ? core->bridge.vlans[vlan].vni : NULL;
	bool has_room =
		core->overlay.tunnels.count < tables_usage(core->tables, TABLE_TUNNEL).capacity ||
		hash_find(&core->overlay.tunnels, vtep);

	if (!vni || !vni->learns || !vni->group.family || !ip_is_unicast(vtep) ||
	    ip_equal(vtep, &core->overlay.source) || !has_room)
		return false;
	overlay_discover_peer(&core->overlay, vni, vtep);
	timer_start_within(&core->multicast.sweep, SWEEP_INTERVAL);
	core_changed(core, 0);
	return true;
}

static bool has_mac_behind(struct vlan *vlan, const struct tunnel *tunnel)
{
	struct learnt_mac *learnt;

	RB_FOREACH(learnt, learnt_macs, &vlan->macs)
		if (learnt->place == tunnel->destination)
			return true;
	return false;
}

void sweep_discovered_vteps(struct timer *timer)
{
	struct forwarding *core = CONTAINER_OF(timer, struct forwarding, multicast.sweep);

	HASH_FOR_EACH(struct vni_peer, peer, &core->overlay.peers) {
		if (!peer->is_discovered)
			continue;
		if (has_mac_behind(&core->bridge.vlans[peer->key.vni->vlan], peer->key.tunnel))
			timer_start(timer, SWEEP_INTERVAL);
		else
			overlay_set_discovered(&core->overlay, peer, false);
	}
	core_changed(core, 0);
}
