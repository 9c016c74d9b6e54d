/*
 * bgpd/show/routes.c - choosing the paths that a command asks for.
 */
#include "bgpd/show/routes.h"

#include "bgpd/evpn/import.h"
#include "bgpd/mvpn/mvpn.h"
#include "bgpd/wire/community.h"
#include "bgpd/wire/unicast.h"

/* Destinations looked at for one part, however few of them are shown. */
#define PART_DESTINATIONS 8192

static bool differs(const struct route_query *query, const char *argument, const char *value)
{
	const char *wanted = operation_argument(query->run, argument);

	return wanted && strcmp(wanted, value) != 0;
}

static bool number_differs(const struct route_query *query, const char *argument, uint32_t value)
{
	const char *text = operation_argument(query->run, argument);
	uint64_t wanted;

	return text && number_parse(text, UINT32_MAX, &wanted) && wanted != value;
}

static bool is_wanted_evpn(const struct route_query *query, struct cursor key,
			   const struct attribute_set *set)
{
	if (query->run->request->n_arguments == 0)
		return true;

	struct evpn_route route = evpn_route_read(key, attribute_set_data(set));

	return !number_differs(query, "type", route.type) &&
	       (!number_differs(query, "vni", evpn_vni_of(&route, set)) ||
		!number_differs(query, "vni", route.routed_label)) &&
	       !differs(query, "rd", distinguisher_format(route.distinguisher).text) &&
	       !differs(query, "mac", mac_format(&route.mac).text) &&
	       !differs(query, "address", ip_format(&route.address).text);
}

/* NULL unless the command names one VRF that exists. */
static const struct tenant *named_tenant(const struct operation_run *run)
{
	const struct bgp *bgp = run->subject;

	return tenants_find(bgp->vrfs, operation_argument(run, "vrf"));
}

static bool is_wanted_mvpn(const struct route_query *query, const struct destination *destination,
			   const struct attribute_set *set)
{
	struct mvpn_route route = mvpn_route_read(destination_key(destination));
	const struct tenant *vrf = named_tenant(query->run);

	return !number_differs(query, "type", route.type) &&
	       !differs(query, "rd", distinguisher_format(route.distinguisher).text) &&
	       (!vrf || mvpn_concerns(query->rib->family, vrf, destination, set));
}

static bool is_wanted(const struct route_query *query, const struct destination *destination,
		      const struct attribute_set *set)
{
	struct cursor key = destination_key(destination);

	if (query->family >= FAMILY_IPV4_MVPN)
		return is_wanted_mvpn(query, destination, set);
	if (query->family == FAMILY_EVPN)
		return is_wanted_evpn(query, key, set);

	struct ip_prefix prefix = unicast_key_prefix(key);

	return query->within.address.family == IP_NONE ||
	       (prefix.length >= query->within.length &&
		prefix_contains(&query->within, &prefix.address));
}

static bool is_in_view(const struct route_query *query, const struct attribute_set *set)
{
	if (set->source->retired || set->marks.rejection == REJECT_ORIGINATED_DEFAULT)
		return false;
	if (query->peering && !source_same_speaker(set->source, query->peering->source))
		return false;
	return !set->marks.rejection || query->view == VIEW_RECEIVED || query->names_route;
}

static void add_paths(const struct route_query *query, const struct destination *destination,
		      Weft__ShowBgpRoutes *result)
{
	for (const struct path *path = destination->paths; path; path = path->next) {
		const struct attribute_set *set = path->set;

		if (!is_in_view(query, set) || !is_wanted(query, destination, set))
			continue;
		if (query->view == VIEW_RECEIVED && set->marks.received)
			set = set->marks.received;

		struct exported_path shown = { attribute_set_packed(set), set->next_hop };

		MESSAGE_APPEND(query->run->arena, result, routes,
			       describe_bgp_path(query, destination, path->set, &shown));
	}
}

/* Returns the set that is sent for the one that is offered, if any. */
static const struct attribute_set *add_if_sent(const struct route_query *query,
					       const struct destination *destination,
					       const struct attribute_set *offered,
					       Weft__ShowBgpRoutes *result)
{
	struct export_profile profile = query->peering->feed.profile;
	struct export_choice choice = export_choose(&profile, destination, offered);

	if (!choice.set)
		return NULL;
	profile.narrow_as = false;

	struct exported_path shown = export_path(&profile, &choice, query->run->arena);

	if (shown.attributes.left > 0 && feed_takes(&query->peering->feed, choice.set, &shown))
		MESSAGE_APPEND(query->run->arena, result, routes,
			       describe_bgp_path(query, destination, choice.set, &shown));
	return choice.set;
}

