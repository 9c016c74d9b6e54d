#include "isisd/ip/ftag.h"

#include "isisd/core/tree.h"
#include "isisd/ip/port.h"
#include "isisd/wire/ftag.h"
#include "lib/coop_role.h"
#include "lib/fault.h"

#define FAULT_RIVALS "ftag-root-conflict"

/* One level's network, less the systems that take no part. */
struct forest {
	const struct isis_process *process;
	enum isis_level level;
	struct isis_graph graph;
	size_t self;
	struct ftag_member *members; /* Indexed as the vertices. */
	struct isis_paths paths;     /* From us. */
	struct arena *arena;
};

bool ftag_takes_part(const struct isis_process *process)
{
	return coop_has_trees_in(process->isis->config, process->config);
}

/* A branch carries frames of either family, so the trees need follow only one. */
static enum isis_family family_of_trees(const struct isis_process *process)
{
	return isis_process_routes(process, ISIS_IPV4) ? ISIS_IPV4 : ISIS_IPV6;
}

static isis_node_id far_end(const struct isis_port *port, enum isis_level level)
{
	enum isis_family family = family_of_trees(port->process);
	uint16_t topology = isis_process_topology(port->process, family);

	return isis_port_carries(port, family)
		       ? isis_circuit_far_end(&port->circuit, level, topology)
		       : 0;
}

/* A root speaks in one level, so that all compute its trees from the same database. */
static enum isis_level level_of_roots(const struct isis_process *process)
{
	VECTOR_FOR_EACH(port, &process->ports)
		if (far_end(*port, ISIS_LEVEL_1))
			return ISIS_LEVEL_1;
	return isis_lowest_level(process->instance.settings.levels & ISIS_LEVEL_BIT(ISIS_LEVEL_2)
					 ?: process->instance.settings.levels);
}

static uint16_t configured_roots(const Weft__NumberSet *trees)
{
	uint16_t roots = 0;

	for (size_t i = 0; trees && i < trees->n_ranges; i++)
		for (uint32_t tree = trees->ranges[i]->first; tree <= trees->ranges[i]->last;
		     tree++)
			roots |= 1 << tree;
	return roots;
}

void ftag_advertise(const struct isis_process *process, enum isis_level level, struct writer *out)
{
	if (!ftag_takes_part(process))
		return;

	struct ftag_member member = { .vtep = coop_identity_of(process->isis->config).vtep };

	if (level == level_of_roots(process))
		member.roots = configured_roots(process->config->ftag_roots);
	ftag_member_encode(out, &member);
}

/* Only the way from a LAN to a system stays free of cost, so no vertex is its own ancestor. */
static void admit_vertex(struct forest *forest, struct isis_vertex *vertex)
{
	struct isis_graph *graph = &forest->graph;
	struct ftag_member member = { 0 };
	bool is_lan = isis_node_pseudonode(vertex->id) != 0;

	if (is_lan || ftag_member_decode(isis_lsp_tlvs(vertex->lsp), &member))
		forest->members[isis_graph_index(graph, vertex)] = member;
	else
		vertex->edge_count = 0;
	for (size_t i = 0; i < vertex->edge_count; i++) {
		struct isis_edge *edge = &graph->edges.items[vertex->first_edge + i];

		if (!is_lan || isis_node_pseudonode(graph->vertices.items[edge->to].id) != 0)
			edge->metric = MAX(edge->metric, 1U);
	}
}

/* False if we have no LSP there. Free it in either case. */
static bool survey(struct forest *forest)
{
	const struct isis_process *process = forest->process;
	enum isis_family family = family_of_trees(process);

	isis_graph_build(&forest->graph, &process->instance.databases[forest->level],
			 isis_process_topology(process, family), isis_family_protocol(family));

	const struct isis_vertex *self =
		isis_graph_find(&forest->graph, isis_node(process->instance.system, 0));

	if (!self)
		return false;
	forest->self = isis_graph_index(&forest->graph, self);
	forest->members = xcalloc(forest->graph.vertices.count, sizeof(*forest->members));
	VECTOR_FOR_EACH(vertex, &forest->graph.vertices)
		admit_vertex(forest, vertex);
	isis_spf_distances(&forest->paths, &forest->graph, forest->self);
	return true;
}

static void forest_free(struct forest *forest)
{
	isis_paths_free(&forest->paths);
	free(forest->members);
	isis_graph_free(&forest->graph);
}

static void add_branches(const struct forest *forest, Weft__FtagTree *tree,
			 struct isis_place *places)
{
	VECTOR_FOR_EACH(port, &forest->process->ports) {
		const struct isis_circuit_settings *settings = &(*port)->circuit.settings;
		isis_node_id node = far_end(*port, forest->level);
		const struct isis_vertex *neighbor =
			node ? isis_graph_find(&forest->graph, node) : NULL;

		if (!neighbor || !isis_tree_try_branch(places, forest->self,
						       isis_graph_index(&forest->graph, neighbor),
						       settings->point_to_point ? settings->id : 0,
						       tree->n_branches))
			continue;

		Weft__FtagTree__Branch *branch =
			message_new(forest->arena, &weft__ftag_tree__branch__descriptor);

		branch->interface = (*port)->name.text;
		branch->neighbor = node;
		MESSAGE_APPEND(forest->arena, tree, branches, branch);
	}
}

