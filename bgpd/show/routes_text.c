/*
 * bgpd/show/routes_text.c - paths as a list, and in detail.
 */
#include <inttypes.h>

#include "bgpd/show/routes.h"
#include "bgpd/wire/evpn.h"

/* A longer network, or next hop, pushes the rest of its row to the next line. */
#define NETWORK_WIDTH  18
#define NEXT_HOP_WIDTH 15

static bool is_local(const path_row *row)
{
	return strcmp(row->path_type, "local") == 0;
}

static bool same_route(const path_row *row, const path_row *above)
{
	return above && strcmp(row->rd, above->rd) == 0 &&
	       strcmp(row->network, above->network) == 0;
}

static const char *or_zeros(const path_row *row, const char *address)
{
	if (address[0])
		return address;
	return !row->rd[0] && strchr(row->network, ':') ? "::" : "0.0.0.0";
}

static void print_column(struct text *out, const char *words, int start, int width)
{
	if (strlen(words) > (size_t)width)
		text_printf(out, "%s\n%*s", words, start + width + 1, "");
	else
		text_printf(out, "%-*s ", width, words);
}

static const char *status_mark(const path_row *row)
{
	if (row->rejected[0])
		return "x";
	if (!row->valid)
		return " ";
	return row->suppressed ? "s" : "*";
}

static void print_brief(struct text *out, const path_row *row, const path_row *above)
{
	bool incomplete = strcmp(row->origin, "incomplete") == 0;
	const char *choice = row->multipath ? "|" : " ";

	text_printf(out, "%s%s%c", status_mark(row), row->best ? ">" : choice, row->path_type[0]);
	print_column(out, same_route(row, above) ? "" : row->network, 3, NETWORK_WIDTH);
	print_column(out, or_zeros(row, row->next_hop), 4 + NETWORK_WIDTH, NEXT_HOP_WIDTH);
	if (row->has_metric)
		text_printf(out, "%10u", row->metric);
	else
		text_printf(out, "%10s", "");
	text_printf(out, " %10u %10u %s%s%c", row->local_preference, row->weight, row->as_path,
		    row->as_path[0] ? " " : "", incomplete ? '?' : row->origin[0]);
	if (row->rejected[0])
		text_printf(out, " (%s)", row->rejected);
	text_append(out, "\n");
}

static void print_standing(struct text *out, const path_row *row)
{
	text_printf(out, "  Path type: %s, path is ", row->path_type);
	if (row->rejected[0])
		text_printf(out, "rejected: %s", row->rejected);
	else if (!row->valid)
		text_append(out, "invalid: the next hop is unreachable");
	else if (row->best)
		text_printf(out, "valid, is best path%s%s", row->decided_by[0] ? ", reason: " : "",
			    row->decided_by);
	else
		text_printf(out, "valid, not best reason: %s", row->decided_by);
	text_printf(out, "%s%s\n", row->multipath ? ", multipath" : "",
		    row->suppressed ? ", suppressed by an aggregate" : "");
}

static void print_list(struct text *out, const char *label, char *const *items, size_t count)
{
	if (count == 0)
		return;
	text_printf(out, "      %s:", label);
	for (size_t i = 0; i < count; i++)
		text_printf(out, " %s", items[i]);
	text_append(out, "\n");
}

static void print_labels(struct text *out, const path_row *row)
{
	text_printf(out, "      Label %u, import: %s\n", row->vni, row->import);
	if (row->route_type == EVPN_MAC_IP && row->l3_vni != 0)
		text_printf(out, "      Second label %u, import: %s\n", row->l3_vni,
			    row->routed_import);
	if (row->tunnel[0])
		text_printf(out, "      Tunnel: %s\n", row->tunnel);
	if (row->gateway[0])
		text_printf(out, "      Gateway IP: %s\n", row->gateway);
	print_list(out, "Imported to VRF", row->imported_to, row->n_imported_to);
}

