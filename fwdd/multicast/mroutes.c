/*
 * fwdd/multicast/mroutes.c - pimd's routes in the tables. Each entry owns its lists.
 */
#include "fwdd/core.h"

typedef VECTOR(uint32_t) leg_list;

const char *mroute_check(const Weft__Object *object)
{
	const Weft__MulticastRoute__Key *key = object->multicast_route->key;
	struct ip_address group = ip_from_field(key->group);

	if (!ip_is_multicast(&group))
		return "the group is missing or is not multicast";
	return key->source.len && key->source.len != key->group.len
		       ? "the source is not of the group's family"
		       : NULL;
}

/* Those of another VRF are left out: pimd has yet to hear that they have moved. */
static leg_list find_legs(const struct forwarding *core, const struct vrf *vrf, char *const *names,
			  size_t count, uint32_t except)
{
	leg_list legs = { 0 };

	for (size_t i = 0; i < count; i++) {
		uint32_t leg = leg_in_vrf(core, vrf, names[i]);

		if (leg && leg != except)
			VECTOR_APPEND(&legs, leg);
	}
	return legs;
}

static leg_list find_tunnels(const struct forwarding *core, const Weft__MulticastRoute *route)
{
	leg_list tunnels = { 0 };

	for (size_t i = 0; i < route->n_tunnels; i++) {
		uint32_t destination = tunnel_destination_of(core, route->tunnels[i]);

		if (destination)
			VECTOR_APPEND(&tunnels, destination);
	}
	return tunnels;
}

/* Returns the list's number, or 0 if it is empty. `old` is then still to be given back. */
static uint32_t write_list(struct forwarding *core, uint32_t old, const uint32_t *legs,
			   size_t count)
{
	if (count == 0)
		return 0;
	uint32_t list = old ? old : id_take(&core->lists);

	tables_set_replication(core->tables, list, legs, count);
	return list;
}

static void release_list(struct forwarding *core, uint32_t list)
{
	if (!list)
		return;
	tables_set_replication(core->tables, list, NULL, 0);
	id_return(&core->lists, &list);
}

static void erase(struct forwarding *core, struct mroute_key key)
{
	const struct mroute_entry *found = tables_find(core->tables, TABLE_MROUTE, &key);

	if (!found)
		return;
	struct mroute_entry old = *found;

	tables_delete(core->tables, TABLE_MROUTE, &key);
	release_list(core, old.outgoing);
	release_list(core, old.also_incoming);
	release_list(core, old.tunnels);
}

static uint32_t flags_of(const Weft__MulticastRoute *route)
{
	return (route->sampled ? MROUTE_SAMPLED : 0) | (route->registered ? MROUTE_REGISTERED : 0) |
	       (route->metered ? MROUTE_METERED : 0) |
	       (route->sampled && !route->key->source.len ? MROUTE_WATCHFUL : 0);
}

static void write_route(struct forwarding *core, struct mroute_key key,
			const Weft__MulticastRoute *route)
{
	const struct mroute_entry *found = tables_find(core->tables, TABLE_MROUTE, &key);
	struct mroute_entry old = found ? *found : (struct mroute_entry){ 0 };
	const struct vrf *vrf = vrf_with_id(&core->vrfs, key.vrf);
	uint32_t tunnel_leg = vrf->vni ? leg_of_domain(vrf->vni_domain) : 0;
	leg_list incoming = find_legs(core, vrf, route->incoming, route->n_incoming, 0);
	leg_list outgoing = find_legs(core, vrf, route->outgoing, route->n_outgoing, tunnel_leg);
	leg_list tunnels = find_tunnels(core, route);
	struct mroute_entry entry = {
		.flags = flags_of(route),
		.incoming = incoming.count ? incoming.items[--incoming.count] : 0,
		.awaited = leg_in_vrf(core, vrf, route->awaited),
		.tunnel_leg = tunnel_leg,
		.upstream = tunnel_destination_of(core, route->upstream_vtep),
		.threshold_kbps = route->threshold_kbps,
		.outgoing = write_list(core, old.outgoing, outgoing.items, outgoing.count),
	};

	entry.also_incoming = write_list(core, old.also_incoming, incoming.items, incoming.count);
	entry.tunnels = write_list(core, old.tunnels, tunnels.items, tunnels.count);
	tables_set(core->tables, TABLE_MROUTE, &key, &entry);
	release_list(core, entry.outgoing ? 0 : old.outgoing);
	release_list(core, entry.also_incoming ? 0 : old.also_incoming);
	release_list(core, entry.tunnels ? 0 : old.tunnels);
	VECTOR_FREE(&tunnels);
	VECTOR_FREE(&incoming);
	VECTOR_FREE(&outgoing);
}

static bool is_configured(const struct vrf *vrf)
{
	return vrf && (vrf->id == DEFAULT_VRF || vrf->config);
}

static void resolve_route(struct forwarding *core, const struct bus_change *change)
{
	const Weft__MulticastRoute *route = change->object->multicast_route;
	const struct vrf *vrf = vrf_named(&core->vrfs, route->key->vrf);
	struct ip_address source = ip_from_field(route->key->source),
			  group = ip_from_field(route->key->group);

	if (!is_configured(vrf))
		return;
	struct mroute_key key = { vrf->id, table_address_from_ip(&source),
				  table_address_from_ip(&group) };

	if (change->after)
		write_route(core, key, route);
	else
		erase(core, key);
}

void mroute_take(struct forwarding *core, const struct bus_change *change)
{
	hold_route_tunnels(core, change);
	resolve_route(core, change);
}

static void erase_if_homeless(const void *key, UNUSED const void *entry, void *context)
{
	struct forwarding *core = context;
	const struct mroute_key *name = key;

	if (!is_configured(vrf_with_id(&core->vrfs, name->vrf)))
		erase(core, *name);
}

static void take_if_sound(void *core, const struct bus_change *change)
{
	if (object_is_sound(change))
		resolve_route(core, change);
}

void resolve_mroutes(struct forwarding *core)
{
	tables_walk(core->tables, TABLE_MROUTE, erase_if_homeless, core);
	bus_visit(core->bus, BUS_KIND(MULTICAST_ROUTE), take_if_sound, core);
}
