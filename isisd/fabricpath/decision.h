/*
 * isisd/fabricpath/decision.h - working out afresh all that follows from the topology's LSPs.
 */
#pragma once

#include "isisd/core/spf.h"
#include "isisd/fabricpath/topology.h"

#define FABRICPATH_DECIDED_KINDS                                         \
	(BUS_KIND(FABRICPATH_IDENTITY) | BUS_KIND(FABRICPATH_TOPOLOGY) | \
	 BUS_KIND(FABRICPATH_ROUTE) | BUS_KIND(FABRICPATH_TREE))

/* One topology, for the length of a decision. */
struct fabricpath_view {
	const struct fabricpath_domain *domain;
	struct fabricpath_topology *topology;
	const struct fabricpath_survey *survey;
	const struct isis_graph *graph;
	size_t self; /* Our vertex. */
	VECTOR(struct isis_exit) exits;
	struct isis_paths paths;     /* From us. */
	struct fabricpath_bid *bids; /* By vertex, once the trees are grown. */
	struct arena arena;
};

void fabricpath_decide(struct fabricpath_domain *domain);
/* False unless the claimant is another switch of this topology, and owns the ID. */
bool fabricpath_view_locate(const struct fabricpath_view *view,
			    const struct fabricpath_claimant *claimant, size_t *vertex);
