/*
 * fwdd/show/nve.c - show nve peers, and show nve vni.
 */
#include "fwdd/show/show.h"

typedef VECTOR(const struct tunnel *) tunnel_list;

static int compare_tunnels(const void *left, const void *right)
{
	const struct tunnel *const *one = left, *const *other = right;

	return ip_compare(&(*one)->vtep, &(*other)->vtep);
}

const ProtobufCMessage *build_nve_peers(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	struct arena *arena = run->arena;
	Weft__ShowNvePeers *result = message_new(arena, &weft__show_nve_peers__descriptor);
	const Weft__InterfaceConfig *nve = find_nve(core->config);
	tunnel_list tunnels = { 0 };

	if (!nve)
		return &result->base;
	HASH_FOR_EACH(struct tunnel, tunnel, &core->overlay.tunnels)
		VECTOR_APPEND(&tunnels, tunnel);
	VECTOR_SORT(&tunnels, compare_tunnels);
	VECTOR_FOR_EACH(tunnel, &tunnels) {
		Weft__ShowNvePeers__Peer *row =
			message_new(arena, &weft__show_nve_peers__peer__descriptor);

		row->interface = arena_string(arena, nve->name);
		row->address = arena_string(arena, ip_format(&(*tunnel)->vtep).text);
		row->up = (*tunnel)->underlay != NULL;
		row->state_seconds = seconds_since(core, (*tunnel)->since);
		row->vni_count = (*tunnel)->peer_count;
		MESSAGE_APPEND(arena, result, peers, row);
	}
	VECTOR_FREE(&tunnels);
	return &result->base;
}

void print_nve_peers(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowNvePeers *result = part;

	text_append(out, "Interface Peer-IP         State LearnType Uptime   Router-Mac\n"
			 "--------- --------------- ----- --------- -------- -----------------\n");
	for (size_t i = 0; i < result->n_peers; i++) {
		const Weft__ShowNvePeers__Peer *row = result->peers[i];

		/* Parsers of NX-OS's output need the space after the last field. */
		text_printf(out, "%-9s %-15s %-5s CP        %-8s n/a \n", row->interface,
			    row->address, row->up ? "Up" : "Down",
			    uptime_format(row->state_seconds).text);
	}
}

static void add_flood_peers(struct arena *arena, const struct vni *vni, Weft__ShowNveVnis__Vni *row)
{
	tunnel_list tunnels = { 0 };
	const struct vni_peer *peer;

	LIST_FOREACH(peer, &vni->peers, link)
		if (peer->flood_requests)
			VECTOR_APPEND(&tunnels, peer->key.tunnel);
	VECTOR_SORT(&tunnels, compare_tunnels);
	VECTOR_FOR_EACH(tunnel, &tunnels)
		MESSAGE_APPEND(arena, row, flood_peers,
			       arena_string(arena, ip_format(&(*tunnel)->vtep).text));
	VECTOR_FREE(&tunnels);
}

static uint32_t configured_vlan(const Weft__Config *config, uint32_t vni)
{
	for (size_t i = 0; i < config->n_vlans; i++)
		if (config->vlans[i]->vni == vni)
			return config->vlans[i]->id;
	return 0;
}

const ProtobufCMessage *build_nve_vnis(struct operation_run *run)
{
	const struct forwarding *core = settled_core(run);
	struct arena *arena = run->arena;
	Weft__ShowNveVnis *result = message_new(arena, &weft__show_nve_vnis__descriptor);
	const Weft__InterfaceConfig *nve = find_nve(core->config);

	for (size_t i = 0; nve && nve->nve && i < nve->nve->n_members; i++) {
		Weft__ShowNveVnis__Vni *row =
			message_new(arena, &weft__show_nve_vnis__vni__descriptor);
		const struct vni *vni = hash_find(&core->overlay.vnis, &nve->nve->members[i]->vni);

		row->interface = arena_string(arena, nve->name);
		row->vni = nve->nve->members[i]->vni;
		row->ingress_replication = nve->nve->members[i]->ingress_replication_bgp;
		row->up = vni && vni->vlan;
		row->vlan = row->up ? vni->vlan : configured_vlan(core->config, row->vni);
		if (row->up && vni->replicates)
			add_flood_peers(arena, vni, row);
		MESSAGE_APPEND(arena, result, vnis, row);
	}
	return &result->base;
}

void print_nve_vnis(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowNveVnis *result = part;

	text_append(out,
		    "Interface VNI      Multicast-group   State Mode Type [BD/VRF]      Flags\n"
		    "--------- -------- ----------------- ----- ---- ------------------ -----\n");
	for (size_t i = 0; i < result->n_vnis; i++) {
		const Weft__ShowNveVnis__Vni *row = result->vnis[i];

		text_printf(out, "%-9s %-8u %-17s %-5s CP   ", row->interface, row->vni,
			    row->ingress_replication ? "UnicastBGP" : "n/a",
			    row->up ? "Up" : "Down");
		if (row->vlan)
			text_printf(out, "L2 [%u]\n", row->vlan);
		else
			text_append(out, "L2 [--]\n");
	}
}
