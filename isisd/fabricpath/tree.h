/*
 * isisd/fabricpath/tree.h - electing a topology's two roots, and the trees that grow from them.
 *
 * A tree is made of shortest paths from its root. It depends on nothing but the LSPs, so every
 * switch computes the same one. Where a switch has several equal parents, or parallel links to
 * one, the first tree takes the highest and the second the lowest, which spreads their load.
 */
#pragma once

#include "isisd/fabricpath/decision.h"

/* Set the topology's trees, and publish them. The view has its paths. */
void fabricpath_grow_trees(struct fabricpath_view *view);
struct fabricpath_bid fabricpath_own_bid(const struct fabricpath_domain *domain,
					 const struct fabricpath_topology *topology);
