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
	return route->values.origin == FROM_PORTS ? route->values.type
						  : protocol_names[route->values.protocol];
}

static void add_route(struct operation_run *run, Weft__ShowRoutes *result,
		      const struct route *route)
{
	struct arena *arena = run->arena;
	const struct path_set *set = route->paths;
	route_row *row = message_new(arena, &weft__show_routes__route__descriptor);
	bool connected = route->values.origin == FROM_PORTS;

	row->prefix = arena_string(arena, prefix_format(&route->entry->prefix).text);
	row->protocol = arena_string(arena, protocol_of(route));
	row->instance = arena_string(arena, connected ? "" : route->values.instance);
	row->type = arena_string(arena, connected ? "" : route->values.type);
	row->distance = route->values.distance;
	row->metric = route->values.metric;
	row->tag = route->values.tag;
	row->selected = route == rib_selected(route->entry);
	row->usable = set->resolution.outcome != OUTCOME_UNUSABLE;
	row->discard = set->resolution.outcome == OUTCOME_DISCARD;
	row->age_seconds = seconds_since(run->subject, route->since);
	for (const struct hop *hop = set->hops; hop < set->hops + set->hop_count; hop++) {
		hop_row *next_hop = message_new(arena, &weft__show_routes__next_hop__descriptor);

		next_hop->interface = arena_string(arena, hop->interface.text);
		next_hop->address = arena_string(arena, ip_format(&hop->address).text);
		next_hop->backup = hop->backup;
		next_hop->active =
			row->selected &&
			(connected ||
			 hop_is_used(run->subject,
				     ((struct forwarding *)run->subject)->vrfs.underlay, set, hop));
		MESSAGE_APPEND(arena, row, next_hops, next_hop);
	}
	MESSAGE_APPEND(arena, result, routes, row);
}

static bool is_chosen(const struct operation_run *run, const struct route *route)
{
	bool filtered = operation_argument(run, "local");

	for (size_t i = 0; i < PROTOCOL_COUNT; i++)
		filtered |= operation_argument(run, protocol_names[i]) != NULL;
	return !filtered || operation_argument(run, protocol_of(route));
}

static void add_entry(struct operation_run *run, Weft__ShowRoutes *result,
		      const struct rib_entry *entry)
{
	/* Every link has these, and they lead nowhere. */
	if (!entry || (result->ipv6 && ip_is_link_local(&entry->prefix.address)))
		return;
	for (const struct route *route = entry->routes; route; route = route->next)
		if (is_chosen(run, route))
			add_route(run, result, route);
}

static void add_next_entries(struct operation_run *run, Weft__ShowRoutes *result,
			     enum ip_family family)
{
	const struct forwarding *core = run->subject;
	struct ip_prefix *last = run->state;

	if (family == IP_V6 && last->address.family == IP_NONE)
		*last = (struct ip_prefix){ ip_from_number(UINT32_MAX), 32 };
	for (size_t i = 0; i < OPERATION_PART_ROWS; i++) {
		const struct rib_entry *entry = prefix_tree_after(&core->rib->entries, last);

		if (!entry || entry->prefix.address.family != family)
			return;
		add_entry(run, result, entry);
		*last = entry->prefix;
	}
	run->more = true;
}

static const ProtobufCMessage *build_routes(struct operation_run *run, enum ip_family family)
{
	const struct rib *rib = settled_core(run)->rib;
	Weft__ShowRoutes *result = message_new(run->arena, &weft__show_routes__descriptor);
	struct ip_prefix wanted;

	result->vrf = "default";
	result->ipv6 = family == IP_V6;
	if (prefix_parse(operation_argument(run, "prefix") ?: "", &wanted)) {
		wanted = prefix_network(&wanted);
		add_entry(run, result, prefix_tree_find(&rib->entries, &wanted));
	} else if (ip_parse(operation_argument(run, "address") ?: "", &wanted.address)) {
		const struct route *route = rib_lookup(rib, &wanted.address);

		add_entry(run, result, route ? route->entry : NULL);
	} else {
		add_next_entries(run, result, family);
	}
	return &result->base;
}

const ProtobufCMessage *build_ipv4_routes(struct operation_run *run)
{
	return build_routes(run, IP_V4);
}

const ProtobufCMessage *build_ipv6_routes(struct operation_run *run)
{
	return build_routes(run, IP_V6);
}

static void print_via(struct text *out, const route_row *row, bool active, const char *address,
		      const char *interface)
{
	text_printf(out, "    %cvia %s%s", active ? '*' : ' ', address,
		    address[0] && interface[0] ? ", " : "");
	text_append_printable(out, interface_short_name(interface).text);
	text_printf(out, ", [%u/%u], %s, %s%s", row->distance, row->metric,
		    uptime_format(row->age_seconds).text, row->protocol,
		    row->instance[0] ? "-" : "");
	text_append_printable(out, row->instance);
	text_append(out, row->type[0] ? ", " : "");
	text_append_printable(out, row->type);
	if (row->tag)
		text_printf(out, ", tag %u", row->tag);
	text_append(out, row->usable ? "" : ", unusable");
}

static void print_route(struct text *out, const route_row *row)
{
	if (row->n_next_hops == 0) {
		print_via(out, row, row->selected, "", row->discard ? "Null0" : "nothing");
		text_append(out, "\n");
	}
	for (size_t i = 0; i < row->n_next_hops; i++) {
		const hop_row *hop = row->next_hops[i];

		print_via(out, row, hop->active, hop->address, hop->interface);
		text_append(out, hop->backup ? ", backup\n" : "\n");
	}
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

void print_routes(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowRoutes *result = part;

	if (!previous)
		text_printf(out,
			    "%s Table for VRF \"%s\"\n"
			    "'*' denotes best ucast next-hop\n"
			    "'[x/y]' denotes [preference/metric]\n\n",
			    result->ipv6 ? "IPv6 Routing" : "IP Route", result->vrf);
	for (size_t i = 0; i < result->n_routes; i++) {
		if (i == 0 || strcmp(result->routes[i]->prefix, result->routes[i - 1]->prefix) != 0)
			print_prefix(out, result->routes + i, result->n_routes - i);
		print_route(out, result->routes[i]);
	}
}
