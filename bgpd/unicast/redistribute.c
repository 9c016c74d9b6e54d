#include "bgpd/unicast/redistribute.h"

#define PROTOCOL(name) WEFT__ROUTE__PROTOCOL__##name

struct selected {
	struct hash_node node;
	struct ip_prefix prefix;
	size_t size;
	uint8_t packed[];
};

static uint32_t protocols_of(const Weft__BgpUnicastConfig *config)
{
	uint32_t protocols = 0;

	if (config && config->n_networks > 0)
		protocols = PROTOCOL_BIT(PROTOCOL(CONNECTED)) | PROTOCOL_BIT(PROTOCOL(STATIC)) |
			    PROTOCOL_BIT(PROTOCOL(ISIS)) | PROTOCOL_BIT(PROTOCOL(KERNEL));
	for (size_t i = 0; config && i < config->n_redistributions; i++)
		if (config->redistributions[i]->source !=
		    WEFT__BGP_UNICAST_CONFIG__REDISTRIBUTION__SOURCE__HOSTS)
			protocols |= PROTOCOL_BIT(config->redistributions[i]->source);
	return protocols;
}

uint32_t redistribute_protocols(const Weft__BgpConfig *bgp)
{
	return bgp ? protocols_of(bgp->ipv4) | protocols_of(bgp->ipv6) : 0;
}

void redistribute_ask(struct bus *bus, char *vrf, uint32_t protocols, uint32_t before)
{
	Weft__Redistribution__Key key = WEFT__REDISTRIBUTION__KEY__INIT;
	Weft__Redistribution request = WEFT__REDISTRIBUTION__INIT;

	key.vrf = vrf;
	request.key = &key;
	for (key.protocol = 0; (protocols | before) >> key.protocol != 0; key.protocol++)
		if (protocols & PROTOCOL_BIT(key.protocol))
			bus_publish(bus, &request.base);
		else
			bus_withdraw(bus, &request.base);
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

/* `route` is NULL if there is none. */
static void follow_route(struct unicast *unicast, const struct ip_prefix *prefix,
			 const Weft__SelectedRoute *route)
{
	if (!route || !take_route(unicast, prefix, route))
		unicast_withdraw(unicast, prefix, unicast->redistributed);
}

static void remember(struct unicast *unicast, const struct ip_prefix *prefix,
		     const Weft__SelectedRoute *route)
{
	struct selected *selected = hash_find(&unicast->selected, prefix);

	if (selected)
		hash_remove(&unicast->selected, selected);
	free(selected);
	if (!route)
		return;
	selected = xcalloc(1, sizeof(*selected) + weft__selected_route__get_packed_size(route));
	selected->prefix = *prefix;
	selected->size = weft__selected_route__pack(route, selected->packed);
	hash_insert(&unicast->selected, selected);
}

void redistribute_route_changed(void *family, const struct bus_change *change)
{
	struct unicast *unicast = family;
	const Weft__SelectedRoute *route = change->after ? change->after->selected_route : NULL;
	struct ip_prefix given = prefix_from_field(change->object->selected_route->key->prefix);
	struct ip_prefix prefix = prefix_network(&given);

	if (prefix.address.family != unicast->addresses || next_hop_needs_link(&prefix.address))
		return;
	remember(unicast, &prefix, route);
	follow_route(unicast, &prefix, route);
	unicast_tell_listener(unicast, &prefix, NULL);
}

const Weft__SelectedRoute *redistribute_selected(const struct unicast *unicast,
						 const struct ip_prefix *prefix,
						 struct arena *arena)
{
	const struct selected *selected = hash_find(&unicast->selected, prefix);

	return selected ? message_unpack(arena, &weft__selected_route__descriptor, selected->packed,
					 selected->size)
			: NULL;
}

void redistribute_follow_settings(struct unicast *unicast)
{
	struct arena arena = { 0 };

	prefix_tree_clear(&unicast->networks);
	for (size_t i = 0; i < unicast->config->n_networks; i++) {
		struct ip_prefix prefix = prefix_from_field(unicast->config->networks[i]->prefix);

		prefix_tree_set(&unicast->networks, &prefix, unicast->config->networks[i]);
	}
	HASH_FOR_EACH(struct selected, selected, &unicast->selected) {
		follow_route(unicast, &selected->prefix,
			     redistribute_selected(unicast, &selected->prefix, &arena));
		arena_reset(&arena);
	}
	arena_free(&arena);
}

void redistribute_init(struct unicast *unicast)
{
	unicast->redistributed = source_new((struct bgp_source){ .kind = SOURCE_LOCAL });
	unicast->selected = HASH_TABLE(struct selected, node, prefix);
}

void redistribute_free(struct unicast *unicast)
{
	HASH_FOR_EACH(struct selected, selected, &unicast->selected)
		remember(unicast, &selected->prefix, NULL);
	prefix_tree_clear(&unicast->networks);
	source_release(unicast->redistributed);
}
