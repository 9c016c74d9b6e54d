/*
 * isisd/show/database.c - `show isis database`.
 */
#include "isisd/show/show.h"

static void add_description(struct arena *arena, Weft__IsisDatabase__Contents *contents,
			    struct cursor tlvs)
{
	struct isis_areas areas;
	struct ip_address address;

	isis_areas_decode(tlvs, &areas);
	for (size_t i = 0; i < areas.count; i++)
		MESSAGE_APPEND(arena, contents, areas,
			       arena_string(arena, isis_area_format(&areas.items[i]).text));
	contents->hostname = arena_string(arena, isis_hostname_decode(tlvs).text);
	ISIS_FOR_EACH_FAMILY(family) {
		struct isis_reader reader = { .tlvs = tlvs };

		if (isis_supports_protocol(tlvs, isis_family_protocol(family)))
			MESSAGE_APPEND(arena, contents, protocols,
				       (char *)isis_family_name(family));
		while (isis_address_next(&reader, isis_ip_family(family), &address))
			MESSAGE_APPEND(arena, contents, addresses,
				       isis_show_address(arena, &address));
	}
}

static void add_neighbors(struct arena *arena, Weft__IsisDatabase__Contents *contents,
			  const struct isis_process *process, struct cursor tlvs)
{
	struct isis_reader reader = { .tlvs = tlvs };

	for (struct isis_neighbor neighbor; isis_neighbor_next(&reader, &neighbor);) {
		Weft__IsisDatabase__Neighbor *row = ISIS_RESULT(arena, database__neighbor);

		row->node = isis_show_node(arena, process, neighbor.node);
		row->metric = neighbor.metric;
		row->topology = neighbor.topology;
		MESSAGE_APPEND(arena, contents, neighbors, row);
	}
}

static void add_prefixes(struct arena *arena, Weft__IsisDatabase__Contents *contents,
			 struct cursor tlvs)
{
	struct isis_reader reader = { .tlvs = tlvs };

	for (struct isis_prefix prefix; isis_prefix_next(&reader, &prefix);) {
		Weft__IsisDatabase__Reachable *row = ISIS_RESULT(arena, database__reachable);

		row->prefix = arena_string(arena, prefix_format(&prefix.prefix).text);
		row->metric = prefix.metric;
		row->topology = prefix.topology;
		row->down = prefix.down;
		row->external = prefix.external;
		row->tag = prefix.tag;
		MESSAGE_APPEND(arena, contents, prefixes, row);
	}
}

static Weft__IsisDatabase__Contents *
build_contents(struct arena *arena, const struct isis_process *process, const struct isis_lsp *lsp)
{
	Weft__IsisDatabase__Contents *contents = ISIS_RESULT(arena, database__contents);
	struct cursor tlvs =
		cursor_over(lsp->bytes + ISIS_LSP_HEADER_SIZE, lsp->size - ISIS_LSP_HEADER_SIZE);

	add_description(arena, contents, tlvs);
	add_neighbors(arena, contents, process, isis_lsp_tlvs(lsp));
	add_prefixes(arena, contents, isis_lsp_tlvs(lsp));
	for (struct isis_tlv tlv; isis_tlv_next(&tlvs, &tlv);)
		MESSAGE_APPEND(arena, contents, tlvs, tlv.type);
	return contents;
}

static Weft__IsisDatabase__Lsp *build_row(struct arena *arena, const struct isis_process *process,
					  const struct isis_lsp *lsp)
{
	Weft__IsisDatabase__Lsp *row = ISIS_RESULT(arena, database__lsp);

	row->process = arena_string(arena, process->instance.name);
	row->level = ISIS_LEVEL_BIT(lsp->database->level);
	row->lsp_id = arena_string(arena, isis_lsp_id_format(lsp->id).text);
	row->name = isis_show_lsp(arena, process, lsp->id);
	row->own = isis_lsp_system(lsp->id) == process->instance.system;
	row->sequence = lsp->sequence;
	row->checksum = lsp->checksum;
	row->lifetime_seconds = isis_lsp_entry(lsp).lifetime;
	row->size = lsp->size;
	row->attached = (lsp->flags & ISIS_LSP_ATTACHED) != 0;
	row->partition_repair = (lsp->flags & ISIS_LSP_PARTITION) != 0;
	row->overload = (lsp->flags & ISIS_LSP_OVERLOAD) != 0;
	row->is_type = lsp->flags & ISIS_BOTH_LEVELS;
	return row;
}

