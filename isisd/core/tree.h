/*
 * isisd/core/tree.h - a distribution tree: shortest paths from a root, one to each vertex.
 *
 * It depends on nothing but the LSPs, so every system computes the same one. Its user names our
 * own links on it, the branches, and is then told which branch leads to each vertex.
 */
#pragma once

#include "isisd/core/spf.h"

#define ISIS_NO_BRANCH UINT32_MAX

/* A vertex's place in one tree. */
struct isis_place {
	const struct isis_edge
		*link; /* From its parent. NULL for the root, or if it is left out. */
	uint32_t parent;
	uint32_t branch; /* Ours that leads to it. */
	bool settled;	 /* The branch is known. */
};

/*
 * The places, indexed as the vertices, given the distances from the root. The caller frees them.
 * Trees spread over equal parents and parallel links by `turn`: 0 takes the highest, 1 the lowest,
 * 2 the second highest, and so on round. The graph must have no cycle that costs nothing.
 */
struct isis_place *isis_tree_grow(const struct isis_graph *graph, const uint64_t *distances,
				  unsigned int turn);
/* If our circuit of that ID to that neighbour is on the tree, make it this branch. */
bool isis_tree_try_branch(struct isis_place *places, size_t self, size_t neighbor, uint32_t circuit,
			  uint32_t branch);
/* Once all circuits have been tried: give every place its branch, or ISIS_NO_BRANCH. */
void isis_tree_settle(const struct isis_graph *graph, struct isis_place *places, size_t self,
		      size_t root);
