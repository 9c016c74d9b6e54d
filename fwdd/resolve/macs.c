/*
 * fwdd/resolve/macs.c - the MAC table, and the contest between a local MAC and a remote claim.
 *
 * The rules are those of RFC 7432, section 15, as proto/state.proto gives them for LocalMac.
 */
#include "fwdd/resolve/resolve.h"

#include <stdio.h>

#include "fwdd/contracts/contracts.h"
#include "fwdd/directory/directory.h"
#include "fwdd/endpoints/endpoints.h"
#include "lib/fault.h"

static bool tunnel_teaches(const struct forwarding *core, uint16_t vlan, uint32_t tunnel)
{
	const struct vni *vni = core->bridge.vlans[vlan].vni;

	return vni && vni->learns &&
	       tables_find(core->tables, TABLE_MEMBER, &(struct member_key){ vlan, tunnel });
}

bool place_is_reachable(const struct forwarding *core, uint16_t vlan, uint32_t place)
{
	if (is_fabric(place))
		return find_far_switch(core, core->tables, vlan, place);
	if (is_tunnel(place))
		return tunnel_teaches(core, vlan, place);
	return port_bridges(core->ports.by_number[place], vlan);
}

struct interface_name place_name(const struct forwarding *core, uint32_t place)
{
	struct local_key local = local_part_of(place);
	struct interface_name name;

