/*
 * bgpd/show/path.c - one path as a row: its route, its attributes, and what has become of it.
 */
#include "bgpd/evpn/import.h"
#include "bgpd/mvpn/mvpn.h"
#include "bgpd/show/routes.h"
#include "bgpd/unicast/install.h"
#include "bgpd/vrf/loans.h"
#include "bgpd/vrf/routed.h"
#include "bgpd/wire/as_path.h"
#include "bgpd/wire/community.h"
#include "bgpd/wire/unicast.h"
#include "lib/policy/community.h"

static char *const source_names[] = {
	[SOURCE_LOCAL] = "local",
	[SOURCE_EXTERNAL] = "external",
	[SOURCE_INTERNAL] = "internal",
};

static char *const origin_names[] = {
	[ORIGIN_IGP] = "igp",
	[ORIGIN_EGP] = "egp",
	[ORIGIN_INCOMPLETE] = "incomplete",
};

static char *const step_names[STEP_COUNT + 1] = {
	[STEP_FAMILY] = "mac-mobility",
	[STEP_WEIGHT] = "weight",
	[STEP_LOCAL_PREFERENCE] = "local-preference",
	[STEP_LOCAL_ORIGIN] = "local-origin",
	[STEP_AS_PATH] = "as-path-length",
	[STEP_ORIGIN] = "origin",
	[STEP_MED] = "med",
	[STEP_EXTERNAL] = "external-over-internal",
	[STEP_METRIC] = "igp-metric",
	[STEP_ROUTER_ID] = "router-id",
	[STEP_CLUSTER_LIST] = "cluster-list-length",
	[STEP_NEIGHBOR] = "neighbor-address",
	[STEP_COUNT] = "tie",
};

static char *const outcome_names[IMPORT_OUTCOME_COUNT] = {
	[IMPORT_ACCEPTED] = "imported",
	[IMPORT_LOCAL] = "local",
	[IMPORT_OTHER_TYPE] = "route-type-not-imported",
	[IMPORT_NO_INGRESS_REPLICATION] = "no-ingress-replication",
	[IMPORT_NO_SUCH_VNI] = "no-such-vni",
	[IMPORT_NO_TARGET] = "no-import-target",
	[IMPORT_NOT_VXLAN] = "not-vxlan",
	[IMPORT_BAD_ADDRESS] = "bad-address",
	[IMPORT_OWN_VTEP] = "own-vtep",
	[IMPORT_NO_LABEL] = "no-l3-vni",
	[IMPORT_NO_ROUTER_MAC] = "no-router-mac",
	[IMPORT_BAD_GATEWAY] = "bad-gateway",
	[IMPORT_DENIED] = "import-map",
};

static char *finish_text(struct arena *arena, struct text *text)
{
	char *string = arena_string(arena, text_string(text));

	text_free(text);
	return string;
}

static char *printed(struct arena *arena, void (*print)(struct text *out, struct cursor value),
		     struct cursor value)
{
	struct text text = { 0 };

	print(&text, value);
	return finish_text(arena, &text);
}

static void describe_lists(struct arena *arena, const struct cursor *values, path_row *row)
{
	for (struct cursor list = values[ATTRIBUTE_CLUSTER_LIST]; list.left > 0;)
		MESSAGE_APPEND(arena, row, cluster_list,
			       show_address(arena, ip_from_number(cursor_uint(&list, 4))));
	for (struct cursor list = values[ATTRIBUTE_COMMUNITIES]; list.left > 0;)
		MESSAGE_APPEND(arena, row, communities,
			       printed(arena, standard_communities_print,
				       cursor_take(&list, COMMUNITY_SIZE)));
	for (struct cursor list = values[ATTRIBUTE_EXTENDED_COMMUNITIES]; list.left > 0;)
		MESSAGE_APPEND(arena, row, extended_communities,
			       arena_string(arena, community_format(cursor_uint(&list, 8)).text));
	for (struct cursor list = values[ATTRIBUTE_LARGE_COMMUNITIES]; list.left > 0;)
		MESSAGE_APPEND(arena, row, large_communities,
			       printed(arena, large_communities_print,
				       cursor_take(&list, LARGE_COMMUNITY_SIZE)));
}