/* An LSP is chosen by a system's name or ID, or by more of its own. */
static bool is_selected(const struct operation_run *run, const Weft__IsisDatabase__Lsp *row)
{
	const char *wanted = operation_argument(run, "lsp");
	const char *names[] = { row->name, row->lsp_id };

	if (operation_argument(run, row->level == 1 ? "level-2" : "level-1"))
		return false;
	for (size_t i = 0; wanted && i < ARRAY_SIZE(names); i++) {
		size_t length = strlen(wanted);

		if (strncmp(names[i], wanted, length) == 0 && strchr(".-", names[i][length]))
			return true;
	}
	return !wanted;
}

const ProtobufCMessage *isis_build_database(struct operation_run *run)
{
	Weft__IsisDatabase *result = ISIS_RESULT(run->arena, database);
	bool detail = operation_argument(run, "detail");
	/* The contents of one LSP can make a hundred lines. */
	size_t budget = detail ? OPERATION_PART_ROWS / 16 : OPERATION_PART_ROWS;
	const struct isis_lsp *lsp;

	while ((lsp = isis_show_next_lsp(run))) {
		const struct isis_process *process = isis_process_of(lsp->database->instance);
		Weft__IsisDatabase__Lsp *row = build_row(run->arena, process, lsp);

		if (!is_selected(run, row))
			continue;
		if (detail)
			row->contents = build_contents(run->arena, process, lsp);
		MESSAGE_APPEND(run->arena, result, lsps, row);
		if (result->n_lsps == budget)
			break;
	}
	run->more = lsp;
	return &result->base;
}

static void print_topology(struct text *out, uint32_t topology)
{
	if (topology)
		text_printf(out, "  Topology : %u", topology);
	text_append(out, "\n");
}

static void print_contents(struct text *out, const Weft__IsisDatabase__Contents *contents)
{
	isis_print_list(out, "    Area Address  : ", contents->areas, contents->n_areas);
	isis_print_list(out, "    Protocols     : ", contents->protocols, contents->n_protocols);
	isis_print_list(out, "    Hostname      : ", &contents->hostname,
			contents->hostname[0] != '\0');
	isis_print_list(out, "    IP Address    : ", contents->addresses, contents->n_addresses);
	for (size_t i = 0; i < contents->n_neighbors; i++) {
		const Weft__IsisDatabase__Neighbor *row = contents->neighbors[i];

		text_printf(out, "    Extended IS   :  %-20s Metric : %u", row->node, row->metric);
		print_topology(out, row->topology);
	}
	for (size_t i = 0; i < contents->n_prefixes; i++) {
		const Weft__IsisDatabase__Reachable *row = contents->prefixes[i];

		text_printf(out, "    %-14s:  %-20s Metric : %u (%c%s)",
			    strchr(row->prefix, ':') ? "IPv6 Prefix" : "Extended IP", row->prefix,
			    row->metric, row->down ? 'D' : 'U', row->external ? "/E" : "");
		if (row->tag)
			text_printf(out, "  Tag : %u", row->tag);
		print_topology(out, row->topology);
	}
}

void isis_print_database(struct text *out, const void *part, const void *previous)
{
	const Weft__IsisDatabase *result = part, *before = previous;
	const Weft__IsisDatabase__Lsp *last = before ? before->lsps[before->n_lsps - 1] : NULL;

	for (size_t i = 0; i < result->n_lsps; last = result->lsps[i++]) {
		const Weft__IsisDatabase__Lsp *row = result->lsps[i];

		if (isis_print_heading(out, row->process, last ? last->process : NULL) ||
		    row->level != last->level)
			text_printf(
				out,
				"IS-IS Level-%u Link State Database\n"
				"  LSPID                 Seq Number   Checksum  Lifetime   A/P/O/T\n",
				row->level);
		text_printf(out, "  %-19s %c 0x%08X   0x%04X    %-10u %d/%d/%d/%u\n", row->name,
			    row->own ? '*' : ' ', row->sequence, row->checksum,
			    row->lifetime_seconds, row->attached, row->partition_repair,
			    row->overload, row->is_type);
		if (row->contents)
			print_contents(out, row->contents);
	}
}