static void add_advertised(const struct route_query *query, const struct destination *destination,
			   Weft__ShowBgpRoutes *result)
{
	const struct attribute_set *best = destination_best(destination);
	const struct attribute_set *sent = add_if_sent(query, destination, best, result);

	/* An originated default route stands for every path. */
	if (!query->peering->feed.sends_paths || !best || (sent && sent != best))
		return;
	for (const struct path *path = destination->paths->next; path; path = path->next)
		if (path_is_usable(path->set))
			add_if_sent(query, destination, path->set, result);
}

static void add_part_of_table(const struct route_query *query, Weft__ShowBgpRoutes *result)
{
	struct show_state *state = query->run->state;

	for (size_t i = 0; i < PART_DESTINATIONS && result->n_routes < OPERATION_PART_ROWS; i++) {
		const struct destination *destination = ordered_walk_next(&state->walk, query->rib);

		if (!destination)
			return;
		if (query->view == VIEW_ADVERTISED)
			add_advertised(query, destination, result);
		else
			add_paths(query, destination, result);
	}
	query->run->more = true;
}

static void add_prefix(const struct route_query *query, const struct ip_prefix *given,
		       Weft__ShowBgpRoutes *result)
{
	struct ip_prefix prefix = prefix_network(given);
	struct nlri nlri = unicast_route(&prefix);
	const struct destination *destination = rib_find(query->rib, nlri_key(&nlri));

	if (destination)
		add_paths(query, destination, result);
}

/* The prefix that was named, or the longest that holds the address. */
static void add_named_route(const struct route_query *query, Weft__ShowBgpRoutes *result)
{
	const char *text = operation_argument(query->run, "prefix");
	struct ip_prefix prefix;

	if (text && prefix_parse(text, &prefix)) {
		add_prefix(query, &prefix, result);
	} else if (!text && ip_parse(operation_argument(query->run, "address"), &prefix.address)) {
		for (int length = 8 * (int)ip_size(&prefix.address);
		     length >= 0 && result->n_routes == 0; length--) {
			prefix.length = length;
			add_prefix(query, &prefix, result);
		}
	}
}

/* False after operation_fail(). */
static bool read_neighbor(struct route_query *query, const char *name)
{
	struct operation_run *run = query->run;
	struct neighbor_key key = { 0 };

	if (!ip_parse(name, &key.address))
		key = (struct neighbor_key){ .interface = interface_name_of(name) };

	const struct neighbor *neighbor = hash_find(&query->bgp->neighbors, &key);

	if (!neighbor)
		return operation_fail(run, "%s is not a BGP neighbor", name) != NULL;
	query->peering = &neighbor->peerings[query->family];
	if (!query->peering->table)
		return operation_fail(run, "No session with %s carries %s", name,
				      query->bgp->tables[query->family].family->name) != NULL;
	query->view = VIEW_ACCEPTED;
	if (operation_argument(run, "received-routes"))
		query->view = VIEW_RECEIVED;
	if (operation_argument(run, "advertised-routes"))
		query->view = VIEW_ADVERTISED;
	return true;
}

static const ProtobufCMessage *show_routes(struct operation_run *run, enum family_index family)
{
	const struct bgp *bgp = run->subject;
	const char *neighbor = operation_argument(run, "neighbor");
	const char *prefix = operation_argument(run, "prefix");
	struct route_query query = { run, bgp, family, .rib = &bgp->tables[family].rib };
	Weft__ShowBgpRoutes *result = message_new(run->arena, &weft__show_bgp_routes__descriptor);

	if (neighbor && !read_neighbor(&query, neighbor))
		return NULL;
	if (prefix && operation_argument(run, "longer-prefixes"))
		prefix_parse(prefix, &query.within);
	else
		query.names_route = prefix || operation_argument(run, "address") ||
				    operation_argument(run, "mac");
	result->vrf = show_vrf_name(run->arena, bgp);
	result->family = arena_string(run->arena, bgp->tables[family].family->name);
	result->table_version = query.rib->version;
	result->router_id = show_address(run->arena, ip_from_number(bgp->identity.router_id));
	result->detailed = query.names_route || operation_argument(run, "detail");
	if (query.names_route && family != FAMILY_EVPN)
		add_named_route(&query, result);
	else
		add_part_of_table(&query, result);
	return run->more && result->n_routes == 0 ? NULL : &result->base;
}

const ProtobufCMessage *show_evpn_routes(struct operation_run *run)
{
	return show_routes(run, FAMILY_EVPN);
}

const ProtobufCMessage *show_ipv4_routes(struct operation_run *run)
{
	return show_routes(run, FAMILY_IPV4);
}

const ProtobufCMessage *show_ipv6_routes(struct operation_run *run)
{
	return show_routes(run, FAMILY_IPV6);
}

const ProtobufCMessage *show_mvpn_routes(struct operation_run *run)
{
	const char *vrf = operation_argument(run, "vrf");

	if (vrf && strcmp(vrf, "all") != 0 && strcmp(vrf, "default") != 0 && !named_tenant(run))
		return operation_fail(run, "There is no VRF %s", vrf);
	return show_routes(run, show_mvpn_family(run));
}
