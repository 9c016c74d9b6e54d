/*
 * bgpd/show/evpn_routes.c - the EVPN table, as a list and in detail.
 */
#include <inttypes.h>

#include "bgpd/evpn/import.h"
#include "bgpd/show/show.h"
#include "bgpd/speaker.h"
#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"

/* What NX-OS shows for a switch's own routes. */
#define LOCAL_WEIGHT 32768

typedef Weft__ShowBgpEvpnRoutes__Path path_row;

static const char *const source_names[] = {
	[SOURCE_LOCAL] = "local",
	[SOURCE_EXTERNAL] = "external",
	[SOURCE_INTERNAL] = "internal",
};

static const char *const origin_names[] = {
	[ORIGIN_IGP] = "igp",
	[ORIGIN_EGP] = "egp",
	[ORIGIN_INCOMPLETE] = "incomplete",
};

static const char *const outcome_names[IMPORT_OUTCOME_COUNT] = {
	[IMPORT_ACCEPTED] = "imported",
	[IMPORT_LOCAL] = "local",
	[IMPORT_OTHER_TYPE] = "route-type-not-imported",
	[IMPORT_NO_INGRESS_REPLICATION] = "no-ingress-replication",
	[IMPORT_NO_SUCH_VNI] = "no-such-vni",
	[IMPORT_NO_TARGET] = "no-import-target",
	[IMPORT_NOT_VXLAN] = "not-vxlan",
	[IMPORT_BAD_ADDRESS] = "bad-address",
	[IMPORT_OWN_VTEP] = "own-vtep",
};

static char *finish_text(struct arena *arena, struct text *text)
{
	char *string = arena_string(arena, text_string(text));

	text_free(text);
	return string;
}

static void describe_route(struct arena *arena, const struct evpn_route *route, path_row *row)
{
	struct text network = { 0 };

	evpn_route_print(&network, route);
	row->network = finish_text(arena, &network);
	row->rd = arena_string(arena, distinguisher_format(route->distinguisher).text);
	row->route_type = route->type;
	row->ip = show_address(arena, route->address);
	if (route->type == EVPN_MAC_IP)
		row->mac = arena_string(arena, mac_format(&route->mac).text);
}

static void describe_attributes(struct arena *arena, const struct attribute_set *set, path_row *row)
{
	struct mac_mobility mobility = communities_mobility(attribute_set_communities(set));
	struct bgp_attributes attributes;
	struct text as_path = { 0 };

	attributes_unpack(attribute_set_packed(set), &attributes);
	as_path_print(&as_path, attributes.values[ATTRIBUTE_AS_PATH]);
	row->as_path = finish_text(arena, &as_path);
	row->next_hop = show_address(arena, set->next_hop);
	row->path_type = arena_string(arena, source_names[set->source->kind]);
	row->neighbor = show_address(arena, set->source->address);
	row->has_metric = attribute_present(&attributes, ATTRIBUTE_MED);
	row->metric = set->med;
	row->local_preference = set->local_preference;
	row->weight = set->source->kind == SOURCE_LOCAL ? LOCAL_WEIGHT : 0;
	row->origin = arena_string(arena, origin_names[set->origin]);
	row->sequence = mobility.sequence;
	row->sticky = mobility.sticky;
	if (attribute_present(&attributes, ATTRIBUTE_ORIGINATOR))
		row->originator = show_address(arena, ip_from_number(set->originator));
	for (struct cursor list = attributes.values[ATTRIBUTE_CLUSTER_LIST]; list.left > 0;)
		MESSAGE_APPEND(arena, row, cluster_list,
			       show_address(arena, ip_from_number(cursor_uint(&list, 4))));
	for (struct cursor list = attribute_set_communities(set); list.left > 0;)
		MESSAGE_APPEND(arena, row, extended_communities,
			       arena_string(arena, community_format(cursor_uint(&list, 8)).text));
}

static path_row *describe_path(struct arena *arena, const struct evpn *evpn,
			       const struct destination *destination,
			       const struct attribute_set *set)
{
	path_row *row = message_new(arena, &weft__show_bgp_evpn_routes__path__descriptor);
	struct evpn_route route =
		evpn_route_read(destination_key(destination), attribute_set_data(set));
	struct import_verdict verdict = import_judge(evpn, &route, set);
	const char *import = outcome_names[verdict.outcome];

	describe_route(arena, &route, row);
	describe_attributes(arena, set, row);
	row->vni = verdict.vni;
	row->valid = path_is_usable(set);
	row->best = destination_best(destination) == set;
	if (!row->best)
		import = row->valid ? "not-best" : "next-hop-unreachable";
	row->import = arena_string(arena, import);
	return row;
}

