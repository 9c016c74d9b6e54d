/*
 * bgpd/unicast/install.c - publishing routes to fwdd, which resolves their next hops.
 *
 * What was redistributed is another protocol's to install. An aggregate becomes a discard route,
 * so that traffic for its unused parts does not follow a default route back.
 */
#include "bgpd/unicast/install.h"

#include <stdio.h>

#include "bgpd/wire/unicast.h"

size_t install_paths(const struct unicast *unicast, const struct destination *destination,
		     const struct attribute_set *paths[MULTIPATH_LIMIT])
{
	const struct attribute_set *best = destination_best(destination);

	if (!best || best->source->kind == SOURCE_LOCAL)
		return 0;

	size_t limit = best->source->kind == SOURCE_EXTERNAL ? unicast->config->external_paths
							     : unicast->config->internal_paths;

	return decision_multipath(destination, &unicast->rib->decision, paths,
				  MIN(limit, MULTIPATH_LIMIT));
}

/* Fills in all but the key and the next hops. False if the path is not to be installed. */
static bool describe_path(const struct unicast *unicast, const struct ip_prefix *prefix,
			  const struct attribute_set *best, Weft__Route *object)
{
	const Weft__BgpUnicastConfig *config = unicast->config;
	struct bgp_route route = bgp_route_of(best, unicast->addresses);

	if (best->source->kind == SOURCE_LOCAL) {
		object->type = "discard";
		object->distance = config->local_distance;
		object->discard = true;
		return best->source == unicast->aggregated;
	}

	bool external = best->source->kind == SOURCE_EXTERNAL;
	bool permitted = true;

	/* As on NX-OS, a route is tagged with the AS that it came from. */
	if (route.common.tag == 0)
		route.common.tag = best->source->as_number;
	route.common.prefix = *prefix;
	if (config->table_map)
		permitted =
			bgp_route_apply(&route, policy_route_map(unicast->maps, config->table_map));
	object->type = external ? "external" : "internal";
	object->distance = external ? config->external_distance : config->internal_distance;
	object->metric = route.common.metric;
	object->tag = route.common.tag;
	return permitted || !config->table_map_filters;
}

static void publish(struct unicast *unicast, const struct destination *destination,
		    Weft__Route object)
{
	const struct attribute_set *paths[MULTIPATH_LIMIT];
	Weft__Route__NextHop next_hops[MULTIPATH_LIMIT];
	Weft__Route__NextHop *pointers[MULTIPATH_LIMIT];

	object.next_hops = pointers;
	object.n_next_hops = install_paths(unicast, destination, paths);
	for (size_t i = 0; i < object.n_next_hops; i++) {
		weft__route__next_hop__init(&next_hops[i]);
		next_hops[i].address = ip_to_field(&paths[i]->next_hop);
		if (next_hop_needs_link(&paths[i]->next_hop))
			next_hops[i].interface = paths[i]->source->interface;
		pointers[i] = &next_hops[i];
	}
	bus_publish(unicast->bus, &object.base);
}

void install_route(struct unicast *unicast, const struct destination *destination)
{
	const struct attribute_set *best = destination_best(destination);
	struct ip_prefix prefix = unicast_key_prefix(destination_key(destination));
	Weft__Prefix field = prefix_to_field(&prefix);
	Weft__Route__Key key = WEFT__ROUTE__KEY__INIT;
	Weft__Route object = WEFT__ROUTE__INIT;
	char instance[sizeof("4294967295")];

	snprintf(instance, sizeof(instance), "%u", unicast->identity.as_number);
	key.prefix = &field;
	key.protocol = WEFT__ROUTE__PROTOCOL__BGP;
	key.instance = instance;
	object.key = &key;
	if (best && describe_path(unicast, &prefix, best, &object))
		publish(unicast, destination, object);
	else
		bus_withdraw(unicast->bus, &object.base);
}

void install_withdraw_all(struct unicast *unicast)
{
	bus_begin_refresh(unicast->bus, BUS_KIND(ROUTE));
	bus_end_refresh(unicast->bus, BUS_KIND(ROUTE));
}
