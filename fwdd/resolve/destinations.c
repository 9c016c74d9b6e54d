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

static void describe_vtep(const struct forwarding *core, const struct vrf *vrf,
			  const struct path *path, struct next_hop *hop)
{
	const struct tunnel *tunnel = hash_find(&core->overlay.tunnels, &path->address);

	hop->tunnel = tunnel->destination;
	hop->vni = path->vni;
	hop->mac = path->router_mac;
	hop->own_mac = router_mac_in(core, vrf);
}

/* `neighbor` may be NULL. */
static void describe_path(const struct forwarding *core, const struct vrf *vrf,
			  const struct path *path, const struct neighbor *neighbor,
			  struct destination_entry *entry)
{
	if (path->vni) {
		entry->kind = DESTINATION_VTEP;
		describe_vtep(core, vrf, path, &entry->hop);
		return;
	}
	if (path->device)
		entry->hop.port = port_on_device(&core->ports, path->device)->number;
	if (neighbor && neighbor->has_mac) {
		entry->kind = DESTINATION_NEIGHBOR;
		entry->hop.mac = neighbor->mac;
	} else {
		entry->kind = path->device ? DESTINATION_GLEAN : DESTINATION_ON_LINK;
		entry->hop.domain = path->domain;
		entry->hop.address = table_address_from_ip(&path->address);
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
	describe_path(core, core->vrfs.underlay, &neighbor->path, neighbor, &entry);
	destination_write(core, &neighbor->destination, &entry);
	if (!neighbor->wanted)
		core->kernel->want_neighbor(core->kernel, &neighbor->path, true);
	neighbor->wanted = true;
}

static struct hash_table *home_of(struct forwarding *core, struct vrf *vrf, const struct path *path)
{
	return path->device ? &core->neighbors : &vrf->hops;
}

/* A path that is on no port needs an entry of its own only as a member of a group. */
static void count_users(struct forwarding *core, struct vrf *vrf, const path_list *paths, int step)
{
	VECTOR_FOR_EACH(path, paths) {
		if (path->address.family == IP_NONE || (!path->device && paths->count == 1))
			continue;
		struct neighbor *neighbor = neighbor_at(home_of(core, vrf, path), path);

		neighbor->users += step;
		if (step > 0)
			write_neighbor(core, neighbor);
	}
}

static void count_resolution(struct forwarding *core, struct vrf *vrf,
			     const struct resolution *resolution, int step)
{
	count_users(core, vrf, &resolution->paths, step);
	count_users(core, vrf, &resolution->standby, step);
}

static void write_members(struct forwarding *core, struct vrf *vrf, const path_list *paths)
{
	VECTOR_FOR_EACH(path, paths) {
		struct neighbor *member = paths->count > 1 ? hash_find(&vrf->hops, path) : NULL;
		struct destination_entry entry = { 0 };

		if (member) {
			describe_path(core, vrf, path, NULL, &entry);
			destination_write(core, &member->destination, &entry);
		}
	}
}

/* Neighbours on ports get no traffic without a MAC, while other paths can take it. */
static void describe_group(struct forwarding *core, struct vrf *vrf, const path_list *paths,
			   struct destination_entry *entry)
{
	struct neighbor *members[PATHS_LIMIT];
	size_t count = 0;

	for (int needs_mac = 1; needs_mac >= 0 && count == 0; needs_mac--) {
		VECTOR_FOR_EACH(path, paths) {
			struct neighbor *neighbor = hash_find(home_of(core, vrf, path), path);

			if ((neighbor->has_mac || !path->device || !needs_mac) &&
			    count < ECMP_LIMIT)
				members[count++] = neighbor;
		}
	}
	/* A group of one would cost each packet a further look-up. */
	if (count == 1) {
		describe_path(core, vrf, &members[0]->path, members[0], entry);
		return;
	}
	entry->kind = DESTINATION_ECMP;
	entry->ecmp.count = count;
	for (size_t i = 0; i < count; i++)
		entry->ecmp.paths[i] = members[i]->destination;
}

/* A route to a link's whole subnet names the link itself. */
static bool needs_destination(const struct resolution *resolution)
{
	return resolution->outcome == OUTCOME_FORWARD &&
	       !(resolution_is_on_link(resolution) && resolution->paths.items->domain);
}

static void write_path_set(struct forwarding *core, struct vrf *vrf, struct path_set *set)
{
	const struct resolution *resolution = &set->resolution;
	struct destination_entry entry = { 0 };

	write_members(core, vrf, &resolution->paths);
	write_members(core, vrf, &resolution->standby);
	if (!needs_destination(resolution))
		return;
	if (resolution_is_on_link(resolution) ||
	    (resolution->paths.count == 1 && !resolution->paths.items->device))
		describe_path(core, vrf, resolution->paths.items, NULL, &entry);
	else
		describe_group(core, vrf, &resolution->paths, &entry);
	destination_write(core, &set->destination, &entry);
}

void resolve_path_set(struct forwarding *core, struct vrf *vrf, struct path_set *set)
{
	struct resolution resolution = resolve_next_hops(core, vrf, set);
	struct route *route;

	set->resolved = true;
	if (resolution_equal(&resolution, &set->resolution)) {
		resolution_free(&resolution);
	} else {
		count_resolution(core, vrf, &resolution, +1);
		count_resolution(core, vrf, &set->resolution, -1);
		resolution_free(&set->resolution);
		set->resolution = resolution;
		LIST_FOREACH(route, &set->routes, paths_link)
			rib_mark_dirty(&vrf->rib, route->entry);
	}
	write_path_set(core, vrf, set);
}

void resolve_path_sets(struct forwarding *core, struct vrf *vrf, bool all)
{
	if (all && vrf->id == DEFAULT_VRF)
		HASH_FOR_EACH(struct neighbor, neighbor, &core->neighbors)
			write_neighbor(core, neighbor);
	HASH_FOR_EACH(struct path_set, set, &vrf->rib.sets.table)
		if (all || set->recursive || !set->resolved)
			resolve_path_set(core, vrf, set);
}

static void count_tunnels(struct forwarding *core, struct path_set *set, bool held)
{
	if (set->holds_tunnels == held)
		return;
	set->holds_tunnels = held;
	for (const struct hop *hop = set->hops; hop < set->hops + set->hop_count; hop++)
		if (hop->vni)
			overlay_count_hop(&core->overlay, &hop->address, held ? 1 : -1);
}

void hold_tunnels(struct forwarding *core, struct vrf *vrf)
{
	HASH_FOR_EACH(struct path_set, set, &vrf->rib.sets.table)
		count_tunnels(core, set, true);
}

void remove_unused_destinations(struct forwarding *core, struct vrf *vrf)
{
	HASH_FOR_EACH(struct path_set, set, &vrf->rib.sets.table) {
		if (set->destination && (!set->references || !needs_destination(&set->resolution)))
			destination_erase(core, &set->destination);
		if (!set->references) {
			count_resolution(core, vrf, &set->resolution, -1);
			count_tunnels(core, set, false);
			path_set_free(&vrf->rib.sets, set);
		}
	}
	HASH_FOR_EACH(struct neighbor, hop, &vrf->hops) {
		if (!hop->users) {
			destination_erase(core, &hop->destination);
			neighbor_forget(&vrf->hops, hop);
		}
	}
}

void remove_unused_neighbors(struct forwarding *core)
{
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