const ProtobufCMessage *show_evpn_routes(struct operation_run *run)
{
	const struct bgp *bgp = run->subject;
	const struct rib *rib = &bgp->tables[FAMILY_EVPN].rib;
	struct arena *arena = run->arena;
	Weft__ShowBgpEvpnRoutes *result =
		message_new(arena, &weft__show_bgp_evpn_routes__descriptor);
	const struct destination *destination;

	result->table_version = rib->version;
	result->router_id = show_address(arena, ip_from_number(bgp->identity.router_id));
	while (result->n_routes < OPERATION_PART_ROWS &&
	       (destination = ordered_walk_next(run->state, rib))) {
		for (const struct path *path = destination->paths; path; path = path->next)
			if (!path->set->source->retired)
				MESSAGE_APPEND(
					arena, result, routes,
					describe_path(arena, rib->family, destination, path->set));
	}
	run->more = result->n_routes >= OPERATION_PART_ROWS;
	return &result->base;
}

static bool is_local(const path_row *row)
{
	return row->weight == LOCAL_WEIGHT;
}

static bool same_route(const path_row *row, const path_row *above)
{
	return above && strcmp(row->rd, above->rd) == 0 &&
	       strcmp(row->network, above->network) == 0;
}

static void print_rows(struct text *out, const Weft__ShowBgpEvpnRoutes *part,
		       const Weft__ShowBgpEvpnRoutes *previous,
		       void (*print)(struct text *out, const path_row *row, const path_row *above))
{
	const path_row *above = previous ? previous->routes[previous->n_routes - 1] : NULL;

	for (size_t i = 0; i < part->n_routes; above = part->routes[i++]) {
		const path_row *row = part->routes[i];

		if (!above || strcmp(row->rd, above->rd) != 0) {
			text_printf(out, "%sRoute Distinguisher: %s", above ? "\n" : "", row->rd);
			if (is_local(row))
				text_printf(out, "    (L2VNI %u)", row->vni);
			text_append(out, "\n");
		}
		print(out, row, above);
	}
}

static void print_brief(struct text *out, const path_row *row, const path_row *above)
{
	bool incomplete = strcmp(row->origin, origin_names[ORIGIN_INCOMPLETE]) == 0;

	text_printf(out, "%c%c%c", row->valid ? '*' : ' ', row->best ? '>' : ' ',
		    row->path_type[0]);
	if (same_route(row, above))
		text_printf(out, "%19s", "");
	else
		text_printf(out, "%s\n%22s", row->network, "");
	text_printf(out, "%-15s ", row->next_hop);
	if (row->has_metric)
		text_printf(out, "%10u", row->metric);
	else
		text_printf(out, "%10s", "");
	text_printf(out, " %10u %10u %s%s%c\n", row->local_preference, row->weight, row->as_path,
		    row->as_path[0] ? " " : "", incomplete ? '?' : row->origin[0]);
}

void print_evpn_routes(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowBgpEvpnRoutes *result = part;

	if (!previous)
		text_printf(
			out,
			"BGP routing table information for VRF default, address family L2VPN EVPN\n"
			"BGP table version is %" PRIu64 ", Local Router ID is %s\n"
			"Status: *-valid, >-best\n"
			"Path type: i-internal, e-external, l-local\n"
			"Origin codes: i - IGP, e - EGP, ? - incomplete\n\n"
			"   Network            Next Hop            Metric     LocPrf     Weight Path\n",
			result->table_version, result->router_id);
	print_rows(out, part, previous, print_brief);
}

static void print_detail(struct text *out, const path_row *row, const path_row *above)
{
	if (!same_route(row, above))
		text_printf(out, "BGP routing table entry for %s\n", row->network);
	text_printf(out, "  Path type: %s, path is %s%s\n", row->path_type,
		    row->valid ? "valid" : "invalid", row->best ? ", is best path" : "");
	text_printf(out, "  AS-Path: %s\n", row->as_path[0] ? row->as_path : "NONE");
	text_printf(out, "    %s from %s\n", row->next_hop,
		    is_local(row) ? "0.0.0.0" : row->neighbor);
	text_printf(out, "      Origin %s, MED %u, localpref %u, weight %u\n", row->origin,
		    row->metric, row->local_preference, row->weight);
	text_printf(out, "      Label %u, import: %s\n", row->vni, row->import);
	text_append(out, "      Extcommunity:");
	for (size_t i = 0; i < row->n_extended_communities; i++)
		text_printf(out, " %s", row->extended_communities[i]);
	if (row->originator[0])
		text_printf(out, "\n      Originator: %s Cluster list:", row->originator);
	for (size_t i = 0; i < row->n_cluster_list; i++)
		text_printf(out, " %s", row->cluster_list[i]);
	text_append(out, "\n");
}

void print_evpn_details(struct text *out, const void *part, const void *previous)
{
	print_rows(out, part, previous, print_detail);
}
