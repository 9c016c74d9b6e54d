/*
 * fwdd/resolve/macs.c - the MAC table, and the contest between a local MAC and a remote claim.
 *
 * The rules are those of RFC 7432, section 15, as proto/state.proto gives them for LocalMac.
 */
#include "fwdd/resolve/resolve.h"

#include <stdio.h>

#include "lib/fault.h"

void forget_unreachable_macs(struct forwarding *core)
{
	struct local_mac *local;

	TAILQ_FOREACH(local, &core->bridge.aging_queue, aging_link)
		if (!port_bridges(core->ports.by_number[local->port], local->vlan))
			bridge_forget_mac(&core->bridge, local);
}

const struct remote_mac *find_remote_mac(struct forwarding *core, const struct mac_name *name)
{
	struct vni *vni = core->bridge.vlans[name->vlan].vni;
	const struct remote_mac *remote = vni ? vni_best_claim(vni, &name->mac) : NULL;

	return remote && tunnel_is_usable(core, remote->peer->key.tunnel) ? remote : NULL;
}

/* Raise the fault against a sticky claim, or with NULL clear it. */
static void report_conflict(struct forwarding *core, const struct local_mac *local,
			    const struct remote_mac *remote)
{
	char subject[80];

	snprintf(subject, sizeof(subject), "vlan %u %s", local->vlan, mac_format(&local->mac).text);
	if (remote)
		fault_raise(core->bus, "sticky-mac", subject,
			    "Heard on %s, but fixed at the VTEP %s",
			    core->ports.by_number[local->port]->name.text,
			    ip_format(&remote->peer->key.tunnel->vtep).text);
	else
		fault_clear(core->bus, "sticky-mac", subject);
}

static bool gives_way(const struct forwarding *core, const struct local_mac *local,
		      const struct remote_mac *remote)
{
	if (remote->sticky || remote->sequence != local->sequence)
		return remote->sticky || remote->sequence > local->sequence;
	return ip_compare(&remote->peer->key.tunnel->vtep, &core->overlay.source) < 0;
}

static void contest(struct forwarding *core, struct local_mac *local,
		    const struct remote_mac *remote)
{
	bool sticky = remote && remote->sticky;

	if (local->state == MAC_REFUSED && (!sticky || !local->port))
		report_conflict(core, local, NULL);
	if (!local->port)
		return;
	if (local->state == MAC_ACCEPTED) {
		if (remote && gives_way(core, local, remote))
			local->port = 0;
	} else if (sticky) {
		local->state = MAC_REFUSED;
		report_conflict(core, local, remote);
	} else {
		local->state = MAC_ACCEPTED;
		/* The highest number stays: wrapping to zero would lose at once, every time. */
		if (remote)
			local->sequence = remote->sequence + (remote->sequence < UINT32_MAX);
	}
}

/* In a VNI, or with 0 nowhere. */
static void announce(struct forwarding *core, struct local_mac *local, uint32_t vni)
{
	Weft__MacKey key = WEFT__MAC_KEY__INIT;
	Weft__LocalMac object = WEFT__LOCAL_MAC__INIT;

	if (vni == local->announced_vni)
		return;
	key.mac = mac_to_field(&local->mac);
	key.vni = local->announced_vni;
	object.key = &key;
	object.sequence = local->sequence;
	if (key.vni)
		bus_withdraw(core->bus, &object.base);
	key.vni = local->announced_vni = vni;
	if (key.vni)
		bus_publish(core->bus, &object.base);
}

/* Its port if it wins, or else 0. */
static uint32_t resolve_local(struct forwarding *core, struct local_mac *local,
			      const struct remote_mac *remote)
{
	const struct vni *vni = core->bridge.vlans[local->vlan].vni;

	contest(core, local, remote);

	uint32_t port = local->state == MAC_ACCEPTED ? local->port : 0;

	announce(core, local, port && vni ? vni->number : 0);
	if (!local->port)
		bridge_free_mac(&core->bridge, local);
	return port;
}

static void resolve_mac(struct forwarding *core, const struct mac_name *name)
{
	struct mac_key key = mac_table_key(name->vlan, &name->mac);
	struct local_mac *local = bridge_find_mac(&core->bridge, name);
	const struct remote_mac *remote = find_remote_mac(core, name);
	struct endpoint_entry entry = { 0 };

	if (local)
		entry.destination = resolve_local(core, local, remote);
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
