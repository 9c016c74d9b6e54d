#include "isisd/ip/decision.h"

#include "isisd/ip/port.h"
#include "isisd/ip/view.h"

/* The work on one family in one level. */
struct pass {
	struct isis_process *process;
	struct isis_route_table *table;
	enum isis_level level;
	enum isis_family family;
	struct isis_view view;
	VECTOR(struct isis_route *) won; /* The routes that this pass has the best path to. */
	struct arena scratch;
};

/* The route for a prefix, if a candidate of this kind and metric is at least as good as it. */
static struct isis_route *challenge(struct isis_route_table *table,
				    const struct isis_prefix *candidate, enum isis_route_kind kind,
				    bool *ties)
{
	struct isis_route *route = hash_find(&table->routes, &candidate->prefix);

	*ties = route && route->kind == kind && route->metric == candidate->metric;
	if (*ties)
		return route;
	if (!route)
		route = isis_route_add(table, &candidate->prefix);
	else if (route->kind < kind || (route->kind == kind && route->metric < candidate->metric))
		return NULL;
	route->kind = kind;
	route->metric = candidate->metric;
	route->tag = candidate->tag;
	route->external = candidate->external;
	route->next_hops = NULL;
	return route;
}

static void offer(struct pass *pass, const struct isis_vertex *vertex, struct isis_prefix prefix,
		  enum isis_route_kind kind)
{
	const struct isis_paths *paths = &pass->view.paths;
	size_t index = isis_graph_index(&pass->view.graph, vertex);
	bool ties;

	if (prefix.metric > ISIS_PATH_METRIC_LIMIT)
		return;
	prefix.metric = MIN(paths->distances[index] + prefix.metric, ISIS_PATH_METRIC_LIMIT);
	struct isis_route *route = challenge(pass->table, &prefix, kind, &ties);

	if (!route)
		return;
	if (!route->exits)
		VECTOR_APPEND(&pass->won, route);
	if (ties) {
		uint64_t *merged =
			arena_copy(&pass->scratch, route->exits, paths->words * sizeof(*merged));

		isis_exit_set_merge(merged, isis_paths_exits(paths, index), paths->words);
		route->exits = merged;
	} else {
		route->exits = isis_paths_exits(paths, index);
		route->advertiser = index;
	}
}

static void offer_prefixes(struct pass *pass, const struct isis_vertex *vertex)
{
	uint16_t topology = isis_process_topology(pass->process, pass->family);

	for (const struct isis_lsp *lsp = vertex->lsp; lsp; lsp = isis_next_fragment(lsp)) {
		struct isis_reader reader = { .tlvs = isis_lsp_tlvs(lsp) };

		for (struct isis_prefix prefix; isis_prefix_next(&reader, &prefix);) {
			enum isis_route_kind in_level_1 =
				prefix.down ? ISIS_ROUTE_LEAKED_DOWN : ISIS_ROUTE_LEVEL_1;

			if (prefix.topology == topology &&
			    isis_family_of(&prefix.prefix) == pass->family)
				offer(pass, vertex, prefix,
				      pass->level == ISIS_LEVEL_1 ? in_level_1
								  : ISIS_ROUTE_LEVEL_2);
		}
	}
}

static bool is_in_another_area(const struct isis_process *process, const struct isis_vertex *vertex)
{
	struct isis_areas areas;

	return isis_areas_decode(isis_lsp_tlvs(vertex->lsp), &areas) && areas.count > 0 &&
	       !isis_areas_overlap(&areas, &process->instance.settings.areas);
}

static void visit_system(struct pass *pass, const struct isis_vertex *vertex)
{
	bool *attached = &pass->process->attached[pass->family];

	offer_prefixes(pass, vertex);
	if (pass->level == ISIS_LEVEL_2)
		*attached = *attached || is_in_another_area(pass->process, vertex);
	else if (vertex->attached && !vertex->overloaded && !*attached)
		offer(pass, vertex,
		      (struct isis_prefix){ .prefix = isis_default_prefix(pass->family) },
		      ISIS_ROUTE_ATTACHED);
}

