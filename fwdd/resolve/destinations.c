/*
 * fwdd/resolve/destinations.c - the destination table's entries for neighbours and path sets.
 *
 * A set keeps its index whatever becomes of its paths. Routes and tunnels point at that index,
 * so they are not rewritten when a link fails or a backup takes over.
 */
#include "fwdd/resolve/resolve.h"

#include "fwdd/state/neighbors.h"

void destination_write(struct forwarding *core, uint32_t *index,
		       const struct destination_entry *entry)
{
	if (!*index)
		*index = id_take(&core->destinations);
	tables_set(core->tables, TABLE_DESTINATION, index, entry);
}

void destination_erase(struct forwarding *core, uint32_t *index)
{
	tables_delete(core->tables, TABLE_DESTINATION, index);
	id_return(&core->destinations, index);
}

/* The path must be on a port. `neighbor` may be NULL. */
static void describe_path(const struct forwarding *core, const struct path *path,
			  const struct neighbor *neighbor, struct destination_entry *entry)
{
	uint32_t port = port_on_device(&core->ports, path->device)->number;

	if (neighbor && neighbor->has_mac) {
		entry->kind = DESTINATION_NEIGHBOR;
		entry->neighbor.port = port;
		entry->neighbor.mac = neighbor->mac;
	} else {
		entry->kind = DESTINATION_GLEAN;
		entry->glean.port = port;
		entry->glean.next_hop = table_address_from_ip(&path->address);
	}
}

static bool is_needed(const struct forwarding *core, const struct neighbor *neighbor)
{
	const struct port *port = port_on_device(&core->ports, neighbor->path.device);

	return port && port->routed && port->up && (neighbor->users > 0 || neighbor->has_mac);
}

/* Every neighbour that traffic may be sent to is kept resolved, so a changed MAC is noticed. */
static void write_neighbor(struct forwarding *core, struct neighbor *neighbor)
{
	struct destination_entry entry = { 0 };

	if (!is_needed(core, neighbor))
		return;
	describe_path(core, &neighbor->path, neighbor, &entry);
	destination_write(core, &neighbor->destination, &entry);
	if (!neighbor->wanted)
		core->kernel->want_neighbor(core->kernel, &neighbor->path, true);
	neighbor->wanted = true;
}

static void count_users(struct forwarding *core, const path_list *paths, int step)
{
	VECTOR_FOR_EACH(path, paths) {
		if (path->address.family == IP_NONE)
			continue;
		struct neighbor *neighbor = neighbor_at(&core->neighbors, path);

		neighbor->users += step;
		if (step > 0)
			write_neighbor(core, neighbor);
	}
}

static void count_resolution(struct forwarding *core, const struct resolution *resolution, int step)
{
	count_users(core, &resolution->paths, step);
	count_users(core, &resolution->standby, step);
}

/* Neighbours without a MAC get no traffic while others have one. */
static void describe_group(const struct forwarding *core, const path_list *paths,
			   struct destination_entry *entry)
{
	const struct neighbor *members[PATHS_LIMIT];
	size_t count = 0;

	for (int needs_mac = 1; needs_mac >= 0 && count == 0; needs_mac--) {
		VECTOR_FOR_EACH(path, paths) {
			const struct neighbor *neighbor = hash_find(&core->neighbors, path);

			if ((neighbor->has_mac || !needs_mac) && count < ECMP_LIMIT)
				members[count++] = neighbor;
		}
	}
	/* A group of one would cost each packet a further look-up. */
	if (count == 1) {
		describe_path(core, &members[0]->path, members[0], entry);
		return;
	}
	entry->kind = DESTINATION_ECMP;
	entry->ecmp.count = count;
	for (size_t i = 0; i < count; i++)
		entry->ecmp.paths[i] = members[i]->destination;
}

static void write_path_set(struct forwarding *core, struct path_set *set)
{
	const struct resolution *resolution = &set->resolution;
	struct destination_entry entry = { 0 };

	if (resolution->outcome != OUTCOME_FORWARD)
		return;
	if (resolution_is_on_link(resolution))
		describe_path(core, resolution->paths.items, NULL, &entry);
	else
		describe_group(core, &resolution->paths, &entry);
	destination_write(core, &set->destination, &entry);
}

void resolve_path_set(struct forwarding *core, struct path_set *set)
{
	struct resolution resolution = resolve_next_hops(core, set);
	struct route *route;

	set->resolved = true;
	if (resolution_equal(&resolution, &set->resolution)) {
		resolution_free(&resolution);
	} else {
		count_resolution(core, &resolution, +1);
		count_resolution(core, &set->resolution, -1);
		resolution_free(&set->resolution);
		set->resolution = resolution;
		LIST_FOREACH(route, &set->routes, paths_link)
			rib_mark_dirty(&core->rib, route->entry);
	}
	write_path_set(core, set);
}

void resolve_path_sets(struct forwarding *core, bool all)
{
	if (all)
		HASH_FOR_EACH(struct neighbor, neighbor, &core->neighbors)
			write_neighbor(core, neighbor);
	HASH_FOR_EACH(struct path_set, set, &core->rib.sets.table)
		if (all || set->recursive || !set->resolved)
			resolve_path_set(core, set);
}

void remove_unused_destinations(struct forwarding *core)
{
	HASH_FOR_EACH(struct path_set, set, &core->rib.sets.table) {
		if (set->destination && (!set->references || !set->resolution.paths.count))
			destination_erase(core, &set->destination);
		if (!set->references) {
			count_resolution(core, &set->resolution, -1);
			path_set_free(&core->rib.sets, set);
		}
	}
	HASH_FOR_EACH(struct neighbor, neighbor, &core->neighbors) {
		if (neighbor->wanted && !is_needed(core, neighbor)) {
			destination_erase(core, &neighbor->destination);
			core->kernel->want_neighbor(core->kernel, &neighbor->path, false);
			neighbor->wanted = false;
		}
		if (!neighbor->users && !neighbor->has_mac)
			neighbor_forget(&core->neighbors, neighbor);
	}
}
