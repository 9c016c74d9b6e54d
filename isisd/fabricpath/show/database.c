/*
 * isisd/fabricpath/show/database.c - `show fabricpath isis database`.
 */
#include "isisd/fabricpath/show/show.h"

/* The contents of one LSP can make a hundred lines. */
#define PART_LSPS (OPERATION_PART_ROWS / 16)

static void add_bids(struct arena *arena, Weft__FabricpathDatabase__Contents *contents,
		     struct cursor tlvs)
{
	struct isis_reader reader = { .tlvs = tlvs };

	for (struct cursor record; isis_reader_next(&reader, ISIS_TLV_TOPOLOGIES, 2, &record);) {
		uint16_t topology = cursor_uint(&record, 2) & ISIS_TOPOLOGY_MASK;
		struct fabricpath_bid bid = fabricpath_bid_decode(tlvs, topology);
		Weft__FabricpathDatabase__Bid *row = FABRICPATH_RESULT(arena, database__bid);

		row->topology = topology;
		row->root_priority = bid.priority;
		row->second_root = bid.second_root;
		if (bid.switch_id)
			MESSAGE_APPEND(arena, contents, bids, row);
	}
}

static void add_links(struct arena *arena, Weft__FabricpathDatabase__Contents *contents,
		      const struct fabricpath_domain *domain, struct cursor tlvs)
{
	struct isis_reader reader = { .tlvs = tlvs };

	for (struct isis_neighbor link; isis_neighbor_next(&reader, &link);) {
		Weft__FabricpathDatabase__Link *row = FABRICPATH_RESULT(arena, database__link);

		row->neighbor =
			fabricpath_show_hostname(arena, domain, isis_node_system(link.node));
		row->topology = link.topology;
		row->metric = link.metric;
		row->held = link.metric == ISIS_METRIC_UNUSABLE;
		MESSAGE_APPEND(arena, contents, links, row);
	}
}

static void add_interest(struct arena *arena, Weft__FabricpathDatabase__Contents *contents,
			 struct cursor tlvs)
{
	struct isis_reader vlans = { .tlvs = tlvs };
	struct fabricpath_group_reader groups = { .reader.tlvs = tlvs };
	const struct fabricpath_group_interest *group;

	for (struct fabricpath_vlan_interest range; fabricpath_vlans_next(&vlans, &range);) {
		Weft__FabricpathDatabase__Vlans *row = FABRICPATH_RESULT(arena, database__vlans);

		row->topology = range.topology;
		row->first = range.first;
		row->last = range.last;
		row->ipv4_router = range.ipv4_router;
		row->ipv6_router = range.ipv6_router;
		MESSAGE_APPEND(arena, contents, vlans, row);
	}
	while ((group = fabricpath_group_next(&groups))) {
		Weft__FabricpathDatabase__Group *row = FABRICPATH_RESULT(arena, database__group);

		row->vlan = group->vlan;
		row->group = arena_string(arena, ip_format(&group->group).text);
		MESSAGE_APPEND(arena, contents, groups, row);
	}
}

static Weft__FabricpathDatabase__Contents *build_contents(struct arena *arena,
							  const struct fabricpath_domain *domain,
							  const struct isis_lsp *lsp)
{
	Weft__FabricpathDatabase__Contents *contents = FABRICPATH_RESULT(arena, database__contents);
	struct cursor tlvs = isis_lsp_tlvs(lsp);
	struct fabricpath_claims claims = fabricpath_claims_decode(tlvs);

	for (size_t i = 0; i < claims.count; i++)
		MESSAGE_APPEND(arena, contents, claims,
			       fabricpath_show_claim(arena, domain, isis_lsp_system(lsp->id),
						     claims.items[i]));
	add_bids(arena, contents, tlvs);
	add_links(arena, contents, domain, tlvs);
	add_interest(arena, contents, tlvs);
	return contents;
}

static Weft__FabricpathDatabase__Lsp *
build_row(struct arena *arena, const struct fabricpath_domain *domain, const struct isis_lsp *lsp)
{
	Weft__FabricpathDatabase__Lsp *row = FABRICPATH_RESULT(arena, database__lsp);
	isis_system_id system = isis_lsp_system(lsp->id);

	row->lsp_id = arena_string(arena, isis_lsp_id_format(lsp->id).text);
	row->name = arena_printf(
		arena, "%s.%02x-%02x", fabricpath_show_hostname(arena, domain, system),
		isis_node_pseudonode(isis_lsp_node(lsp->id)), isis_lsp_number(lsp->id));
	row->own = system == domain->instance.system;
	row->sequence = lsp->sequence;
	row->checksum = lsp->checksum;
	row->lifetime_seconds = isis_lsp_entry(lsp).lifetime;
	row->overload = (lsp->flags & ISIS_LSP_OVERLOAD) != 0;
	return row;
}

