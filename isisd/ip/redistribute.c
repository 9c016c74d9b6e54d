#include "isisd/ip/redistribute.h"

#include "lib/policy/policy.h"

/* Of a prefix from another protocol, unless a route map sets one. */
#define EXTERNAL_METRIC 10

/* Whose default route justifies `default-information originate`. */
static const Weft__Route__Protocol default_sources[] = {
	WEFT__ROUTE__PROTOCOL__STATIC,
	WEFT__ROUTE__PROTOCOL__BGP,
	WEFT__ROUTE__PROTOCOL__KERNEL,
};

static bool watches_default(const Weft__IsisFamilyConfig *config)
{
	return config->default_originate && !config->default_always;
}

static void request(const struct isis_process *process, Weft__Route__Protocol protocol)
{
	Weft__Redistribution redistribution = WEFT__REDISTRIBUTION__INIT;
	Weft__Redistribution__Key key = WEFT__REDISTRIBUTION__KEY__INIT;

	key.protocol = protocol;
	redistribution.key = &key;
	bus_publish(process->instance.bus, &redistribution.base);
}

void isis_redistribute_request(const struct isis_process *process)
{
	ISIS_FOR_EACH_FAMILY(family) {
		const Weft__IsisFamilyConfig *config = process->families[family];

		for (size_t i = 0; i < config->n_redistributions; i++)
			request(process, (Weft__Route__Protocol)config->redistributions[i]->source);
		for (size_t i = 0; watches_default(config) && i < ARRAY_SIZE(default_sources); i++)
			request(process, default_sources[i]);
	}
}

/* The prefix of a route in the default VRF that is not this process's own, or else no prefix. */
static struct ip_prefix foreign_prefix(const struct isis_process *process,
				       const Weft__SelectedRoute *route)
{
	struct ip_prefix prefix = prefix_from_field(route->key->prefix);

	if (route->key->vrf[0] || ip_is_link_local(&prefix.address) ||
	    (route->protocol == WEFT__ROUTE__PROTOCOL__ISIS &&
	     strcmp(route->instance, process->instance.name) == 0))
		return (struct ip_prefix){ 0 };
	return prefix_network(&prefix);
}

/* The name of the route map that a route is redistributed through, or NULL if it is not. */
static const char *route_map_for(const Weft__IsisFamilyConfig *config,
				 const Weft__SelectedRoute *route)
{
	for (size_t i = 0; i < config->n_redistributions; i++) {
		const Weft__IsisFamilyConfig__Redistribution *source = config->redistributions[i];

		if ((Weft__Route__Protocol)source->source == route->protocol &&
		    (!source->instance || strcmp(source->instance, route->instance) == 0))
			return source->route_map;
	}
	return NULL;
}

static bool is_of_interest(const struct isis_process *process, const Weft__Object *object)
{
	struct ip_prefix prefix =
		object ? foreign_prefix(process, object->selected_route) : (struct ip_prefix){ 0 };
	const Weft__IsisFamilyConfig *config = process->families[isis_family_of(&prefix)];

	if (!prefix.address.family)
		return false;
	return prefix.length == 0 ? watches_default(config)
				  : route_map_for(config, object->selected_route) != NULL;
}

void isis_redistribute_note(struct isis_process *process, const struct bus_change *change)
{
	if (is_of_interest(process, change->before) || is_of_interest(process, change->after))
		isis_instance_advertise(&process->instance);
}

/* With no route map's name, everything passes. */
static void offer_through(struct isis_offers *offers, const char *route_map,
			  struct isis_prefix prefix, struct policy_route route)
{
	route.prefix = prefix.prefix;
	route.tag = prefix.tag;
	if (route_map &&
	    !route_map_apply(policy_route_map(offers->process->isis->policy, route_map), &route))
		return;
	if (route.level && !(route.level & ISIS_LEVEL_BIT(offers->level)))
		return;
	prefix.tag = route.tag;
	if (route.metric_is_set)
		prefix.metric = route.metric;
	if (route.metric_type)
		prefix.external = route.metric_type == WEFT__ROUTE_MAP_SET__METRIC_TYPE__EXTERNAL;
	isis_offer(offers, prefix);
}

static void offer_default(struct isis_offers *offers)
{
	struct isis_prefix prefix = { .prefix = isis_default_prefix(offers->family),
				      .metric = EXTERNAL_METRIC };

	offer_through(offers, offers->process->families[offers->family]->default_route_map, prefix,
		      (struct policy_route){ 0 });
}

static void offer_selected(void *context, const struct bus_change *change)
{
	struct isis_offers *offers = context;
	const Weft__SelectedRoute *selected = change->after->selected_route;
	struct isis_prefix prefix = { .prefix = foreign_prefix(offers->process, selected),
				      .external = true,
				      .metric = EXTERNAL_METRIC,
				      .tag = selected->tag };
	const char *interfaces[ISIS_PATH_LIMIT];
	struct policy_route route = { .interfaces = interfaces, .metric = selected->metric };

	if (prefix.prefix.address.family != isis_ip_family(offers->family) ||
	    !is_of_interest(offers->process, change->after))
		return;
	if (prefix.prefix.length == 0) {
		offer_default(offers);
		return;
	}
	for (; route.interface_count < MIN(selected->n_next_hops, ISIS_PATH_LIMIT);
	     route.interface_count++)
		interfaces[route.interface_count] =
			selected->next_hops[route.interface_count]->interface;
	offer_through(offers, route_map_for(offers->process->families[offers->family], selected),
		      prefix, route);
}

void isis_redistribute(struct isis_offers *offers)
{
	const Weft__IsisFamilyConfig *config = offers->process->families[offers->family];

	if (config->default_originate && config->default_always)
		offer_default(offers);
	if (config->n_redistributions > 0 || watches_default(config))
		bus_visit(offers->process->instance.bus, BUS_KIND(SELECTED_ROUTE), offer_selected,
			  offers);
}

void isis_leak(struct isis_offers *offers, struct isis_prefix prefix)
{
	const Weft__IsisFamilyConfig *config = offers->process->families[offers->family];
	const Weft__IsisFamilyConfig__Leak *leak =
		offers->level == ISIS_LEVEL_1 ? config->leak_down : config->leak_up;

	prefix.down = offers->level == ISIS_LEVEL_1;
	if (leak || !prefix.down)
		offer_through(offers, leak ? leak->route_map : NULL, prefix,
			      (struct policy_route){ .metric = prefix.metric });
}
