/*
 * fwdd/resolve/answers.c - what protocols ask of the routes: next hops, and redistribution.
 */
#include "fwdd/resolve/resolve.h"

#include <string.h>

#include "fwdd/state/routes.h"

static void answer_watch(struct forwarding *core, struct watch *watch)
{
	const struct route *route =
		watch->watchers ? rib_lookup(&core->rib, &watch->address) : NULL;
	bool reachable = route && route->paths->resolution.outcome != OUTCOME_DISCARD;
	Weft__NextHopKey key = WEFT__NEXT_HOP_KEY__INIT;
	Weft__NextHopState state = WEFT__NEXT_HOP_STATE__INIT;

	key.address = ip_to_field(&watch->address);
	state.key = &key;
	state.metric = reachable ? route->values.metric : 0;
	if (reachable && (!watch->reachable || state.metric != watch->metric))
		bus_publish(core->bus, &state.base);
	else if (!reachable && watch->reachable)
		bus_withdraw(core->bus, &state.base);
	watch->reachable = reachable;
	watch->metric = state.metric;
}

void answer_watches(struct forwarding *core)
{
	HASH_FOR_EACH(struct watch, watch, &core->watches) {
		answer_watch(core, watch);
		if (watch->watchers == 0) {
			hash_remove(&core->watches, watch);
			free(watch);
		}
	}
}

static bool is_redistributed(const struct forwarding *core, const struct route *route)
{
	if (!route || !core->redistributions[route->values.protocol])
		return false;
	return route->values.origin != FROM_PORTS ||
	       strcmp(route->values.type, ROUTE_TYPE_LOCAL) != 0;
}

static void add_next_hop(struct arena *arena, Weft__SelectedRoute *selected, const char *interface,
			 const struct ip_address *address)
{
	Weft__Route__NextHop *next_hop = message_new(arena, &weft__route__next_hop__descriptor);

	next_hop->interface = (char *)interface;
	next_hop->address = ip_to_field(address);
	MESSAGE_APPEND(arena, selected, next_hops, next_hop);
}

static void describe_route(const struct forwarding *core, const struct route *route,
			   struct arena *arena, Weft__SelectedRoute *selected)
{
	const struct path_set *set = route->paths;

	selected->protocol = route->values.protocol;
	selected->metric = route->values.metric;
	selected->tag = route->values.tag;
	selected->type = (char *)route->values.type;
	if (route->values.origin == FROM_PORTS) {
		add_next_hop(arena, selected, set->hops[0].interface.text, &set->hops[0].address);
		return;
	}
	selected->instance = (char *)route->values.instance;
	VECTOR_FOR_EACH(path, &set->resolution.paths)
		add_next_hop(arena, selected, port_on_device(&core->ports, path->device)->name.text,
			     &path->address);
}

static void redistribute(struct forwarding *core, struct rib_entry *entry, struct arena *arena)
{
	const struct route *route = rib_selected(entry);
	Weft__Prefix prefix = prefix_to_field(&entry->prefix);
	Weft__SelectedRoute__Key key = WEFT__SELECTED_ROUTE__KEY__INIT;
	Weft__SelectedRoute selected = WEFT__SELECTED_ROUTE__INIT;
	bool was_redistributed = entry->redistributed;

	key.prefix = &prefix;
	selected.key = &key;
	entry->redistributed = is_redistributed(core, route);
	if (entry->redistributed) {
		describe_route(core, route, arena, &selected);
		bus_publish(core->bus, &selected.base);
		arena_reset(arena);
	} else if (was_redistributed) {
		bus_withdraw(core->bus, &selected.base);
	}
}

void answer_redistribution(struct forwarding *core)
{
	struct arena arena = { 0 };

	VECTOR_FOR_EACH(entry, &core->rib.dirty)
		redistribute(core, *entry, &arena);
	arena_free(&arena);
}
