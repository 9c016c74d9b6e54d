/*
 * fwdd/show/routes.c - show ip route, and show ipv6 route.
 */
#include "fwdd/show/show.h"

#include <string.h>

typedef Weft__ShowRoutes__Route route_row;
typedef Weft__ShowRoutes__NextHop hop_row;

static const char *const protocol_names[PROTOCOL_COUNT] = {
	[WEFT__ROUTE__PROTOCOL__OTHER] = "other",   [WEFT__ROUTE__PROTOCOL__CONNECTED] = "direct",
	[WEFT__ROUTE__PROTOCOL__STATIC] = "static", [WEFT__ROUTE__PROTOCOL__ISIS] = "isis",
	[WEFT__ROUTE__PROTOCOL__BGP] = "bgp",	    [WEFT__ROUTE__PROTOCOL__KERNEL] = "kernel",
};

static const char *protocol_of(const struct route *route)
{
	return route->values->origin == FROM_PORTS ? route->values->type
						   : protocol_names[route->values->protocol];
}

/* What NX-OS calls an attached host's route, and the distance that it gives it. */
#define HOST_PROTOCOL "hmm"
#define HOST_DISTANCE 190

/* One part of the result, in the making. */
struct listing {
	struct operation_run *run;
	const struct forwarding *core;
	const struct vrf *vrf;
	Weft__ShowRoutes *result;
};

static bool is_chosen(const struct operation_run *run, const char *protocol)
{
	bool filtered = operation_argument(run, "local") || operation_argument(run, HOST_PROTOCOL);

	for (size_t i = 0; i < PROTOCOL_COUNT; i++)
		filtered |= operation_argument(run, protocol_names[i]) != NULL;
	return !filtered || operation_argument(run, protocol);
}

static route_row *add_row(const struct listing *listing, const struct ip_prefix *prefix,
			  const char *protocol)
{
	struct arena *arena = listing->run->arena;
	route_row *row = message_new(arena, &weft__show_routes__route__descriptor);

	row->vrf = arena_string(arena, vrf_label(listing->vrf));
	row->prefix = arena_string(arena, prefix_format(prefix).text);
	row->protocol = arena_string(arena, protocol);
	MESSAGE_APPEND(arena, listing->result, routes, row);
	return row;
}

static void add_hop(const struct listing *listing, route_row *row, const struct hop *hop,
		    bool active)
{
	struct arena *arena = listing->run->arena;
	hop_row *next_hop = message_new(arena, &weft__show_routes__next_hop__descriptor);
	const struct link *link = link_named(&listing->core->links, hop->interface.text);

	next_hop->interface = arena_string(arena, hop->interface.text);
	next_hop->address = arena_string(arena, ip_format(&hop->address).text);
	next_hop->backup = hop->backup;
	next_hop->active = active;
	next_hop->vni = hop->vni;
	if (hop->vni)
		next_hop->router_mac = arena_string(arena, mac_format(&hop->router_mac).text);
	if (link && link->vrf != listing->vrf)
		next_hop->vrf = arena_string(arena, vrf_label(link->vrf));
	MESSAGE_APPEND(arena, row, next_hops, next_hop);
}

static void add_route(const struct listing *listing, const struct route *route, bool selected)
{
	struct arena *arena = listing->run->arena;
	const struct path_set *set = route->paths;
	route_row *row = add_row(listing, &route->entry->prefix, protocol_of(route));
	bool connected = route->values->origin == FROM_PORTS;

	row->instance = arena_string(arena, connected ? "" : route->values->instance);
	row->type = arena_string(arena, connected ? "" : route->values->type);
	row->distance = route->values->distance;
	row->metric = route->values->metric;
	row->tag = route->values->tag;
	row->selected = selected;
	row->usable = set->resolution.outcome != OUTCOME_UNUSABLE;
	row->discard = set->resolution.outcome == OUTCOME_DISCARD;
	row->age_seconds = seconds_since(listing->core, SECONDS(route->since_seconds));
	for (const struct hop *hop = set->hops; hop < set->hops + set->hop_count; hop++)
		add_hop(listing, row, hop,
			selected &&
				(connected || hop_is_used(listing->core, listing->vrf, set, hop)));
}

static void add_station(const struct listing *listing, const struct station *station,
			const struct ip_prefix *prefix, bool selected)
{
	route_row *row = add_row(listing, prefix, HOST_PROTOCOL);
	struct hop hop = hop_make(station->link->name.text, prefix->address);

	row->distance = HOST_DISTANCE;
	row->selected = selected;
	row->usable = true;
	row->age_seconds = seconds_since(listing->core, station->since);
	add_hop(listing, row, &hop, selected);
}

