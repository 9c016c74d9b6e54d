/*
 * fwdd/resolve/routes.c - the route and host tables.
 *
 * The host table is consulted first, so it holds an address only with the answer that a longest
 * match would give: a route to that one address, a station that is attached to a link, or a
 * neighbour on the port that its route names.
 */
#include "fwdd/resolve/resolve.h"

#include "fwdd/directory/directory.h"
#include "fwdd/routing.h"
#include "fwdd/state/neighbors.h"

static bool is_host(const struct ip_prefix *prefix)
{
	return prefix->length == ip_size(&prefix->address) * 8;
}

static bool leads_to_vtep(const struct route *route)
{
	const path_list *paths = &route->paths->resolution.paths;

	return !route->paths->recursive && paths->count > 0 && paths->items[0].vni;
}

static struct address_entry entry_of(const struct forwarding *core, const struct route *route)
{
	const struct path_set *set = route->paths;
	const struct resolution *resolution = &set->resolution;
	bool for_host = is_host(&route->entry->prefix);
	struct address_entry entry = { 0 };

	if (resolution->outcome == OUTCOME_LOCAL && for_host)
		entry.flags = link_named(&core->links, set->hops[0].interface.text) ? HOST_OWN
										    : HOST_LOCAL;
	if (entry.flags & HOST_LOCAL && is_proxy_address(core, &route->entry->prefix.address))
		entry.flags |= HOST_PROXY;
	if (resolution->outcome != OUTCOME_FORWARD)
		return entry;
	if (resolution_is_on_link(resolution))
		entry.domain = resolution->paths.items[0].domain;
	if (!entry.domain)
		entry.destination = set->destination;
	if (leads_to_vtep(route))
		entry.class = route->values->class;
	if (for_host && leads_to_vtep(route))
		entry.flags = HOST_MOBILE;
	return entry;
}

static const struct neighbor *neighbor_on_port(const struct forwarding *core,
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

/* A host route yields if it is another VTEP's claim, or if it only points at the station. */
static bool yields(const struct route *route, const struct station *station)
{
	VECTOR_FOR_EACH(path, &route->paths->resolution.paths)
		if (path->domain == station->link->domain &&
		    (!path->address.family ||
		     ip_equal(&path->address, &route->entry->prefix.address)))
			return true;
	return leads_to_vtep(route);
}

/* `route` is the longest match for the key, or NULL. */
static void write_host_by(struct forwarding *core, const struct host_key *key,
			  const struct route *route)
{
	struct ip_address address = table_address_to_ip(&key->address);
	const struct station *station = hash_find(&core->stations, key);
	const struct neighbor *neighbor = route ? neighbor_on_port(core, route, &address) : NULL;
	bool is_exact = route && is_host(&route->entry->prefix);
	struct address_entry entry = { 0 };

	if (station && (!is_exact || yields(route, station))) {
		entry.flags = HOST_MOBILE;
		entry.domain = station->link->domain;
		entry.mac = station->mac;
	} else if (neighbor) {
		entry.destination = neighbor->destination;
	} else if (is_exact) {
		entry = entry_of(core, route);
	} else {
		tables_delete(core->tables, TABLE_HOST, key);
		return;
	}
	tables_set(core->tables, TABLE_HOST, key, &entry);
}

static void write_host(struct forwarding *core, const struct vrf *vrf, const struct host_key *key)
{
	struct ip_address address = table_address_to_ip(&key->address);

	write_host_by(core, key, rib_lookup(&vrf->rib, &address));
}

static void write_route(struct forwarding *core, const struct vrf *vrf,
			const struct ip_prefix *prefix, const struct route *route)
{
	struct route_key key = route_key_from_prefix(vrf->id, prefix);

	if (is_host(prefix)) {
		write_host_by(core, &key.network, route ?: rib_lookup(&vrf->rib, &prefix->address));
	} else if (route) {
		struct address_entry entry = entry_of(core, route);

		tables_set(core->tables, TABLE_ROUTE, &key, &entry);
	} else {
		tables_delete(core->tables, TABLE_ROUTE, &key);
	}
}

void resolve_routes(struct forwarding *core, const struct vrf *vrf)
{
	/* Additions first: one of them may take over the traffic of a prefix that goes. */
	for (int adding = 1; adding >= 0; adding--) {
		VECTOR_FOR_EACH(entry, &vrf->rib.dirty) {
			const struct route *route = rib_selected(*entry);

			if ((route != NULL) == adding)
				write_route(core, vrf, &(*entry)->prefix, route);
		}
	}
	if (vrf->id != DEFAULT_VRF)
		return;
	HASH_FOR_EACH(struct neighbor, neighbor, &core->neighbors)
		write_host(core, vrf,
			   &(struct host_key){ DEFAULT_VRF,
					       table_address_from_ip(&neighbor->path.address) });
}

static struct host_key key_on_link(const struct link *link, const struct ip_address *address)
{
	struct host_key key = { link->written.vrf->id, table_address_from_ip(address) };

	scope_address(&key.address, link->domain);
	return key;
}

void host_attach(struct forwarding *core, uint32_t domain, const struct ip_address *address,
		 const struct mac_address *mac)
{
	struct link *link = link_of_domain(&core->links, domain);

	if (!link || !link->written.vrf)
		return;

	struct host_key key = key_on_link(link, address);
	struct station *station = hash_find(&core->stations, &key);

	if (station) {
		LIST_REMOVE(station, on_link);
	} else {
		station = NEW(struct station);
		station->key = key;
		station->since = clock_now(core->clock);
		hash_insert(&core->stations, station);
	}
	station->link = link;
	station->mac = *mac;
	LIST_INSERT_HEAD(&link->stations, station, on_link);
	write_host(core, link->written.vrf, &key);
}

static void detach(struct forwarding *core, struct station *station)
{
	LIST_REMOVE(station, on_link);
	hash_remove(&core->stations, station);
	write_host(core, station->link->written.vrf, &station->key);
	free(station);
}

void host_detach(struct forwarding *core, uint32_t domain, const struct ip_address *address)
{
	const struct link *link = link_of_domain(&core->links, domain);

	if (!link || !link->written.vrf)
		return;

	struct host_key key = key_on_link(link, address);
	struct station *station = hash_find(&core->stations, &key);

	if (station && station->link == link)
		detach(core, station);
}

void detach_stations(struct forwarding *core, struct link *link)
{
	struct station *station, *next;

	LIST_FOREACH_SAFE(station, &link->stations, on_link, next)
		detach(core, station);
}
