/*
 * fwdd/resolve/macs.c - the MAC table, and the contest between a local MAC and a remote claim.
 *
 * The rules are those of RFC 7432, section 15, as proto/state.proto gives them for LocalMac.
 */
#include "fwdd/resolve/resolve.h"

#include <stdio.h>

#include "lib/fault.h"

bool place_is_reachable(const struct forwarding *core, uint16_t vlan, uint32_t place)
{
	if (is_fabric(place))
		return find_far_switch(core, core->tables, vlan, place);
	return is_port(place) && port_bridges(core->ports.by_number[place], vlan);
}

void forget_unreachable_macs(struct forwarding *core)
{
	struct learnt_mac *learnt;

	TAILQ_FOREACH(learnt, &core->bridge.aging_queue, aging_link)
		if (!place_is_reachable(core, learnt->vlan, learnt->place))
			bridge_forget_mac(&core->bridge, learnt);
}

const struct remote_mac *find_remote_mac(struct forwarding *core, const struct mac_name *name)
{
	struct vni *vni = core->bridge.vlans[name->vlan].vni;
	const struct remote_mac *remote = vni ? vni_best_claim(vni, &name->mac) : NULL;

	return remote && tunnel_is_usable(core, remote->peer->key.tunnel) ? remote : NULL;
}

/* Raise the fault against a sticky claim, or with NULL clear it. */
static void report_conflict(struct forwarding *core, const struct learnt_mac *learnt,
			    const struct remote_mac *remote)
{
	char subject[80];

	snprintf(subject, sizeof(subject), "vlan %u %s", learnt->vlan,
		 mac_format(&learnt->mac).text);
	if (remote)
		fault_raise(core->bus, "sticky-mac", subject,
			    "Heard on %s, but fixed at the VTEP %s",
			    core->ports.by_number[learnt->place]->name.text,
			    ip_format(&remote->peer->key.tunnel->vtep).text);
	else
		fault_clear(core->bus, "sticky-mac", subject);
}

static bool gives_way(const struct forwarding *core, const struct learnt_mac *learnt,
		      const struct remote_mac *remote)
{
	if (remote->sticky || remote->sequence != learnt->sequence)
		return remote->sticky || remote->sequence > learnt->sequence;
	return ip_compare(&remote->peer->key.tunnel->vtep, &core->overlay.source) < 0;
}

static void contest(struct forwarding *core, struct learnt_mac *learnt,
		    const struct remote_mac *remote)
{
	bool sticky = remote && remote->sticky;

	if (learnt->state == MAC_REFUSED && (!sticky || !learnt->place))
		report_conflict(core, learnt, NULL);
	if (!learnt->place)
		return;
	if (learnt->state == MAC_ACCEPTED) {
		if (remote && gives_way(core, learnt, remote))
			learnt->place = 0;
	} else if (sticky) {
		learnt->state = MAC_REFUSED;
		report_conflict(core, learnt, remote);
	} else {
		learnt->state = MAC_ACCEPTED;
		/* The highest number stays: wrapping to zero would lose at once, every time. */
		if (remote)
			learnt->sequence = remote->sequence + (remote->sequence < UINT32_MAX);
	}
}

/* In a VNI, or with 0 nowhere. */
static void announce(struct forwarding *core, struct learnt_mac *learnt, uint32_t vni)
{
	Weft__MacKey key = WEFT__MAC_KEY__INIT;
	Weft__LocalMac object = WEFT__LOCAL_MAC__INIT;

	if (vni == learnt->announced_vni)
		return;
	key.mac = mac_to_field(&learnt->mac);
	key.vni = learnt->announced_vni;
	object.key = &key;
	object.sequence = learnt->sequence;
	if (key.vni)
		bus_withdraw(core->bus, &object.base);
	key.vni = learnt->announced_vni = vni;
	if (key.vni)
		bus_publish(core->bus, &object.base);
}

/* Its place if it wins, or else 0. */
static uint32_t resolve_learnt(struct forwarding *core, struct learnt_mac *learnt,
			       const struct remote_mac *remote)
{
	const struct vni *vni = core->bridge.vlans[learnt->vlan].vni;

	contest(core, learnt, remote);

	uint32_t place = learnt->state == MAC_ACCEPTED ? learnt->place : 0;

	announce(core, learnt, place && vni ? vni->number : 0);
	if (!learnt->place)
		bridge_free_mac(&core->bridge, learnt);
	return place;
}

static void resolve_mac(struct forwarding *core, const struct mac_name *name)
{
	struct mac_key key = mac_table_key(name->vlan, &name->mac);
	struct learnt_mac *learnt = bridge_find_mac(&core->bridge, name);
	const struct remote_mac *remote = find_remote_mac(core, name);
	struct endpoint_entry entry = { 0 };

	if (learnt)
		entry.destination = resolve_learnt(core, learnt, remote);
	if (!entry.destination && remote)
		entry.destination = remote->peer->key.tunnel->destination;
	if (entry.destination)
		tables_set(core->tables, TABLE_MAC, &key, &entry);
	else
		tables_delete(core->tables, TABLE_MAC, &key);
}

void resolve_macs(struct forwarding *core)
{
	VECTOR_FOR_EACH(name, &core->bridge.dirty_macs)
		resolve_mac(core, name);
	VECTOR_FREE(&core->bridge.dirty_macs);
}
