#include "isisd/fabricpath/tree.h"

#include "isisd/fabricpath/port.h"

#define NONE UINT32_MAX

struct candidate {
	const struct isis_vertex *vertex; /* NULL for nobody. */
	struct fabricpath_bid bid;
};

/* A vertex's place in one tree. */
struct place {
	const struct isis_edge
		*link; /* From its parent. NULL for the root, or if it is left out. */
	uint32_t parent;
	uint32_t branch; /* Ours that leads to it, or NONE. */
	bool settled;	 /* The branch is known. */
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
	candidate->bid =
		fabricpath_bid_decode(isis_lsp_tlvs(candidate->vertex->lsp), view->topology->id);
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

static void offer_parent(struct place *child, uint32_t parent, const struct isis_edge *link,
			 bool takes_highest)
{
	if (child->link) {
		bool is_higher = parent != child->parent ? parent > child->parent
							 : link->ids.local > child->link->ids.local;

		if (is_higher != takes_highest)
			return;
	}
	child->parent = parent;
	child->link = link;
}

static struct place *choose_parents(const struct isis_graph *graph, const uint64_t *distances,
				    bool takes_highest)
{
	struct place *places = xcalloc(graph->vertices.count, sizeof(*places));

	for (uint32_t parent = 0; parent < graph->vertices.count; parent++) {
		const struct isis_vertex *vertex = &graph->vertices.items[parent];

		if (distances[parent] == ISIS_UNREACHABLE ||
		    (vertex->overloaded && distances[parent] != 0))
			continue;
		for (size_t i = 0; i < vertex->edge_count; i++) {
			const struct isis_edge *link = &graph->edges.items[vertex->first_edge + i];

			if (link->metric != ISIS_METRIC_UNUSABLE &&
			    distances[parent] + link->metric == distances[link->to])
				offer_parent(&places[link->to], parent, link, takes_highest);
		}
	}
	return places;
}

static bool is_on_tree(const struct fabricpath_view *view, const struct place *places,
		       const struct isis_exit *exit)
{
	const struct place *ours = &places[view->self], *theirs = &places[exit->vertex];
	uint32_t circuit = exit->adjacency->circuit->settings.id;

	return (ours->link && ours->parent == exit->vertex && ours->link->ids.remote == circuit) ||
	       (theirs->link && theirs->parent == view->self && theirs->link->ids.local == circuit);
}

/* Settle our neighbours on the tree. Returns the branch toward the root, or NONE. */
static uint32_t add_branches(const struct fabricpath_view *view, struct fabricpath_tree *tree,
			     struct place *places)
{
	const struct place *ours = &places[view->self];

	VECTOR_FOR_EACH(exit, &view->exits) {
		if (!is_on_tree(view, places, exit))
			continue;
		places[exit->vertex].branch = tree->branches.count;
		places[exit->vertex].settled = true;
		VECTOR_APPEND(&tree->branches, fabricpath_port_of(exit->adjacency->circuit)->name);
	}
	return ours->link && places[ours->parent].settled ? places[ours->parent].branch : NONE;
}

/* A vertex lies the same way as its parent. Climb to one that is settled, and settle the path. */
static void settle(struct place *places, uint32_t vertex)
{
	uint32_t top = vertex;

	while (!places[top].settled)
		top = places[top].parent;
	for (; vertex != top; vertex = places[vertex].parent) {
		places[vertex].branch = places[top].branch;
		places[vertex].settled = true;
	}
}

static void add_relatives(const struct fabricpath_view *view, struct fabricpath_tree *tree,
			  struct place *places, size_t root)
{
	uint32_t upward = add_branches(view, tree, places);

	for (uint32_t i = 0; i < view->graph->vertices.count; i++) {
		if (places[i].link && i != view->self)
			continue;
		places[i].branch = i == root ? upward : NONE;
		places[i].settled = true;
	}
	for (uint32_t i = 0; i < view->graph->vertices.count; i++) {
		settle(places, i);
		if (places[i].branch != NONE)
			VECTOR_APPEND(&tree->relatives,
				      (struct fabricpath_relative){
					      isis_node_system(view->graph->vertices.items[i].id),
					      places[i].branch });
	}
}

static void publish_tree(struct fabricpath_view *view, const struct fabricpath_tree *tree,
			 const struct place *places)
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
		    places[vertex].branch != NONE)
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
	struct place *places = choose_parents(view->graph, paths->distances, number == 0);

	tree->root = isis_node_system(root->vertex->id);
	tree->root_switch_id = root->bid.switch_id;
	add_relatives(view, tree, places, root_index);
	publish_tree(view, tree, places);
	free(places);
}

void fabricpath_grow_trees(struct fabricpath_view *view)
{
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