static void describe_attributes(struct arena *arena, struct cursor packed, path_row *row)
{
	struct bgp_attributes attributes;

	attributes_unpack(packed, &attributes);

	struct cursor originator = attributes.values[ATTRIBUTE_ORIGINATOR];
	struct cursor aggregator = attributes.values[ATTRIBUTE_AGGREGATOR];
	struct mac_mobility mobility =
		communities_mobility(attributes.values[ATTRIBUTE_EXTENDED_COMMUNITIES]);

	row->as_path = printed(arena, as_path_print, attributes.values[ATTRIBUTE_AS_PATH]);
	row->has_metric = attribute_present(&attributes, ATTRIBUTE_MED);
	row->metric = attribute_number(&attributes, ATTRIBUTE_MED, 0);
	row->local_preference =
		attribute_number(&attributes, ATTRIBUTE_LOCAL_PREFERENCE, DEFAULT_LOCAL_PREFERENCE);
	row->origin = origin_names[attribute_number(&attributes, ATTRIBUTE_ORIGIN, ORIGIN_IGP)];
	row->sequence = mobility.sequence;
	row->sticky = mobility.sticky;
	row->originator = show_address(arena, ip_from_bytes(originator.at, originator.left));
	row->atomic_aggregate = attribute_present(&attributes, ATTRIBUTE_ATOMIC_AGGREGATE);
	row->aggregator_as = cursor_uint(&aggregator, 4);
	row->aggregator = show_address(arena, ip_from_bytes(aggregator.at, aggregator.left));
	describe_lists(arena, attributes.values, row);
}

static char *step_name(const struct rib *rib, const struct destination *destination,
		       const struct attribute_set *loser)
{
	enum decision_step step = decision_explain(destination, &rib->decision, loser);

	if (step == STEP_FAMILY && rib->decision.prefer == provenance_prefer &&
	    provenance_of(loser).kind == PROVENANCE_LEAK)
		return "own-over-leaked";
	return step_names[step];
}

/* The best path is decided by the step at which its closest rival falls behind. */
static char *deciding_step(const struct rib *rib, const struct destination *destination,
			   const struct attribute_set *set)
{
	const struct attribute_set *rival = NULL;

	if (set != destination_best(destination))
		return step_name(rib, destination, set);
	for (const struct path *path = destination->paths->next; path; path = path->next)
		if (path_is_usable(path->set) &&
		    (!rival || decision_explain(destination, &rib->decision, path->set) >
				       decision_explain(destination, &rib->decision, rival)))
			rival = path->set;
	return rival ? step_name(rib, destination, rival) : "only-path";
}

static char *show_mac(struct arena *arena, struct mac_address mac)
{
	return mac_is_unicast(&mac) ? arena_string(arena, mac_format(&mac).text) : "";
}

static char *import_name(const path_row *row, enum import_outcome outcome)
{
	if (row->rejected[0])
		return "rejected";
	if (!row->best && !row->multipath)
		return row->valid ? "not-best" : "next-hop-unreachable";
	return outcome_names[outcome];
}

