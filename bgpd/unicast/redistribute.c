#include "bgpd/unicast/redistribute.h"

#define PROTOCOL(name) WEFT__ROUTE__PROTOCOL__##name

static void ask_for(struct bus *bus, Weft__Route__Protocol protocol)
{
	Weft__Redistribution__Key key = WEFT__REDISTRIBUTION__KEY__INIT;
	Weft__Redistribution request = WEFT__REDISTRIBUTION__INIT;

	key.protocol = protocol;
	request.key = &key;
	bus_publish(bus, &request.base);
}

static void ask_for_family(struct bus *bus, const Weft__BgpUnicastConfig *config)
{
	static const Weft__Route__Protocol others[] = { PROTOCOL(CONNECTED), PROTOCOL(STATIC),
							PROTOCOL(ISIS), PROTOCOL(KERNEL) };

	if (!config)
		return;
	for (size_t i = 0; config->n_networks > 0 && i < ARRAY_SIZE(others); i++)
		ask_for(bus, others[i]);
	for (size_t i = 0; i < config->n_redistributions; i++)
		ask_for(bus, (Weft__Route__Protocol)config->redistributions[i]->source);
}

void redistribute_ask(struct bus *bus, const Weft__BgpConfig *bgp)
{
	bus_begin_refresh(bus, BUS_KIND(REDISTRIBUTION));
	if (bgp) {
		ask_for_family(bus, bgp->ipv4);
		ask_for_family(bus, bgp->ipv6);
	}
	bus_end_refresh(bus, BUS_KIND(REDISTRIBUTION));
}

/* The route map of the line that takes this route, or NULL. */
static const char *find_redistribution(const Weft__BgpUnicastConfig *config,
				       const Weft__SelectedRoute *route)
{
	if (route->key->prefix->length == 0 && !config->redistributes_default)
		return NULL;
	for (size_t i = 0; i < config->n_redistributions; i++) {
		const Weft__BgpUnicastConfig__Redistribution *line = config->redistributions[i];

		if ((int)line->source == (int)route->protocol &&
		    (!line->instance || strcmp(line->instance, route->instance) == 0))
			return line->route_map;
	}
	return NULL;
}

static void name_interfaces(struct policy_route *facts, const Weft__SelectedRoute *route,
			    struct arena *arena)
{
	const char **names = arena_allocate(arena, route->n_next_hops * sizeof(*names));

	for (size_t i = 0; i < route->n_next_hops; i++)
		names[i] = route->next_hops[i]->interface;
	facts->interfaces = names;
	facts->interface_count = route->n_next_hops;
}

/* False if no line takes the route. */
static bool take_route(struct unicast *unicast, const struct ip_prefix *prefix,
		       const Weft__SelectedRoute *route)
{
	const Weft__BgpUnicastConfig__Network *network =
		prefix_tree_find(&unicast->networks, prefix);
	struct own_route own = {
		.source = unicast->redistributed,
		.facts = { .prefix = *prefix, .tag = route->tag, .metric = route->metric },
		.route_map =
			network ? network->route_map : find_redistribution(unicast->config, route),
	};

	if (route->protocol == PROTOCOL(BGP) || (!network && !own.route_map))
		return false;
	name_interfaces(&own.facts, route, &unicast->scratch);
	attribute_put_origin(&own.attributes, network ? ORIGIN_IGP : ORIGIN_INCOMPLETE);
	if (!network)
		attribute_prepend(&own.attributes, ATTRIBUTE_MED, route->metric, &unicast->scratch);
	unicast_announce(unicast, &own);
	return true;
}

static void follow_route(struct unicast *unicast, const Weft__SelectedRoute *route, bool exists)
{
	struct ip_prefix given = prefix_from_field(route->key->prefix);
	struct ip_prefix prefix = prefix_network(&given);

	if (prefix.address.family != unicast->addresses || route->key->vrf[0] != '\0' ||
	    next_hop_needs_link(&prefix.address))
		return;
	if (!exists || !take_route(unicast, &prefix, route))
		unicast_withdraw(unicast, &prefix, unicast->redistributed);
}

void redistribute_route_changed(void *family, const struct bus_change *change)
{
	const Weft__Object *object = change->after ? change->after : change->before;

	follow_route(family, object->selected_route, change->after != NULL);
}

/* Routes are copied first, because a visitor of the bus must not publish. */
struct copies {
	struct arena arena;
	VECTOR(const Weft__SelectedRoute *) routes;
};

static void copy_route(void *context, const struct bus_change *change)
{
	struct copies *copies = context;

	VECTOR_APPEND(&copies->routes,
		      message_copy(&copies->arena, &change->object->selected_route->base));
}

void redistribute_follow_settings(struct unicast *unicast)
{
	struct copies copies = { 0 };

	prefix_tree_clear(&unicast->networks);
	for (size_t i = 0; i < unicast->config->n_networks; i++) {
		struct ip_prefix prefix = prefix_from_field(unicast->config->networks[i]->prefix);

		prefix_tree_set(&unicast->networks, &prefix, unicast->config->networks[i]);
	}
	bus_visit(unicast->bus, BUS_KIND(SELECTED_ROUTE), copy_route, &copies);
	VECTOR_FOR_EACH(route, &copies.routes)
		follow_route(unicast, *route, true);
	VECTOR_FREE(&copies.routes);
	arena_free(&copies.arena);
}
