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

/* The lowest router MAC that routes name for a VTEP. */
struct router {
	struct hash_node node;
	struct ip_address vtep;
	struct mac_address mac;
};

static void note_router(struct arena *arena, struct hash_table *routers, const struct hop *hop)
{
	struct router *router = hash_find(routers, &hop->address);

	if (!router) {
		router = ARENA_NEW(arena, struct router);
		*router = (struct router){ .vtep = hop->address, .mac = hop->router_mac };
		hash_insert(routers, router);
	} else if (memcmp(&hop->router_mac, &router->mac, sizeof(router->mac)) < 0) {
		router->mac = hop->router_mac;
	}
}

static struct hash_table find_routers(struct arena *arena, const struct forwarding *core)
{
	struct hash_table routers = HASH_TABLE(struct router, node, vtep);

	TENANTS_FOR_EACH(vrf, &core->vrfs)
		HASH_FOR_EACH(struct path_set, set, &vrf->rib.sets.table)
			for (size_t i = 0; i < set->hop_count; i++)
				if (set->hops[i].vni)
					note_router(arena, &routers, &set->hops[i]);
	return routers;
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

	struct hash_table routers = find_routers(arena, core);

	HASH_FOR_EACH(struct tunnel, tunnel, &core->overlay.tunnels)
		if (!tunnel_is_group(tunnel))
			VECTOR_APPEND(&tunnels, tunnel);
	VECTOR_SORT(&tunnels, compare_tunnels);
	VECTOR_FOR_EACH(tunnel, &tunnels) {
		Weft__ShowNvePeers__Peer *row =
			message_new(arena, &weft__show_nve_peers__peer__descriptor);
		const struct router *router = hash_find(&routers, &(*tunnel)->vtep);

		row->interface = arena_string(arena, nve->name);
		row->address = arena_string(arena, ip_format(&(*tunnel)->vtep).text);
		row->up = (*tunnel)->underlay != NULL;
		row->state_seconds = seconds_since(core, (*tunnel)->since);
		row->configured =
			(*tunnel)->static_peer_count + (*tunnel)->discovered_peer_count > 0;
		row->vni_count = (*tunnel)->peer_count;
		if (router)
			row->router_mac = arena_string(arena, mac_format(&router->mac).text);
		MESSAGE_APPEND(arena, result, peers, row);
	}
	hash_clear(&routers);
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
		text_printf(out, "%-9s %-15s %-5s %-9s %-8s %s \n", row->interface, row->address,
			    row->up ? "Up" : "Down", row->configured ? "DP" : "CP",
			    uptime_format(row->state_seconds).text,
			    row->router_mac[0] ? row->router_mac : "n/a");
	}
}

static void add_flood_peers(struct arena *arena, const struct forwarding *core,
			    const struct vni *vni, Weft__ShowNveVnis__Vni *row)
{
	tunnel_list tunnels = { 0 };
	const struct vni_peer *peer;

	LIST_FOREACH(peer, &vni->peers, link)
		if (vni_floods_to(vni, peer))
			VECTOR_APPEND(&tunnels, peer->key.tunnel);
	HASH_FOR_EACH(struct tunnel, tunnel, &core->overlay.tunnels)
		if (row->coop && tunnel->in_fabric)
			VECTOR_APPEND(&tunnels, tunnel);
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

static void add_l3_vni(struct arena *arena, const struct forwarding *core, uint32_t vni,
		       Weft__ShowNveVnis *result)
{
	Weft__ShowNveVnis__Vni *row = message_new(arena, &weft__show_nve_vnis__vni__descriptor);

	row->interface = arena_string(arena, core->overlay.interface.text);
	row->vni = vni;
	row->l3 = true;
	row->vlan = configured_vlan(core->config, vni);
	TENANTS_FOR_EACH(vrf, &core->vrfs) {
		if (vrf->config && vrf->config->vni == vni) {
			row->vrf = arena_string(arena, vrf->name.text);
			row->up = vrf->vni != 0;
		}
	}
	MESSAGE_APPEND(arena, result, vnis, row);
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
		struct ip_address group = ip_from_field(nve->nve->members[i]->group);

		row->interface = arena_string(arena, nve->name);
		row->vni = nve->nve->members[i]->vni;
		row->ingress_replication = nve->nve->members[i]->ingress_replication_bgp;
		row->flood_and_learn = nve->nve->members[i]->static_replication ||
				       (group.family && !nve->nve->host_reachability_bgp);
		row->group = arena_string(arena, ip_format(&group).text);
		row->up = vni && vni->vlan;
		row->vlan = row->up ? vni->vlan : configured_vlan(core->config, row->vni);
		row->coop = nve->nve->host_reachability_coop;
		if (row->up && (vni->replicates || row->coop))
			add_flood_peers(arena, core, vni, row);
		MESSAGE_APPEND(arena, result, vnis, row);
	}
	for (size_t i = 0; nve && nve->nve && i < nve->nve->n_routed_members; i++)
		add_l3_vni(arena, core, nve->nve->routed_members[i]->vni, result);
	return &result->base;
}

static const char *replication_of(const Weft__ShowNveVnis__Vni *row)
{
	if (row->group[0])
		return row->group;
	if (row->coop)
		return "COOP";
	if (row->flood_and_learn)
		return "UnicastStatic";
	return row->ingress_replication ? "UnicastBGP" : "n/a";
}

void print_nve_vnis(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowNveVnis *result = part;

	text_append(out,
		    "Interface VNI      Multicast-group   State Mode Type [BD/VRF]      Flags\n"
		    "--------- -------- ----------------- ----- ---- ------------------ -----\n");
	for (size_t i = 0; i < result->n_vnis; i++) {
		const Weft__ShowNveVnis__Vni *row = result->vnis[i];

		text_printf(out, "%-9s %-8u %-17s %-5s %-4s ", row->interface, row->vni,
			    replication_of(row), row->up ? "Up" : "Down",
			    row->flood_and_learn ? "DP" : "CP");
		if (row->l3)
			text_printf(out, "L3 [%s]\n", row->vrf[0] ? row->vrf : "--");
		else if (row->vlan)
			text_printf(out, "L2 [%u]\n", row->vlan);
		else
			text_append(out, "L2 [--]\n");
	}
}
