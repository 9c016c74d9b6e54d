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
static leg_list find_legs(const struct forwarding *core, uint32_t vrf, char *const *names,
			  size_t count)
{
	leg_list legs = { 0 };

	for (size_t i = 0; i < count; i++) {
		uint32_t home, leg = leg_named(core, names[i], &home);

		if (leg && home == vrf)
			VECTOR_APPEND(&legs, leg);
	}
	return legs;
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
}

static uint32_t flags_of(const Weft__MulticastRoute *route)
{
	return (route->sampled ? MROUTE_SAMPLED : 0) | (route->registered ? MROUTE_REGISTERED : 0) |
	       (route->sampled && !route->key->source.len ? MROUTE_WATCHFUL : 0);
}

static void write_route(struct forwarding *core, struct mroute_key key,
			const Weft__MulticastRoute *route)
{
	const struct mroute_entry *found = tables_find(core->tables, TABLE_MROUTE, &key);
	struct mroute_entry old = found ? *found : (struct mroute_entry){ 0 };
	leg_list incoming = find_legs(core, key.vrf, route->incoming, route->n_incoming);
	leg_list outgoing = find_legs(core, key.vrf, route->outgoing, route->n_outgoing);
	uint32_t home;
	struct mroute_entry entry = {
		.flags = flags_of(route),
		.incoming = incoming.count ? incoming.items[--incoming.count] : 0,
		.awaited = leg_named(core, route->awaited, &home),
		.outgoing = write_list(core, old.outgoing, outgoing.items, outgoing.count),
	};

	entry.also_incoming = write_list(core, old.also_incoming, incoming.items, incoming.count);
	tables_set(core->tables, TABLE_MROUTE, &key, &entry);
	release_list(core, entry.outgoing ? 0 : old.outgoing);
	release_list(core, entry.also_incoming ? 0 : old.also_incoming);
	VECTOR_FREE(&incoming);
	VECTOR_FREE(&outgoing);
}

static bool is_configured(const struct vrf *vrf)
{
	return vrf && (vrf->id == DEFAULT_VRF || vrf->config);
}

void mroute_take(struct forwarding *core, const struct bus_change *change)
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
		mroute_take(core, change);
}

void resolve_mroutes(struct forwarding *core)
{
	tables_walk(core->tables, TABLE_MROUTE, erase_if_homeless, core);
	bus_visit(core->bus, BUS_KIND(MULTICAST_ROUTE), take_if_sound, core);
}