static void describe_routing(const struct route_query *query, const struct destination *destination,
			     const struct attribute_set *set, const struct evpn_route *route,
			     path_row *row)
{
	struct arena *arena = query->run->arena;
	struct evpn *evpn = query->rib->family;
	enum import_outcome outcome = routed_judge(evpn, route, set);
	const struct attribute_set *paths[MULTIPATH_LIMIT];
	size_t count = routed_paths(evpn, destination, paths);

	if (outcome == IMPORT_OTHER_TYPE)
		return;
	for (size_t i = 1; i < count; i++)
		row->multipath |= paths[i] == set;
	row->l3_vni = route->type == EVPN_PREFIX ? route->label : route->routed_label;
	row->router_mac = show_mac(arena, communities_router_mac(attribute_set_communities(set)));
	if (ip_is_unicast(&route->gateway))
		row->gateway = show_address(arena, route->gateway);
	row->routed_import = import_name(row, outcome);
	if (route->type == EVPN_PREFIX)
		row->import = row->routed_import;

	struct tenant_list borrowers = { 0 };

	if (row->best)
		loans_list_borrowers(evpn->vrfs, destination, &borrowers);
	VECTOR_FOR_EACH(vrf, &borrowers)
		MESSAGE_APPEND(arena, row, imported_to, arena_string(arena, (*vrf)->name.text));
	VECTOR_FREE(&borrowers);
}

static void describe_provenance(struct arena *arena, const struct attribute_set *set, path_row *row)
{
	struct provenance provenance = provenance_of(set);

	if (provenance.kind == PROVENANCE_LEAK)
		row->imported_from_vrf = provenance_leaked_route(arena, set)->key->vrf;
	if (provenance.kind != PROVENANCE_TUNNEL && provenance.kind != PROVENANCE_GATEWAY)
		return;
	row->imported_from_rd =
		arena_string(arena, distinguisher_format(provenance.distinguisher).text);
	row->l3_vni = provenance.vni;
	row->router_mac = show_mac(arena, provenance.router_mac);
	row->sequence = provenance.sequence;
	if (provenance.kind == PROVENANCE_GATEWAY)
		row->gateway = show_address(arena, set->next_hop);
}

static char *describe_tunnel(struct arena *arena, const struct pmsi_tunnel *tunnel)
{
	static const char *const names[] = { [PMSI_SOURCE_SPECIFIC] = "pim-ssm",
					     [PMSI_SPARSE] = "pim-sm",
					     [PMSI_BIDIRECTIONAL] = "pim-bidir",
					     [PMSI_INGRESS_REPLICATION] = "ingress-replication" };

	if (tunnel->type >= ARRAY_SIZE(names) || !names[tunnel->type])
		return tunnel->type ? arena_printf(arena, "type %u", tunnel->type) : "";
	return arena_printf(arena, "%s %s%s%s%s", names[tunnel->type],
			    ip_format(&tunnel->endpoint).text, tunnel->group.family ? " " : "",
			    ip_format(&tunnel->group).text,
			    tunnel->wants_leaves ? ", leaves wanted" : "");
}

static void describe_mvpn(const struct route_query *query, const struct destination *destination,
			  const struct attribute_set *set, path_row *row)
{
	struct arena *arena = query->run->arena;
	struct mvpn_route route = mvpn_route_read(destination_key(destination));
	struct pmsi_tunnel tunnel = pmsi_tunnel_decode(
		attributes_find(attribute_set_packed(set), ATTRIBUTE_PMSI_TUNNEL));
	struct text network = { 0 };
	bool is_local = set->source->kind == SOURCE_LOCAL;

	mvpn_route_print(&network, &route);
	row->network = finish_text(arena, &network);
	row->rd = arena_string(arena, distinguisher_format(route.distinguisher).text);
	row->route_type = route.type;
	row->source = show_address(arena, route.source);
	row->group = show_address(arena, route.group);
	row->vni = tunnel.label;
	row->tunnel = describe_tunnel(arena, &tunnel);
	VECTOR_FOR_EACH(vrf, &query->bgp->vrfs->sorted)
		if (row->best && !is_local &&
		    mvpn_concerns(query->rib->family, *vrf, destination, set))
			MESSAGE_APPEND(arena, row, imported_to,
				       arena_string(arena, (*vrf)->name.text));
	row->import = import_name(row, is_local		    ? IMPORT_LOCAL
				       : row->n_imported_to ? IMPORT_ACCEPTED
							    : IMPORT_NO_TARGET);
}