static void print_provenance(struct text *out, const path_row *row)
{
	if (row->imported_from_vrf[0])
		text_printf(out, "      Imported from VRF %s\n", row->imported_from_vrf);
	if (!row->imported_from_rd[0])
		return;
	text_printf(out, "      Imported from RD %s, ", row->imported_from_rd);
	if (row->gateway[0])
		text_append(out, "by its gateway address\n");
	else
		text_printf(out, "VNI %u, router MAC %s, sequence %u\n", row->l3_vni,
			    row->router_mac, row->sequence);
}

static void print_detail(struct text *out, const path_row *row, const path_row *above)
{
	if (!same_route(row, above))
		text_printf(out, "BGP routing table entry for %s\n", row->network);
	print_standing(out, row);
	text_printf(out, "  AS-Path: %s\n", row->as_path[0] ? row->as_path : "NONE");
	text_printf(out, "    %s", or_zeros(row, row->next_hop));
	if (!row->imported_from_rd[0] && !row->imported_from_vrf[0])
		text_printf(out, " from %s", or_zeros(row, row->neighbor));
	text_printf(out, "%s%s\n", row->interface[0] ? " on " : "", row->interface);
	text_printf(out, "      Origin %s, MED %u, localpref %u, weight %u", row->origin,
		    row->metric, row->local_preference, row->weight);
	if (row->tag)
		text_printf(out, ", tag %u", row->tag);
	text_printf(out, "%s\n", row->atomic_aggregate ? ", atomic-aggregate" : "");
	if (row->aggregator[0])
		text_printf(out, "      Aggregated by %s, AS %u\n", row->aggregator,
			    row->aggregator_as);
	if (row->rd[0])
		print_labels(out, row);
	print_provenance(out, row);
	print_list(out, "Community", row->communities, row->n_communities);
	print_list(out, "Extcommunity", row->extended_communities, row->n_extended_communities);
	print_list(out, "Large community", row->large_communities, row->n_large_communities);
	if (!row->originator[0])
		return;
	text_printf(out, "      Originator: %s Cluster list:", row->originator);
	for (size_t i = 0; i < row->n_cluster_list; i++)
		text_printf(out, " %s", row->cluster_list[i]);
	text_append(out, "\n");
}

static void print_heading(struct text *out, const Weft__ShowBgpRoutes *result)
{
	text_printf(out, "BGP routing table information for VRF %s, address family %s\n",
		    result->vrf, result->family);
	if (!result->detailed)
		text_printf(
			out,
			"BGP table version is %" PRIu64 ", Local Router ID is %s\n"
			"Status: s-suppressed, x-rejected, *-valid, >-best, |-multipath\n"
			"Path type: i-internal, e-external, l-local\n"
			"Origin codes: i - IGP, e - EGP, ? - incomplete\n\n"
			"   Network            Next Hop            Metric     LocPrf     Weight Path\n",
			result->table_version, result->router_id);
}

void print_bgp_routes(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowBgpRoutes *result = part, *before = previous;
	bool continues = before && strcmp(before->vrf, result->vrf) == 0;
	const path_row *above = continues ? before->routes[before->n_routes - 1] : NULL;

	if (!continues) {
		text_append(out, before ? "\n" : "");
		print_heading(out, result);
	}
	for (size_t i = 0; i < result->n_routes; above = result->routes[i++]) {
		const path_row *row = result->routes[i];

		if (row->rd[0] && (!above || strcmp(row->rd, above->rd) != 0)) {
			text_printf(out, "%sRoute Distinguisher: %s", above ? "\n" : "", row->rd);
			if (is_local(row) && row->vni && !strstr(result->family, "MVPN"))
				text_printf(out, "    (L%cVNI %u)",
					    row->route_type == EVPN_PREFIX ? '3' : '2', row->vni);
			text_append(out, "\n");
		}
		(result->detailed ? print_detail : print_brief)(out, row, above);
	}
}
