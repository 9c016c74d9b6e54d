/*
 * fwdd/resolve/answers.c - what protocols ask of the routes: next hops, and redistribution.
 */
#include "fwdd/resolve/resolve.h"

#include <string.h>

#include "fwdd/contracts/contracts.h"
#include "fwdd/state/routes.h"

static void answer_watch(struct forwarding *core, struct vrf *vrf, struct watch *watch)
{
	const struct route *route = watch->watchers ? rib_lookup(&vrf->rib, &watch->address) : NULL;
	bool reachable = route && route->paths->resolution.outcome != OUTCOME_DISCARD;
	Weft__NextHopKey key = WEFT__NEXT_HOP_KEY__INIT;
	Weft__NextHopState state = WEFT__NEXT_HOP_STATE__INIT;

	key.vrf = vrf->name.text;
	key.address = ip_to_field(&watch->address);
	state.key = &key;
	state.metric = reachable ? route->values->metric : 0;
	if (reachable && (!watch->reachable || state.metric != watch->metric))
		bus_publish(core->bus, &state.base);
	else if (!reachable && watch->reachable)
		bus_withdraw(core->bus, &state.base);
	watch->reachable = reachable;
	watch->metric = state.metric;
}

void answer_watches(struct forwarding *core, struct vrf *vrf)
{
	HASH_FOR_EACH(struct watch, watch, &vrf->watches) {
		answer_watch(core, vrf, watch);
		if (watch->watchers == 0) {
			hash_remove(&vrf->watches, watch);
			free(watch);
		}
	}
}

static bool is_redistributed(const struct vrf *vrf, const struct route *route)
{
	if (!route || !vrf->redistributions[route->values->protocol])
		return false;
	return route->values->origin != FROM_PORTS ||
	       strcmp(route->values->type, ROUTE_TYPE_LOCAL) != 0;
}

static void add_next_hop(struct arena *arena, Weft__SelectedRoute *selected, const char *interface,
			 const struct path *path)
{
	Weft__Route__NextHop *next_hop = message_new(arena, &weft__route__next_hop__descriptor);

	next_hop->interface = (char *)interface;
	next_hop->address = ip_to_field(&path->address);
	next_hop->vni = path->vni;
	if (path->vni)
		next_hop->router_mac = mac_to_field(&path->router_mac);
	MESSAGE_APPEND(arena, selected, next_hops, next_hop);
}

const char *path_interface(const struct forwarding *core, const struct path *path)
{
	if (path->device)
		return port_on_device(&core->ports, path->device)->name.text;
	return path->domain ? core->links.by_domain[path->domain]->name.text : "";
}

static void describe_route(const struct forwarding *core, const struct route *route,
			   struct arena *arena, Weft__SelectedRoute *selected)
{
	static const struct path no_address;
	const struct path_set *set = route->paths;

	selected->protocol = route->values->protocol;
	selected->metric = route->values->metric;
	selected->tag = route->values->tag;
	selected->type = (char *)route->values->type;
	if (route->values->origin == FROM_PORTS) {
		add_next_hop(arena, selected, set->hops[0].interface.text, &no_address);
		return;
	}
	selected->instance = (char *)route->values->instance;
	VECTOR_FOR_EACH(path, &set->resolution.paths)
		add_next_hop(arena, selected, path_interface(core, path), path);
}

static void redistribute(struct forwarding *core, struct vrf *vrf, struct rib_entry *entry,
			 struct arena *arena)
{
	const struct route *route = rib_selected(entry);
	Weft__Prefix prefix = prefix_to_field(&entry->prefix);
	Weft__SelectedRoute__Key key = WEFT__SELECTED_ROUTE__KEY__INIT;
	Weft__SelectedRoute selected = WEFT__SELECTED_ROUTE__INIT;
	bool was_redistributed = entry->redistributed;

	key.vrf = vrf->name.text;
	key.prefix = &prefix;
	selected.key = &key;
	entry->redistributed = is_redistributed(vrf, route);
	if (entry->redistributed) {
		describe_route(core, route, arena, &selected);
		selected.class_id = route_class(core, vrf, route);
		bus_publish(core->bus, &selected.base);
		arena_reset(arena);
	} else if (was_redistributed) {
		bus_withdraw(core->bus, &selected.base);
	}
}

void answer_redistribution(struct forwarding *core, struct vrf *vrf)
{
	struct arena arena = { 0 };

	VECTOR_FOR_EACH(entry, &vrf->rib.dirty)
		redistribute(core, vrf, *entry, &arena);
	arena_free(&arena);
}