static const struct station *station_at(const struct listing *listing,
					const struct ip_prefix *prefix)
{
	struct host_key key = { listing->vrf->id, table_address_from_ip(&prefix->address) };

	if (prefix->length != ip_size(&prefix->address) * 8)
		return NULL;
	return hash_find(&listing->core->stations, &key);
}

static void add_prefix(const struct listing *listing, const struct ip_prefix *prefix)
{
	const struct rib_entry *entry = prefix_tree_find(&listing->vrf->rib.entries, prefix);
	const struct station *station = station_at(listing, prefix);
	const struct address_entry *written =
		station ? tables_find(listing->core->tables, TABLE_HOST, &station->key) : NULL;
	bool station_wins = written && mac_is_unicast(&written->mac);

	/* Every link has these, and they lead nowhere. */
	if (listing->result->ipv6 && ip_is_link_local(&prefix->address))
		return;
	if (station && is_chosen(listing->run, HOST_PROTOCOL))
		add_station(listing, station, prefix, station_wins);
	for (const struct route *route = entry ? entry->routes : NULL; route; route = route->next)
		if (is_chosen(listing->run, protocol_of(route)))
			add_route(listing, route, !station_wins && route == rib_selected(entry));
}

static int compare_backward(const void *left, const void *right)
{
	return ip_compare(right, left);
}

static void begin_vrf(struct route_walk *walk, const struct vrf *vrf, enum ip_family family)
{
	const struct station *station;

	walk->begun = true;
	walk->vrf = vrf->name;
	walk->last = family == IP_V6 ? (struct ip_prefix){ ip_from_number(UINT32_MAX), 32 }
				     : (struct ip_prefix){ 0 };
	walk->hosts.count = 0;
	VECTOR_FOR_EACH(link, &vrf->links)
		LIST_FOREACH(station, &(*link)->stations, on_link)
			if (station->key.address.family == family)
				VECTOR_APPEND(&walk->hosts,
					      table_address_to_ip(&station->key.address));
	VECTOR_SORT(&walk->hosts, compare_backward);
}

/* Move walk->last on to the next prefix of the RIB or of a host. False at the end. */
static bool step(struct route_walk *walk, const struct vrf *vrf, enum ip_family family)
{
	const struct rib_entry *entry = prefix_tree_after(&vrf->rib.entries, &walk->last);
	bool found = entry && entry->prefix.address.family == family;

	if (found)
		walk->last = entry->prefix;
	if (walk->hosts.count == 0)
		return found;

	struct ip_prefix host = prefix_of_host(&walk->hosts.items[walk->hosts.count - 1]);

	if (!found || prefix_compare(&host, &walk->last) <= 0) {
		walk->last = host;
		walk->hosts.count--;
	}
	return true;
}

/* False once the VRF has no more. */
static bool add_next_prefixes(const struct listing *listing, enum ip_family family)
{
	struct route_walk *walk = listing->run->state;
	struct ip_prefix wanted;

	if (prefix_parse(operation_argument(listing->run, "prefix") ?: "", &wanted)) {
		wanted = prefix_network(&wanted);
		add_prefix(listing, &wanted);
		return false;
	}
	if (ip_parse(operation_argument(listing->run, "address") ?: "", &wanted.address)) {
		const struct route *route = rib_lookup(&listing->vrf->rib, &wanted.address);

		wanted = prefix_of_host(&wanted.address);
		add_prefix(listing, route && !station_at(listing, &wanted) ? &route->entry->prefix
									   : &wanted);
		return false;
	}
	for (size_t i = 0; i < OPERATION_PART_ROWS; i++) {
		if (!step(walk, listing->vrf, family))
			return false;
		add_prefix(listing, &walk->last);
	}
	return true;
}