static void add_vteps(const struct forest *forest, Weft__FtagTree *tree,
		      const struct isis_place *places)
{
	for (size_t i = 0; i < forest->graph.vertices.count; i++) {
		const struct ip_address *vtep = &forest->members[i].vtep;

		if (vtep->family && places[i].branch != ISIS_NO_BRANCH)
			MESSAGE_APPEND(forest->arena, tree->branches[places[i].branch], vteps,
				       ip_to_field(arena_copy(forest->arena, vtep, sizeof(*vtep))));
	}
}

/* A root's trees take turns among themselves, whatever their numbers. */
static void grow(const struct forest *forest, Weft__FtagTree *tree, size_t root)
{
	uint16_t lower_trees = forest->members[root].roots & ((1 << tree->key->number) - 1);
	struct isis_paths paths;

	isis_spf_distances(&paths, &forest->graph, root);

	struct isis_place *places =
		isis_tree_grow(&forest->graph, paths.distances, __builtin_popcount(lower_trees));

	add_branches(forest, tree, places);
	isis_tree_settle(&forest->graph, places, forest->self, root);
	add_vteps(forest, tree, places);
	if (places[root].branch != ISIS_NO_BRANCH)
		tree->branches[places[root].branch]->toward_root = true;
	tree->state = forest->graph.vertices.items[root].overloaded
			      ? WEFT__FTAG_TREE__STATE__ROOT_OVERLOADED
			      : WEFT__FTAG_TREE__STATE__ACTIVE;
	free(places);
	isis_paths_free(&paths);
}

/*
 * The highest of the claimants within reach is the root, so a tree can be given to another spine
 * while the old root's LSP lingers. Level 1 comes first. Returns how many are within reach.
 */
static size_t plant(const struct forest *forest, Weft__FtagTree *tree)
{
	size_t root = 0, claims = 0, reachable = 0;

	for (size_t i = 0; i < forest->graph.vertices.count; i++) {
		if (!(forest->members[i].roots >> tree->key->number & 1))
			continue;
		bool is_reachable = forest->paths.distances[i] != ISIS_UNREACHABLE;

		if (is_reachable || reachable == 0)
			root = i;
		claims++;
		reachable += is_reachable;
	}
	if (claims == 0 || tree->state != WEFT__FTAG_TREE__STATE__ROOT_GONE)
		return reachable;
	tree->root = isis_node_system(forest->graph.vertices.items[root].id);
	tree->level = ISIS_LEVEL_BIT(forest->level);
	if (reachable > 0)
		grow(forest, tree, root);
	return reachable;
}

static void announce(const struct isis_process *process, const Weft__FtagTree *tree, size_t claims,
		     struct arena *arena)
{
	const struct isis_instance *instance = &process->instance;
	const char *subject = arena_printf(arena, "%s tree %u", instance->name, tree->key->number);

	if (tree->level)
		bus_publish(instance->bus, &tree->base);
	else
		bus_withdraw(instance->bus, &tree->base);
	if (claims > 1)
		fault_raise(
			instance->bus, FAULT_RIVALS, subject,
			"%zu switches claim its root, and %s has it; remove `ftag root` from the others",
			claims, isis_instance_name_of(instance, tree->root).text);
	else
		fault_clear(instance->bus, FAULT_RIVALS, subject);
}

static void decide_in(const struct isis_process *process, unsigned int levels)
{
	struct arena arena = { 0 };
	Weft__FtagTree *trees[FTAG_TREE_LIMIT];
	size_t claims[FTAG_TREE_LIMIT] = { 0 };

	for (size_t i = 0; i < FTAG_TREE_LIMIT; i++) {
		trees[i] = message_new(&arena, &weft__ftag_tree__descriptor);
		trees[i]->key = message_new(&arena, &weft__ftag_tree__key__descriptor);
		trees[i]->key->process = (char *)process->instance.name;
		trees[i]->key->number = i;
	}
	ISIS_FOR_EACH_LEVEL(level, levels) {
		struct forest forest = { .process = process, .level = level, .arena = &arena };

		if (survey(&forest))
			for (size_t i = 0; i < FTAG_TREE_LIMIT; i++)
				claims[i] += plant(&forest, trees[i]);
		forest_free(&forest);
	}
	for (size_t i = 0; i < FTAG_TREE_LIMIT; i++)
		announce(process, trees[i], claims[i], &arena);
	arena_free(&arena);
}

void ftag_decide(const struct isis_process *process)
{
	decide_in(process, ftag_takes_part(process) ? process->instance.settings.levels : 0);
}

void ftag_withdraw(const struct isis_process *process)
{
	decide_in(process, 0);
}