static void choose_next_hops(struct pass *pass, struct isis_route *route)
{
	const Weft__IsisFamilyConfig *config = pass->process->families[pass->family];
	struct isis_view *view = &pass->view;
	struct isis_next_hop hops[ISIS_PATH_LIMIT + 1];
	const struct isis_next_hop *backup = NULL;
	size_t count = 0, last = 0;

	for (size_t i = 0;
	     i < view->exits.count && count < MIN(config->maximum_paths, ISIS_PATH_LIMIT); i++) {
		if (isis_exit_set_has(route->exits, i)) {
			hops[count++] = view->next_hops[i];
			last = i;
		}
	}
	if (count == 1 && config->fast_reroute)
		backup = isis_view_alternate(view, route->advertiser, last);
	if (backup)
		hops[count] = *backup;
	route->next_hops = isis_next_hops_intern(pass->table, hops, count, backup);
	route->exits = NULL;
}

static size_t run_pass(struct pass pass)
{
	isis_view_build(&pass.view, pass.process, pass.level, pass.family);
	size_t nodes = pass.view.graph.vertices.count;

	VECTOR_FOR_EACH(vertex, &pass.view.graph.vertices)
		if (isis_node_pseudonode(vertex->id) == 0 &&
		    isis_view_distance(&pass.view, vertex) != ISIS_UNREACHABLE)
			visit_system(&pass, vertex);
	VECTOR_FOR_EACH(route, &pass.won)
		choose_next_hops(&pass, *route);
	VECTOR_FREE(&pass.won);
	arena_free(&pass.scratch);
	isis_view_free(&pass.view);
	return nodes;
}

static void add_local_routes(const struct isis_process *process, struct isis_route_table *table)
{
	struct isis_prefix own = { 0 };
	bool ties;

	VECTOR_FOR_EACH(port, &process->ports)
		ISIS_FOR_EACH_FAMILY(family)
			for (size_t i = 0; isis_port_subnet(*port, family, i, &own.prefix); i++)
				challenge(table, &own, ISIS_ROUTE_OWN, &ties);
	VECTOR_FOR_EACH(summary, &process->summaries[ISIS_LEVEL_1])
		challenge(table, summary, ISIS_ROUTE_SUMMARY_INTO_1, &ties);
	VECTOR_FOR_EACH(summary, &process->summaries[ISIS_LEVEL_2])
		challenge(table, summary, ISIS_ROUTE_SUMMARY_INTO_2, &ties);
}

size_t isis_decide(struct isis_process *process)
{
	unsigned int levels = process->instance.settings.levels;
	struct isis_route_table table;
	size_t nodes = 0;

	isis_route_table_init(&table);
	ISIS_FOR_EACH_LEVEL(level, ISIS_BOTH_LEVELS & ~levels)
		VECTOR_FREE(&process->summaries[level]);
	add_local_routes(process, &table);
	ISIS_FOR_EACH_FAMILY(family) {
		table.distances[family] = process->families[family]->distance;
		process->attached[family] = false;
		/* Level 2 comes first: it says whether level 1 needs a way out of the area. */
		for (int level = ISIS_LEVEL_2; level >= ISIS_LEVEL_1; level--)
			if (levels & ISIS_LEVEL_BIT(level) && isis_process_routes(process, family))
				nodes += run_pass((struct pass){ .process = process,
								 .table = &table,
								 .level = level,
								 .family = family });
	}
	isis_routes_publish(process->instance.bus, process->instance.name, &process->routes,
			    &table);
	isis_route_table_free(&process->routes);
	process->routes = table;
	/* Between two levels, our LSPs depend on our routes. */
	if (levels == ISIS_BOTH_LEVELS)
		isis_instance_advertise(&process->instance);
	return nodes;
}
