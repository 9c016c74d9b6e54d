/*
 * fwdd/resolve/next_hops.c - following declared next hops down to neighbours and VTEPs.
 *
 * A next hop without an interface is looked up among the routes, whose own next hops may need
 * the same. The search reads only declarations, never an earlier result, so routes that lean on
 * each other cannot keep each other alive.
 */
#include "fwdd/resolve/resolve.h"

#define DEPTH_LIMIT 8
/* Look-ups for one set. It bounds the search however tangled the routes are. */
#define LOOKUP_LIMIT 1024

struct search {
	const struct forwarding *core;
	const struct vrf *vrf;
	const struct path_set *ancestors[DEPTH_LIMIT];
	size_t depth;
	size_t lookups;
};

static struct resolution follow_set(struct search *search, const struct path_set *set);

static bool may_enter(const struct search *search, const struct path_set *set)
{
	for (size_t i = 0; i < search->depth; i++)
		if (search->ancestors[i] == set)
			return false;
	return search->depth < DEPTH_LIMIT;
}

/* By the longest prefix that has a usable route. */
static struct resolution follow_address(struct search *search, const struct ip_address *address)
{
	const struct prefix_tree *entries = &search->vrf->rib.entries;
	const struct rib_entry *entry;

	if (ip_is_link_local(address) || ++search->lookups > LOOKUP_LIMIT)
		return (struct resolution){ 0 };
	for (int longest = 128; (entry = prefix_tree_match(entries, address, longest));
	     longest = entry->prefix.length - 1) {
		for (const struct route *route = entry->routes; route; route = route->next) {
			if (!may_enter(search, route->paths))
				continue;
			struct resolution found = follow_set(search, route->paths);

			if (found.outcome != OUTCOME_UNUSABLE)
				return found;
		}
	}
	return (struct resolution){ 0 };
}

/* Tenants may leak among themselves, but nothing crosses between them and the default VRF. */
static const struct link *usable_link(const struct search *search, const struct hop *hop)
{
	const struct link *link = link_named(&search->core->links, hop->interface.text);

	if (!link || !link->up)
		return NULL;
	return (link->vrf->id == DEFAULT_VRF) == (search->vrf->id == DEFAULT_VRF) ? link : NULL;
}

static void follow_interface(const struct search *search, const struct hop *hop, path_list *list)
{
	const struct link *link = usable_link(search, hop);
	const struct port *port = port_named(&search->core->ports, hop->interface.text);

	if (link && link->domain)
		VECTOR_APPEND(list,
			      (struct path){ .domain = link->domain, .address = hop->address });
	else if (port && port->up && port->routed && !port->loopback &&
		 search->vrf->id == DEFAULT_VRF)
		VECTOR_APPEND(list,
			      (struct path){ .device = port->device, .address = hop->address });
}

static void follow_vtep(const struct search *search, const struct hop *hop, path_list *list)
{
	const struct tunnel *tunnel = hash_find(&search->core->overlay.tunnels, &hop->address);

	if (tunnel && tunnel->underlay)
		VECTOR_APPEND(list, (struct path){ .address = hop->address,
						   .router_mac = hop->router_mac,
						   .vni = hop->vni });
}

/* A loopback's address that has leaked from its own VRF. */
static bool is_leaked_loopback(const struct search *search, const struct path_set *set)
{
	const struct link *link = set->hop_count == 1 ? usable_link(search, set->hops) : NULL;

	return link && link->kind == INTERFACE_LOOPBACK;
}

/* Add the hop's paths to a list. True if it discards instead. */
static bool follow_hop(struct search *search, const struct hop *hop, path_list *list)
{
	if (hop->vni) {
		follow_vtep(search, hop, list);
		return false;
	}
	if (hop->interface.text[0]) {
		follow_interface(search, hop, list);
		return false;
	}
	struct resolution found = follow_address(search, &hop->address);

	if (resolution_is_on_link(&found))
		found.paths.items[0].address = hop->address;
	VECTOR_FOR_EACH(path, &found.paths)
		VECTOR_APPEND(list, *path);
	resolution_free(&found);
	return found.outcome == OUTCOME_DISCARD;
}

/* Sort, and drop repeats. A whole link cannot share traffic, so it stays only as the sole path. */
static void tidy(path_list *list)
{
	size_t kept = 0;

	VECTOR_SORT(list, path_compare);
	VECTOR_FOR_EACH(path, list)
		if (path->address.family != IP_NONE && kept < PATHS_LIMIT &&
		    (kept == 0 || path_compare(path, &list->items[kept - 1]) != 0))
			list->items[kept++] = *path;
	list->count = kept > 0 ? kept : MIN(list->count, 1);
}

static struct resolution follow_set(struct search *search, const struct path_set *set)
{
	struct resolution result = { .outcome = set->purpose };
	bool discards = false;

	if (set->purpose != OUTCOME_FORWARD)
		return result;
	if (is_leaked_loopback(search, set))
		return (struct resolution){ .outcome = OUTCOME_LOCAL };
	search->ancestors[search->depth++] = set;
	for (const struct hop *hop = set->hops; hop < set->hops + set->hop_count; hop++)
		discards |= follow_hop(search, hop, hop->backup ? &result.standby : &result.paths);
	search->depth--;

	if (result.paths.count == 0) {
		result.paths = result.standby;
		result.standby = (path_list){ 0 };
	}
	tidy(&result.paths);
	tidy(&result.standby);
	if (result.paths.count == 0)
		result.outcome = discards ? OUTCOME_DISCARD : OUTCOME_UNUSABLE;
	return result;
}

struct resolution resolve_next_hops(const struct forwarding *core, const struct vrf *vrf,
				    const struct path_set *set)
{
	if (!vrf->up)
		return (struct resolution){ 0 };
	return follow_set(&(struct search){ .core = core, .vrf = vrf }, set);
}

bool hop_is_used(const struct forwarding *core, const struct vrf *vrf, const struct path_set *set,
		 const struct hop *hop)
{
	struct search search = { .core = core, .vrf = vrf, .ancestors = { set }, .depth = 1 };
	path_list own = { 0 };
	bool used = follow_hop(&search, hop, &own) && set->resolution.outcome == OUTCOME_DISCARD;

	VECTOR_FOR_EACH(path, &own)
		VECTOR_FOR_EACH(chosen, &set->resolution.paths)
			used |= path_compare(path, chosen) == 0;
	VECTOR_FREE(&own);
	return used || set->resolution.outcome == OUTCOME_LOCAL;
}
