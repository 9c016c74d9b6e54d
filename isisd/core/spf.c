#include "isisd/core/spf.h"

#include "isisd/core/circuit.h"

struct candidate {
	uint64_t distance;
	uint32_t vertex;
};

/* Dijkstra's algorithm. A vertex whose distance falls is queued again, and its old entry ignored.
 */
struct search {
	const struct isis_graph *graph;
	struct isis_paths *paths;
	size_t root;
	VECTOR(struct candidate) heap;
	bool *expanded;
};

static void push(struct search *search, struct candidate candidate)
{
	size_t at = search->heap.count;

	VECTOR_APPEND(&search->heap, candidate);
	struct candidate *heap = search->heap.items;

	for (; at > 0 && heap[(at - 1) / 2].distance > candidate.distance; at = (at - 1) / 2)
		heap[at] = heap[(at - 1) / 2];
	heap[at] = candidate;
}

static struct candidate pop(struct search *search)
{
	struct candidate *heap = search->heap.items;
	struct candidate nearest = heap[0];
	size_t count = --search->heap.count, at = 0;

	for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
		if (child + 1 < count && heap[child + 1].distance < heap[child].distance)
			child++;
		if (heap[child].distance >= heap[count].distance)
			break;
		heap[at] = heap[child];
	}
	heap[at] = heap[count];
	return nearest;
}

bool isis_exit_set_merge(uint64_t *set, const uint64_t *other, size_t words)
{
	uint64_t gained = 0;

	for (size_t i = 0; i < words; i++) {
		gained |= other[i] & ~set[i];
		set[i] |= other[i];
	}
	return gained != 0;
}

static void reach(struct search *search, uint32_t vertex, uint64_t distance, const uint64_t *exits)
{
	struct isis_paths *paths = search->paths;

	if (distance > paths->distances[vertex] || vertex == search->root)
		return;
	if (distance < paths->distances[vertex]) {
		paths->distances[vertex] = distance;
		memcpy(isis_paths_exits(paths, vertex), exits, paths->words * sizeof(*exits));
	} else if (!isis_exit_set_merge(isis_paths_exits(paths, vertex), exits, paths->words) ||
		   !search->expanded[vertex]) {
		return;
	}
	/* A link of no cost, as from a pseudonode, can bring new exits to an expanded vertex. */
	search->expanded[vertex] = false;
	push(search, (struct candidate){ distance, vertex });
}

static void expand(struct search *search, uint32_t index)
{
	const struct isis_vertex *vertex = &search->graph->vertices.items[index];
	uint64_t distance = search->paths->distances[index];

	search->expanded[index] = true;
	if (vertex->overloaded && index != search->root)
		return;
	for (size_t i = 0; i < vertex->edge_count; i++) {
		const struct isis_edge *edge = &search->graph->edges.items[vertex->first_edge + i];

		if (edge->metric != ISIS_METRIC_UNUSABLE)
			reach(search, edge->to, distance + edge->metric,
			      isis_paths_exits(search->paths, index));
	}
}

static struct search begin_search(struct isis_paths *paths, const struct isis_graph *graph,
				  size_t root, size_t exit_count)
{
	size_t count = graph->vertices.count;

	paths->words = (exit_count + 63) / 64;
	paths->exit_sets = xcalloc(count * paths->words + 1, sizeof(uint64_t));
	paths->distances = xreallocarray(NULL, count, sizeof(uint64_t));
	for (size_t i = 0; i < count; i++)
		paths->distances[i] = i == root ? 0 : ISIS_UNREACHABLE;
	return (struct search){ .graph = graph,
				.paths = paths,
				.root = root,
				.expanded = xcalloc(count, sizeof(bool)) };
}

static void complete_search(struct search *search)
{
	while (search->heap.count > 0) {
		uint32_t vertex = pop(search).vertex;

		if (!search->expanded[vertex])
			expand(search, vertex);
	}
	VECTOR_FREE(&search->heap);
	free(search->expanded);
}

void isis_spf(struct isis_paths *paths, const struct isis_graph *graph, size_t root,
	      const struct isis_exit *exits, size_t exit_count)
{
	struct search search = begin_search(paths, graph, root, exit_count);
	uint64_t *only = xcalloc(paths->words + 1, sizeof(*only));

	for (size_t i = 0; i < exit_count; i++) {
		only[i / 64] = UINT64_C(1) << i % 64;
		reach(&search, exits[i].vertex, exits[i].metric, only);
		only[i / 64] = 0;
	}
	free(only);
	complete_search(&search);
}

void isis_spf_distances(struct isis_paths *paths, const struct isis_graph *graph, size_t root)
{
	struct search search = begin_search(paths, graph, root, 0);

	expand(&search, root);
	complete_search(&search);
}

void isis_paths_free(struct isis_paths *paths)
{
	free(paths->distances);
	free(paths->exit_sets);
	*paths = (struct isis_paths){ 0 };
}

bool isis_exit_find(const struct isis_graph *graph, const struct isis_adjacency *adjacency,
		    enum isis_level level, uint32_t metric, struct isis_exit *exit)
{
	const struct isis_circuit *circuit = adjacency->circuit;
	isis_node_id self = isis_node(circuit->instance->system, 0);
	isis_node_id neighbor = isis_node(adjacency->system, 0);
	isis_node_id lan = circuit->lan[level];

	if (!isis_adjacency_is_usable(adjacency, level) || metric == ISIS_METRIC_UNUSABLE)
		return false;
	if (circuit->settings.point_to_point ? !isis_graph_links(graph, self, neighbor)
					     : !isis_graph_links(graph, self, lan) ||
						       !isis_graph_links(graph, lan, neighbor))
		return false;
	*exit = (struct isis_exit){ adjacency,
				    isis_graph_index(graph, isis_graph_find(graph, neighbor)),
				    metric };
	return true;
}