	if (is_port(place))
		return core->ports.by_number[place]->name;
	if (is_tunnel(place))
		return core->overlay.interface;
	snprintf(name.text, sizeof(name.text), "%u.%u.%u", switch_id_of(place), local.sub_switch_id,
		 local.local_id);
	return name;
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

static struct mover mover_of_mac(const struct learnt_mac *learnt)
{
	return (struct mover){ .vlan = learnt->vlan, .mac = learnt->mac };
}

void mac_set_fault(struct forwarding *core, struct learnt_mac *learnt, enum mac_fault fault,
		   const struct remote_mac *remote)
{
	static const char *const codes[] = {
		[MAC_STICKY_ELSEWHERE] = "sticky-mac", [MAC_DUPLICATE] = "duplicate-mac"
	};
	struct moves *moves = &core->endpoints.mac_moves;
	struct mover mover = mover_of_mac(learnt);
	char subject[80];

	if (!fault && !learnt->fault)
		return;
	snprintf(subject, sizeof(subject), "vlan %u %s", learnt->vlan,
		 mac_format(&learnt->mac).text);
	if (learnt->fault && learnt->fault != fault) {
		fault_clear(core->bus, codes[learnt->fault], subject);
		moves_forget(moves, &mover);
	}
	learnt->fault = fault;
	if (!fault)
		return;

	struct interface_name port = place_name(core, learnt->place);
	struct address_text vtep = ip_format(&remote->peer->key.tunnel->vtep);

	if (fault == MAC_DUPLICATE)
		fault_raise(core->bus, codes[fault], subject,
			    "Heard on %s, but held at the VTEP %s after %u moves; see "
			    "\"clear endpoint duplicate\"",
			    port.text, vtep.text, moves->limit);
	else
		fault_raise(core->bus, codes[fault], subject, "%s on %s, but fixed at the VTEP %s",
			    learnt->is_static ? "Static" : "Heard", port.text, vtep.text);
}

bool outbids(const struct forwarding *core, uint32_t sequence, const struct ip_address *vtep,
	     uint32_t ours)
{
	return sequence != ours ? sequence > ours : ip_compare(vtep, &core->overlay.source) < 0;
}

/* The highest number stays: wrapping to zero would lose at once, every time. */
uint32_t sequence_after(uint32_t sequence)
{
	return sequence + (sequence < UINT32_MAX);
}

static bool count_move(struct forwarding *core, const struct learnt_mac *learnt)
{
	struct mover mover = mover_of_mac(learnt);

	return moves_count(&core->endpoints.mac_moves, &mover);
}

/*
 * Only an arrival is ever refused. The other VTEPs never hear of it, so the whole fabric agrees on
 * where a duplicate is.
 */
static enum mac_fault admit(struct forwarding *core, struct learnt_mac *learnt,
			    const struct remote_mac *remote)
{
	struct moves *moves = &core->endpoints.mac_moves;
	struct mover mover = mover_of_mac(learnt);

	/*
	 * A reflector may merge a withdrawal with the next announcement, and FRR 8.4 then ignores a
	 * number that has fallen. So a MAC whose port flaps after a move keeps its number.
	 */
	if (!remote && !learnt->is_static)
		learnt->sequence = MAX(learnt->sequence, moves_last_sequence(moves, &mover));
	if (remote && !learnt->is_static) {
		learnt->state = MAC_REFUSED;
		if (remote->sticky)
			return MAC_STICKY_ELSEWHERE;
		if (learnt->fault == MAC_DUPLICATE || count_move(core, learnt))
			return MAC_DUPLICATE;
		learnt->sequence = sequence_after(remote->sequence);
		moves_note_sequence(moves, &mover, learnt->sequence);
	}
	learnt->state = MAC_ACCEPTED;
	if (remote && is_port(learnt->place))
		addresses_adopt(core, learnt);
	return MAC_SOUND;
}

static enum mac_fault contest(struct forwarding *core, struct learnt_mac *learnt,
			      const struct remote_mac *remote)
{
	if (!learnt->place) {
		learnt->state = MAC_HEARD;
		return MAC_SOUND;
	}
	if (learnt->is_static) {
		if (learnt->state != MAC_ACCEPTED)
			admit(core, learnt, remote);
		return remote && remote->sticky ? MAC_STICKY_ELSEWHERE : MAC_SOUND;
	}
	if (learnt->state != MAC_ACCEPTED)
		return admit(core, learnt, remote);
	if (remote &&
	    (remote->sticky ||
	     outbids(core, remote->sequence, &remote->peer->key.tunnel->vtep, learnt->sequence))) {
		count_move(core, learnt);
		learnt->place = 0;
	}
	return MAC_SOUND;
}

/* In a VNI, or with 0 nowhere. */
static void announce(struct forwarding *core, struct learnt_mac *learnt, uint32_t vni)
{
	Weft__MacKey key = WEFT__MAC_KEY__INIT;
	Weft__LocalMac object = WEFT__LOCAL_MAC__INIT;

	key.mac = mac_to_field(&learnt->mac);
	key.vni = learnt->announced_vni;
	object.key = &key;
	object.sequence = learnt->sequence;
	object.sticky = learnt->is_static;
	object.class_id = vni ? endpoint_class(core, learnt->vlan, learnt->place, NULL) : 0;
	if (key.vni && key.vni != vni)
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

	mac_set_fault(core, learnt, contest(core, learnt, remote), remote);
	bindings_mark_mac(core, learnt->vlan, &learnt->mac);

	uint32_t place = learnt->state == MAC_ACCEPTED ? learnt->place : 0;
	bool is_here = place && !is_tunnel(place);

	announce(core, learnt, is_here && vni && !is_coop_leaf(core) ? vni->number : 0);
	directory_report_mac(core, learnt, is_here);
	checkpoint_mac(core, learnt);
	if (!learnt->place && !learnt->is_static)
		bridge_free_mac(&core->bridge, learnt);
	return place;
}

static void resolve_mac(struct forwarding *core, const struct mac_name *name)
{
	struct mac_key key = mac_table_key(name->vlan, &name->mac);
	struct learnt_mac *learnt = bridge_find_mac(&core->bridge, name);
	const struct remote_mac *remote = find_remote_mac(core, name);
	struct endpoint_entry entry = { 0 };
	bool discards = learnt && learnt->discards;

	if (learnt)
		entry.destination = resolve_learnt(core, learnt, remote);
	if (!entry.destination && remote && !discards) {
		entry.destination = remote->peer->key.tunnel->destination;
		entry.class = remote->class;
	}
	if (entry.destination || discards)
		tables_set(core->tables, TABLE_MAC, &key, &entry);
	else
		tables_delete(core->tables, TABLE_MAC, &key);
}

void resolve_macs(struct forwarding *core)
{
	do {
		VECTOR_FOR_EACH(name, &core->bridge.dirty_macs)
			resolve_mac(core, name);
		VECTOR_FREE(&core->bridge.dirty_macs);
		resolve_bindings(core);
	} while (core->bridge.dirty_macs.count > 0);
}
