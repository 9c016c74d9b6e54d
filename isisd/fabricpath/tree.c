#include "isisd/fabricpath/tree.h"

#include "isisd/core/tree.h"
#include "isisd/fabricpath/port.h"

struct candidate {
	const struct isis_vertex *vertex; /* NULL for nobody. */
	struct fabricpath_bid bid;
};

struct fabricpath_bid fabricpath_own_bid(const struct fabricpath_domain *domain,
					 const struct fabricpath_topology *topology)
{
	bool is_first_root = topology->trees[0].root == domain->instance.system;

	return (struct fabricpath_bid){ domain->drap.current, topology->root_priority,
					is_first_root ? topology->trees[1].root_switch_id : 0 };
}

/* System IDs are unique, so the switch ID, which would come next, never has to decide. */
static bool outranks(const struct candidate *left, const struct candidate *right)
{
	if (!right->vertex)
		return true;
	if (left->vertex->overloaded != right->vertex->overloaded)
		return right->vertex->overloaded;
	if (left->bid.priority != right->bid.priority)
		return left->bid.priority > right->bid.priority;
	return left->vertex->id > right->vertex->id;
}

/* False if the vertex is out of reach or does not stand. */
static bool find_candidate(const struct fabricpath_view *view, const struct isis_paths *paths,
			   size_t index, struct candidate *candidate)
{
	if (paths->distances[index] == ISIS_UNREACHABLE)
		return false;
	candidate->vertex = &view->graph->vertices.items[index];
	candidate->bid = view->bids[index];
	return candidate->bid.switch_id != 0;
}

/* An overloaded switch wins only where all are overloaded, so that neighbours can still flood. */
static struct candidate elect_first_root(const struct fabricpath_view *view)
{
	struct candidate best = { 0 }, each;

	for (size_t i = 0; i < view->graph->vertices.count; i++)
		if (find_candidate(view, &view->paths, i, &each) && outranks(&each, &best))
			best = each;
	return best;
}

/* The first root chooses the runner-up. Until it has named one that stands, so do the others. */
static struct candidate find_second_root(const struct fabricpath_view *view,
					 const struct candidate *first,
					 const struct isis_paths *from_first)
{
	bool we_name = isis_graph_index(view->graph, first->vertex) == view->self;
	struct candidate best = { 0 }, each;

	for (size_t i = 0; i < view->graph->vertices.count; i++) {
		if (!find_candidate(view, from_first, i, &each) || each.vertex == first->vertex ||
		    each.vertex->overloaded)
			continue;
		if (!we_name && each.bid.switch_id == first->bid.second_root)
			return each;
		if (outranks(&each, &best))
			best = each;
	}
	return best;
}

static void add_relatives(const struct fabricpath_view *view, struct fabricpath_tree *tree,
			  struct isis_place *places, size_t root)
{
	VECTOR_FOR_EACH(exit, &view->exits) {
		const struct isis_circuit *circuit = exit->adjacency->circuit;

		if (isis_tree_try_branch(places, view->self, exit->vertex, circuit->settings.id,
					 tree->branches.count))
			VECTOR_APPEND(&tree->branches, fabricpath_port_of(circuit)->name);
	}
	isis_tree_settle(view->graph, places, view->self, root);
	for (uint32_t i = 0; i < view->graph->vertices.count; i++)
		if (places[i].branch != ISIS_NO_BRANCH)
			VECTOR_APPEND(&tree->relatives,
				      (struct fabricpath_relative){
					      isis_node_system(view->graph->vertices.items[i].id),
					      places[i].branch });
}

static void publish_tree(struct fabricpath_view *view, const struct fabricpath_tree *tree,
			 const struct isis_place *places)
{
	Weft__FabricpathTree__Key key = WEFT__FABRICPATH_TREE__KEY__INIT;
	Weft__FabricpathTree object = WEFT__FABRICPATH_TREE__INIT;
	size_t vertex;

	key.ftag = tree->ftag;
	object.key = &key;
	object.topology = view->topology->id;
	object.root_switch_id = tree->root_switch_id;
	VECTOR_FOR_EACH(name, &tree->branches) {
		Weft__FabricpathTree__Branch *branch =
			message_new(&view->arena, &weft__fabricpath_tree__branch__descriptor);

		branch->interface = name->text;
		MESSAGE_APPEND(&view->arena, &object, branches, branch);
	}
	VECTOR_FOR_EACH(claimant, &view->survey->claimants)
		if (fabricpath_view_locate(view, claimant, &vertex) &&
		    places[vertex].branch != ISIS_NO_BRANCH)
			MESSAGE_APPEND(&view->arena, object.branches[places[vertex].branch],
				       switch_ids, claimant->claim.switch_id);
	bus_publish(view->domain->instance.bus, &object.base);
}

/* Leaves the distances from the root in *paths. */
static void grow_tree(struct fabricpath_view *view, size_t number, const struct candidate *root,
		      struct isis_paths *paths)
{
	struct fabricpath_tree *tree = &view->topology->trees[number];
	size_t root_index = isis_graph_index(view->graph, root->vertex);

	isis_spf_distances(paths, view->graph, root_index);
	struct isis_place *places = isis_tree_grow(view->graph, paths->distances, number);

	tree->root = isis_node_system(root->vertex->id);
	tree->root_switch_id = root->bid.switch_id;
	add_relatives(view, tree, places, root_index);
	publish_tree(view, tree, places);
	free(places);
}

static void read_bids(struct fabricpath_view *view)
{
	view->bids =
		arena_allocate(&view->arena, view->graph->vertices.count * sizeof(*view->bids));
	for (size_t i = 0; i < view->graph->vertices.count; i++)
		view->bids[i] = fabricpath_bid_decode(
			isis_lsp_tlvs(view->graph->vertices.items[i].lsp), view->topology->id);
}

void fabricpath_grow_trees(struct fabricpath_view *view)
{
	read_bids(view);

	struct candidate first = elect_first_root(view);
	struct isis_paths paths;

	if (!first.vertex)
		return;
	grow_tree(view, 0, &first, &paths);
	struct candidate second = find_second_root(view, &first, &paths);

	isis_paths_free(&paths);
	if (second.vertex)
		grow_tree(view, 1, &second, &paths);
	isis_paths_free(&paths);
}