/* A part holds the routes of one VRF. */
static const ProtobufCMessage *build_routes(struct operation_run *run, enum ip_family family)
{
	struct route_walk *walk = run->state;
	struct listing listing = { run, settled_core(run), NULL,
				   message_new(run->arena, &weft__show_routes__descriptor) };

	listing.vrf = walk->begun ? vrf_named(&listing.core->vrfs, walk->vrf.text) : first_vrf(run);
	if (!walk->begun && !listing.vrf)
		return NULL;
	if (!walk->begun)
		begin_vrf(walk, listing.vrf, family);
	listing.result->vrf = arena_string(run->arena, operation_argument(run, "vrf") ?: "default");
	listing.result->ipv6 = family == IP_V6;
	run->more = listing.vrf && add_next_prefixes(&listing, family);
	if (!run->more && names_all_vrfs(run)) {
		const struct vrf *next = vrf_after(listing.core, walk->vrf.text);

		run->more = next != NULL;
		if (next)
			begin_vrf(walk, next, family);
	}
	return &listing.result->base;
}

void release_route_walk(void *state)
{
	VECTOR_FREE(&((struct route_walk *)state)->hosts);
}

const ProtobufCMessage *build_ipv4_routes(struct operation_run *run)
{
	return build_routes(run, IP_V4);
}

const ProtobufCMessage *build_ipv6_routes(struct operation_run *run)
{
	return build_routes(run, IP_V6);
}

static void print_via(struct text *out, const route_row *row, const hop_row *hop)
{
	text_printf(out, "    %cvia %s%s%s", hop->active ? '*' : ' ', hop->address,
		    hop->vni ? "%default" : "", hop->address[0] && hop->interface[0] ? ", " : "");
	text_append_printable(out, interface_short_name(hop->interface).text);
	if (hop->vrf[0])
		text_printf(out, "%%%s", hop->vrf);
	text_printf(out, ", [%u/%u], %s, %s%s", row->distance, row->metric,
		    uptime_format(row->age_seconds).text, row->protocol,
		    row->instance[0] ? "-" : "");
	text_append_printable(out, row->instance);
	text_append(out, row->type[0] ? ", " : "");
	text_append_printable(out, row->type);
	if (row->tag)
		text_printf(out, ", tag %u", row->tag);
	if (hop->vni)
		text_printf(out, ", segid: %u router-mac: %s encap: VXLAN", hop->vni,
			    hop->router_mac);
	text_printf(out, "%s%s\n", row->usable ? "" : ", unusable", hop->backup ? ", backup" : "");
}

static void print_route(struct text *out, const route_row *row)
{
	hop_row none = WEFT__SHOW_ROUTES__NEXT_HOP__INIT;

	none.active = row->selected;
	none.interface = row->discard ? "Null0" : "nothing";
	if (row->n_next_hops == 0)
		print_via(out, row, &none);
	for (size_t i = 0; i < row->n_next_hops; i++)
		print_via(out, row, row->next_hops[i]);
}

/* The heading of the prefix whose first row this is. */
static void print_prefix(struct text *out, route_row *const *rows, size_t count)
{
	size_t best = 0;

	for (size_t i = 0; i < count && strcmp(rows[i]->prefix, rows[0]->prefix) == 0; i++) {
		best += rows[i]->selected && rows[i]->n_next_hops == 0;
		for (size_t at = 0; at < rows[i]->n_next_hops; at++)
			best += rows[i]->next_hops[at]->active;
	}
	bool attached = rows[0]->n_next_hops > 0 && !rows[0]->next_hops[0]->address[0];

	text_printf(out, "%s, ubest/mbest: %zu/0%s\n", rows[0]->prefix, best,
		    attached ? ", attached" : "");
}

/* With "vrf all", a VRF that has no route to show gets no heading. NULL if none is due. */
static const char *heading_due(const Weft__ShowRoutes *result, const Weft__ShowRoutes *previous)
{
	if (strcmp(result->vrf, "all") != 0)
		return previous ? NULL : result->vrf;
	if (result->n_routes == 0 ||
	    (previous && previous->n_routes > 0 &&
	     strcmp(previous->routes[0]->vrf, result->routes[0]->vrf) == 0))
		return NULL;
	return result->routes[0]->vrf;
}

void print_routes(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowRoutes *result = part;
	const char *vrf = heading_due(result, previous);

	if (vrf)
		text_printf(out,
			    "%s%s Table for VRF \"%s\"\n"
			    "'*' denotes best ucast next-hop\n"
			    "'[x/y]' denotes [preference/metric]\n\n",
			    previous ? "\n" : "", result->ipv6 ? "IPv6 Routing" : "IP Route", vrf);
	for (size_t i = 0; i < result->n_routes; i++) {
		if (i == 0 || strcmp(result->routes[i]->prefix, result->routes[i - 1]->prefix) != 0)
			print_prefix(out, result->routes + i, result->n_routes - i);
		print_route(out, result->routes[i]);
	}
}
