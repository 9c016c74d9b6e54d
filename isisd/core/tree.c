#include "isisd/core/tree.h"

/* A link that ends a shortest path. */
struct offer {
	const struct isis_edge *link;
	uint32_t parent;
};

typedef VECTOR(struct offer) offer_list;

static int compare_offers(const void *left_offer, const void *right_offer)
{
	const struct offer *left = left_offer, *right = right_offer;

	if (left->link->to != right->link->to)
		return COMPARE(left->link->to, right->link->to);
	return left->parent != right->parent
		       ? COMPARE(left->parent, right->parent)
		       : COMPARE(left->link->ids.local, right->link->ids.local);
}

/* By child, and then from the lowest to the highest. */
static offer_list list_offers(const struct isis_graph *graph, const uint64_t *distances)
{
	offer_list offers = { 0 };

	for (uint32_t parent = 0; parent < graph->vertices.count; parent++) {
		const struct isis_vertex *vertex = &graph->vertices.items[parent];

		if (distances[parent] == ISIS_UNREACHABLE ||
		    (vertex->overloaded && distances[parent] != 0))
			continue;
		for (size_t i = 0; i < vertex->edge_count; i++) {
			const struct isis_edge *link = &graph->edges.items[vertex->first_edge + i];

			if (link->metric != ISIS_METRIC_UNUSABLE &&
			    distances[parent] + link->metric == distances[link->to])
				VECTOR_APPEND(&offers, (struct offer){ link, parent });
		}
	}
	VECTOR_SORT(&offers, compare_offers);
	return offers;
}

static size_t whose_turn(size_t turn, size_t count)
{
	turn %= count;
	return turn % 2 ? turn / 2 : count - 1 - turn / 2;
}

struct isis_place *isis_tree_grow(const struct isis_graph *graph, const uint64_t *distances,
				  unsigned int turn)
{
	struct isis_place *places = xcalloc(graph->vertices.count, sizeof(*places));
	offer_list offers = list_offers(graph, distances);

	for (size_t first = 0, end = 0; first < offers.count; first = end) {
		uint32_t child = offers.items[first].link->to;

		while (end < offers.count && offers.items[end].link->to == child)
			end++;

		const struct offer *taken = &offers.items[first + whose_turn(turn, end - first)];

		places[child] = (struct isis_place){ .link = taken->link, .parent = taken->parent };
	}
	VECTOR_FREE(&offers);
	return places;
}

bool isis_tree_try_branch(struct isis_place *places, size_t self, size_t neighbor, uint32_t circuit,
			  uint32_t branch)
{
	struct isis_place *ours = &places[self], *theirs = &places[neighbor];
	bool leads_up = ours->link && ours->parent == neighbor && ours->link->ids.remote == circuit;
	bool leads_down =
		theirs->link && theirs->parent == self && theirs->link->ids.local == circuit;

	if (theirs->settled || !(leads_up || leads_down))
		return false;
	theirs->branch = branch;
	theirs->settled = true;
	return true;
}

/* A vertex lies the same way as its parent. Climb to one that is settled, and settle the path. */
static void settle_path(struct isis_place *places, uint32_t vertex)
{
	uint32_t top = vertex;

	while (!places[top].settled)
		top = places[top].parent;
	for (; vertex != top; vertex = places[vertex].parent) {
		places[vertex].branch = places[top].branch;
		places[vertex].settled = true;
	}
}

void isis_tree_settle(const struct isis_graph *graph, struct isis_place *places, size_t self,
		      size_t root)
{
	const struct isis_place *parent = places[self].link ? &places[places[self].parent] : NULL;
	uint32_t upward = parent && parent->settled ? parent->branch : ISIS_NO_BRANCH;

	for (uint32_t i = 0; i < graph->vertices.count; i++) {
		if (places[i].link && i != self)
			continue;
		places[i].branch = i == root ? upward : ISIS_NO_BRANCH;
		places[i].settled = true;
	}
	for (uint32_t i = 0; i < graph->vertices.count; i++)
		settle_path(places, i);
}