const ProtobufCMessage *fabricpath_build_database(struct operation_run *run)
{
	const struct fabricpath_domain *domain = fabricpath_show_domain(run);
	Weft__FabricpathDatabase *result = FABRICPATH_RESULT(run->arena, database);
	isis_lsp_id *next = run->state;

	if (!domain)
		return NULL;
	result->mgroup = operation_argument(run, "mgroup") != NULL;
	const struct isis_lsp *lsp = isis_database_seek(
		&domain->instance
			 .databases[result->mgroup ? ISIS_SCOPE_GROUPS : ISIS_SCOPE_LEVEL_1],
		*next);

	for (; lsp && result->n_lsps < PART_LSPS; lsp = isis_lsp_next(lsp)) {
		Weft__FabricpathDatabase__Lsp *row = build_row(run->arena, domain, lsp);

		if (operation_argument(run, "detail"))
			row->contents = build_contents(run->arena, domain, lsp);
		MESSAGE_APPEND(run->arena, result, lsps, row);
	}
	*next = lsp ? lsp->id : 0;
	run->more = lsp;
	return &result->base;
}

static void print_topology_contents(struct text *out,
				    const Weft__FabricpathDatabase__Contents *contents)
{
	for (size_t i = 0; i < contents->n_claims; i++)
		text_printf(out, "    Switch ID     :  %u, %s%s\n", contents->claims[i]->switch_id,
			    fabricpath_claim_state_name(contents->claims[i]),
			    contents->claims[i]->static_ ? ", static" : "");
	for (size_t i = 0; i < contents->n_bids; i++) {
		const Weft__FabricpathDatabase__Bid *bid = contents->bids[i];

		text_printf(out, "    Root priority :  %-20u Topology : %u", bid->root_priority,
			    bid->topology);
		if (bid->second_root)
			text_printf(out, "  Second root : %u", bid->second_root);
		text_append(out, "\n");
	}
	for (size_t i = 0; i < contents->n_links; i++) {
		const Weft__FabricpathDatabase__Link *link = contents->links[i];

		text_printf(out, "    Extended IS   :  %-20s Topology : %u  Metric : %u%s\n",
			    link->neighbor, link->topology, link->metric,
			    link->held ? " (held)" : "");
	}
}

static void print_interest(struct text *out, const Weft__FabricpathDatabase__Contents *contents)
{
	for (size_t i = 0; i < contents->n_vlans; i++) {
		const Weft__FabricpathDatabase__Vlans *range = contents->vlans[i];

		text_printf(out, "    VLANs         :  %u-%u  Topology : %u%s%s\n", range->first,
			    range->last, range->topology, range->ipv4_router ? "  IPv4 router" : "",
			    range->ipv6_router ? "  IPv6 router" : "");
	}
	for (size_t i = 0; i < contents->n_groups; i++)
		text_printf(out, "    Group         :  %s  VLAN : %u\n", contents->groups[i]->group,
			    contents->groups[i]->vlan);
}

void fabricpath_print_database(struct text *out, const void *part, const void *previous)
{
	const Weft__FabricpathDatabase *result = part;

	if (!previous)
		text_printf(out,
			    "Fabricpath IS-IS domain: default %s database\n"
			    "  LSPID                 Seq Number   Checksum  Lifetime   A/P/O/T\n",
			    result->mgroup ? "GM-LSP" : "LSP");
	for (size_t i = 0; i < result->n_lsps; i++) {
		const Weft__FabricpathDatabase__Lsp *row = result->lsps[i];

		text_printf(out, "  %-19s %c 0x%08X   0x%04X    %-10u 0/0/%d/1\n", row->name,
			    row->own ? '*' : ' ', row->sequence, row->checksum,
			    row->lifetime_seconds, row->overload);
		if (row->contents) {
			print_topology_contents(out, row->contents);
			print_interest(out, row->contents);
		}
	}
}
