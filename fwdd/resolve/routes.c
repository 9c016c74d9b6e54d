/*
 * fwdd/resolve/routes.c - the route and host tables.
 *
 * The host table is consulted first, so it holds an address only with the answer that a longest
 * match would give: a route to that one address, or a neighbour on the link that its route names.
 */
#include "fwdd/resolve/resolve.h"

#include "fwdd/state/neighbors.h"

static struct endpoint_entry endpoint_of(const struct route *route)
{
	enum outcome outcome = route->paths->resolution.outcome;

	return (struct endpoint_entry){
		.destination = outcome == OUTCOME_FORWARD ? route->paths->destination : 0,
		.flags = outcome == OUTCOME_LOCAL ? HOST_LOCAL : 0,
	};
}

static bool is_host(const struct ip_prefix *prefix)
{
	return prefix->length == ip_size(&prefix->address) * 8;
}

static const struct neighbor *station_on_link(const struct forwarding *core,
					      const struct route *route,
					      const struct ip_address *address)
{
	const struct resolution *resolution = &route->paths->resolution;

	if (!resolution_is_on_link(resolution))
		return NULL;

	struct path path = { .device = resolution->paths.items[0].device, .address = *address };
	const struct neighbor *neighbor = hash_find(&core->neighbors, &path);

	return neighbor && neighbor->has_mac ? neighbor : NULL;
}

static void write_host(struct forwarding *core, const struct ip_address *address)
{
	const struct route *route = rib_lookup(&core->rib, address);
	const struct neighbor *station = route ? station_on_link(core, route, address) : NULL;
	struct host_key key = { DEFAULT_VRF, table_address_from_ip(address) };

	if (!station && !(route && is_host(&route->entry->prefix))) {
		tables_delete(core->tables, TABLE_HOST, &key);
		return;
	}
	struct endpoint_entry entry = endpoint_of(route);

	if (station)
		entry.destination = station->destination;
	tables_set(core->tables, TABLE_HOST, &key, &entry);
}

static void write_route(struct forwarding *core, const struct ip_prefix *prefix,
			const struct route *route)
{
	struct route_key key = route_key_from_prefix(DEFAULT_VRF, prefix);

	if (is_host(prefix)) {
		write_host(core, &prefix->address);
	} else if (route) {
		struct endpoint_entry entry = endpoint_of(route);

		tables_set(core->tables, TABLE_ROUTE, &key, &entry);
	} else {
		tables_delete(core->tables, TABLE_ROUTE, &key);
	}
}

void resolve_routes(struct forwarding *core)
{
	/* Additions first: one of them may take over the traffic of a prefix that goes. */
	for (int adding = 1; adding >= 0; adding--) {
		VECTOR_FOR_EACH(entry, &core->rib.dirty) {
			const struct route *route = rib_selected(*entry);

			if ((route != NULL) == adding)
				write_route(core, &(*entry)->prefix, route);
		}
	}
	HASH_FOR_EACH(struct neighbor, neighbor, &core->neighbors)
		write_host(core, &neighbor->path.address);
}