/* A type 6 route has no label. This gives it the first VNI that has taken it. */
static void describe_listener(const struct evpn *evpn, const struct destination *destination,
			      path_row *row)
{
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis)
		if (takers_include(&evpn->listener_takers, destination, vni->number))
			row->vni = MIN(row->vni ?: UINT32_MAX, vni->number);
	row->import = import_name(row, row->vni ? IMPORT_ACCEPTED : IMPORT_NO_TARGET);
}

static void describe_evpn(const struct route_query *query, const struct destination *destination,
			  const struct attribute_set *set, path_row *row)
{
	struct arena *arena = query->run->arena;
	struct evpn_route route =
		evpn_route_read(destination_key(destination), attribute_set_data(set));
	struct import_verdict verdict = import_judge(query->rib->family, &route, set);
	struct text network = { 0 };

	evpn_route_print(&network, &route);
	row->network = finish_text(arena, &network);
	row->rd = arena_string(arena, distinguisher_format(route.distinguisher).text);
	row->route_type = route.type;
	row->ip = show_address(arena, route.address);
	if (route.type == EVPN_MAC_IP)
		row->mac = arena_string(arena, mac_format(&route.mac).text);
	row->vni = verdict.vni;
	row->import = import_name(row, verdict.outcome);
	row->source = show_address(arena, route.source);
	row->group = show_address(arena, route.group);
	if (route.type == EVPN_SELECTIVE_MULTICAST && verdict.outcome != IMPORT_LOCAL)
		describe_listener(query->rib->family, destination, row);
	describe_routing(query, destination, set, &route, row);
}

static void describe_unicast(const struct route_query *query, const struct destination *destination,
			     const struct attribute_set *set, path_row *row)
{
	struct ip_prefix prefix = unicast_key_prefix(destination_key(destination));
	const struct attribute_set *paths[MULTIPATH_LIMIT];
	size_t count = install_paths(query->rib->family, destination, paths);

	row->network = arena_string(query->run->arena, prefix_format(&prefix).text);
	row->suppressed =
		export_is_suppressed(&query->bgp->policy->summaries[query->family], &prefix);
	for (size_t i = 1; i < count; i++)
		row->multipath |= paths[i] == set;
	describe_provenance(query->run->arena, set, row);
}

path_row *describe_bgp_path(const struct route_query *query, const struct destination *destination,
			    const struct attribute_set *set, const struct exported_path *shown)
{
	struct arena *arena = query->run->arena;
	path_row *row = message_new(arena, &weft__show_bgp_routes__path__descriptor);
	bool is_own_default = set->marks.rejection == REJECT_ORIGINATED_DEFAULT;

	describe_attributes(arena, shown->attributes, row);
	row->next_hop = show_address(arena, shown->next_hop);
	row->vrf = show_vrf_name(arena, query->bgp);
	row->path_type = source_names[set->source->kind];
	row->neighbor = show_address(arena, set->source->address);
	row->interface = arena_string(arena, set->source->interface);
	row->weight = query->view == VIEW_RECEIVED ? 0 : set->marks.weight;
	row->tag = query->view == VIEW_RECEIVED ? 0 : set->marks.tag;
	row->valid = path_is_usable(set) || is_own_default;
	row->best = destination_best(destination) == set || is_own_default;
	if (set->marks.rejection && !is_own_default)
		row->rejected = arena_string(arena, rejection_name(set->marks.rejection));
	if (path_is_usable(set) && destination->has_best)
		row->decided_by = deciding_step(query->rib, destination, set);
	if (query->family == FAMILY_EVPN)
		describe_evpn(query, destination, set, row);
	else if (query->family >= FAMILY_IPV4_MVPN)
		describe_mvpn(query, destination, set, row);
	else
		describe_unicast(query, destination, set, row);
	return row;
}
