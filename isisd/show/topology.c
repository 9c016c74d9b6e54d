/*
 * isisd/show/topology.c - `show isis topology` and `show isis hostname`.
 */
#include <inttypes.h>

#include "isisd/ip/view.h"
#include "isisd/show/show.h"

#define VIEWS_PER_PROCESS (ISIS_LEVELS * ISIS_FAMILIES)

static Weft__IsisTopology__System *build_system(struct arena *arena,
						const struct isis_process *process,
						const struct isis_view *view,
						const struct isis_vertex *vertex)
{
	const uint64_t *exits =
		isis_paths_exits(&view->paths, isis_graph_index(&view->graph, vertex));
	Weft__IsisTopology__System *row = ISIS_RESULT(arena, topology__system);

	row->process = arena_string(arena, process->instance.name);
	row->system_id = arena_string(arena, isis_system_format(isis_node_system(vertex->id)).text);
	row->hostname = isis_show_hostname(arena, process, isis_node_system(vertex->id));
	row->metric = isis_view_distance(view, vertex);
	row->overloaded = vertex->overloaded;
	for (size_t i = 0; i < view->exits.count; i++)
		if (isis_exit_set_has(exits, i))
			MESSAGE_APPEND(arena, row, next_hops,
				       isis_show_next_hop(arena, &view->next_hops[i]));
	return row;
}

/* Add the systems from at->next on. False if the part filled up first. */
static bool add_view(struct operation_run *run, Weft__IsisTopology *result,
		     const struct isis_process *process)
{
	struct isis_position *at = run->state;
	enum isis_level level = at->table % VIEWS_PER_PROCESS / ISIS_FAMILIES;
	enum isis_family family = at->table % ISIS_FAMILIES;
	struct isis_view view;

	isis_view_build(&view, process, level, family);
	VECTOR_FOR_EACH(vertex, &view.graph.vertices) {
		if (vertex->id < at->next || isis_node_pseudonode(vertex->id) != 0 ||
		    result->n_systems == OPERATION_PART_ROWS ||
		    isis_view_distance(&view, vertex) == ISIS_UNREACHABLE)
			continue;
		Weft__IsisTopology__System *row = build_system(run->arena, process, &view, vertex);

		row->level = ISIS_LEVEL_BIT(level);
		row->family = (char *)isis_family_name(family);
		MESSAGE_APPEND(run->arena, result, systems, row);
		at->next = vertex->id + 1;
	}
	isis_view_free(&view);
	return result->n_systems < OPERATION_PART_ROWS;
}

const ProtobufCMessage *isis_build_topology(struct operation_run *run)
{
	const struct isis *isis = run->subject;
	struct isis_position *at = run->state;
	Weft__IsisTopology *result = ISIS_RESULT(run->arena, topology);

	while (at->table / VIEWS_PER_PROCESS < isis->processes.count &&
	       add_view(run, result, isis->processes.items[at->table / VIEWS_PER_PROCESS]))
		*at = (struct isis_position){ .table = at->table + 1 };
	run->more = result->n_systems == OPERATION_PART_ROWS;
	return &result->base;
}

void isis_print_topology(struct text *out, const void *part, const void *previous)
{
	const Weft__IsisTopology *result = part, *before = previous;
	const Weft__IsisTopology__System *last =
		before ? before->systems[before->n_systems - 1] : NULL;

	for (size_t i = 0; i < result->n_systems; last = result->systems[i++]) {
		const Weft__IsisTopology__System *row = result->systems[i];

		if (isis_print_heading(out, row->process, last ? last->process : NULL) ||
		    row->level != last->level || strcmp(row->family, last->family) != 0)
			text_printf(out, "IS-IS Level-%u paths for %s\n", row->level, row->family);
		text_printf(out, "%s, metric %" PRIu64 "%s\n", row->hostname, row->metric,
			    row->overloaded ? ", overloaded" : "");
		for (size_t j = 0; j < row->n_next_hops; j++)
			isis_print_next_hop(out, "*via", row->next_hops[j]);
	}
}

const ProtobufCMessage *isis_build_hostnames(struct operation_run *run)
{
	Weft__IsisHostnames *result = ISIS_RESULT(run->arena, hostnames);
	const struct isis_lsp *lsp;

	while (result->n_systems < OPERATION_PART_ROWS && (lsp = isis_show_next_lsp(run))) {
		const struct isis_instance *instance = lsp->database->instance;
		isis_system_id system = isis_lsp_system(lsp->id);
		struct isis_hostname name = isis_hostname_decode(isis_lsp_tlvs(lsp));

		if (lsp->id != isis_fragment(isis_node(system, 0), 0) || !name.text[0])
			continue;
		Weft__IsisHostnames__System *row = ISIS_RESULT(run->arena, hostnames__system);

		row->process = arena_string(run->arena, instance->name);
		row->level = ISIS_LEVEL_BIT(lsp->database->level);
		row->system_id = arena_string(run->arena, isis_system_format(system).text);
		row->hostname = arena_string(run->arena, name.text);
		row->own = system == instance->system;
		MESSAGE_APPEND(run->arena, result, systems, row);
	}
	run->more = result->n_systems == OPERATION_PART_ROWS;
	return &result->base;
}

void isis_print_hostnames(struct text *out, const void *part, const void *previous)
{
	const Weft__IsisHostnames *result = part, *before = previous;
	const Weft__IsisHostnames__System *last =
		before ? before->systems[before->n_systems - 1] : NULL;

	for (size_t i = 0; i < result->n_systems; last = result->systems[i++]) {
		const Weft__IsisHostnames__System *row = result->systems[i];

		if (isis_print_heading(out, row->process, last ? last->process : NULL))
			text_append(out, "Level  System ID        Dynamic hostname\n");
		text_printf(out, "%-6u %s%c  %s\n", row->level, row->system_id,
			    row->own ? '*' : ' ', row->hostname);
	}
}
