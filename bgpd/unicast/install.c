/*
 * bgpd/unicast/install.c - publishing routes to fwdd, which resolves their next hops.
 *
 * What was redistributed is another protocol's to install. An aggregate becomes a discard route,
 * so that traffic for its unused parts does not follow a default route back.
 */
#include "bgpd/unicast/install.h"

#include <stdio.h>

#include "bgpd/unicast/provenance.h"
#include "bgpd/wire/unicast.h"

static bool is_leaked(const struct attribute_set *set)
{
	return provenance_of(set).kind == PROVENANCE_LEAK;
}

/* A leaked path brings its own next hops, and shares the load with no other. */
size_t install_paths(const struct unicast *unicast, const struct destination *destination,
		     const struct attribute_set *paths[MULTIPATH_LIMIT])
{
	const struct attribute_set *best = destination_best(destination);

	if (!best || best->source->kind == SOURCE_LOCAL)
		return 0;

	size_t limit = best->source->kind == SOURCE_EXTERNAL ? unicast->config->external_paths
							     : unicast->config->internal_paths;
	size_t count = decision_multipath(destination, &unicast->rib->decision, paths,
					  is_leaked(best) ? 1 : MIN(limit, MULTIPATH_LIMIT));
	size_t kept = 1;

	for (size_t i = 1; i < count; i++)
		if (!is_leaked(paths[i]))
			paths[kept++] = paths[i];
	return kept;
}

/* As on NX-OS, a route is tagged with the AS that it came from. */
static uint32_t tag_of(const struct unicast *unicast, const struct attribute_set *best)
{
	if (!best->source->lends)
		return best->source->as_number;
	return best->source->kind == SOURCE_EXTERNAL && best->neighbor_as != 0
		       ? best->neighbor_as
		       : unicast->identity.as_number;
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

	if (route.common.tag == 0)
		route.common.tag = tag_of(unicast, best);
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

static void publish_leak(struct unicast *unicast, const struct attribute_set *best,
			 Weft__Route object)
{
	struct arena arena = { 0 };
	const Weft__SelectedRoute *leaked = provenance_leaked_route(&arena, best);

	object.next_hops = leaked->next_hops;
	object.n_next_hops = leaked->n_next_hops;
	object.discard = leaked->n_next_hops == 0;
	bus_publish(unicast->bus, &object.base);
	arena_free(&arena);
}

static void publish(struct unicast *unicast, const struct destination *destination,
		    Weft__Route object)
{
	const struct attribute_set *paths[MULTIPATH_LIMIT];
	struct provenance ways[MULTIPATH_LIMIT];
	Weft__Route__NextHop next_hops[MULTIPATH_LIMIT];
	Weft__Route__NextHop *pointers[MULTIPATH_LIMIT];

	object.next_hops = pointers;
	object.n_next_hops = install_paths(unicast, destination, paths);
	for (size_t i = 0; i < object.n_next_hops; i++) {
		weft__route__next_hop__init(&next_hops[i]);
		next_hops[i].address = ip_to_field(&paths[i]->next_hop);
		if (next_hop_needs_link(&paths[i]->next_hop))
			next_hops[i].interface = paths[i]->source->interface;
		ways[i] = provenance_of(paths[i]);
		if (ways[i].kind == PROVENANCE_TUNNEL) {
			next_hops[i].vni = ways[i].vni;
			next_hops[i].router_mac = mac_to_field(&ways[i].router_mac);
		}
		/* Where the paths disagree, it is for the last leaf to say. */
		object.class_id = i == 0 || ways[i].class == object.class_id ? ways[i].class : 0;
		pointers[i] = &next_hops[i];
	}
	bus_publish(unicast->bus, &object.base);
}

/* `best` is NULL to withdraw the route, whatever paths it has. */
static void declare(struct unicast *unicast, const struct destination *destination,
		    const struct attribute_set *best)
{
	struct ip_prefix prefix = unicast_key_prefix(destination_key(destination));
	Weft__Prefix field = prefix_to_field(&prefix);
	Weft__Route__Key key = WEFT__ROUTE__KEY__INIT;
	Weft__Route object = WEFT__ROUTE__INIT;
	char instance[sizeof("4294967295")];
	bool installs = best && describe_path(unicast, &prefix, best, &object);

	/* A reflector that installs nothing would spend much of its time on withdrawals. */
	if (!installs && !unicast->has_installed)
		return;
	unicast->has_installed = true;
	snprintf(instance, sizeof(instance), "%u", unicast->identity.as_number);
	key.vrf = unicast->vrf;
	key.prefix = &field;
	key.protocol = WEFT__ROUTE__PROTOCOL__BGP;
	key.instance = instance;
	object.key = &key;
	if (!installs)
		bus_withdraw(unicast->bus, &object.base);
	else if (is_leaked(best))
		publish_leak(unicast, best, object);
	else
		publish(unicast, destination, object);
}

void install_route(struct unicast *unicast, const struct destination *destination)
{
	declare(unicast, destination, destination_best(destination));
}

void install_withdraw_all(struct unicast *unicast)
{
	const struct journal *journal = &unicast->rib->journal;

	for (size_t row = 0; row < journal->count; row++)
		if (journal->rows[row])
			declare(unicast, journal->rows[row], NULL);
}
