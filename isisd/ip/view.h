/*
 * isisd/ip/view.h - the shortest paths of one family in one level, and the alternates to them.
 *
 * Like its graph, a view must be freed before the database or an adjacency changes.
 */
#pragma once

#include "isisd/core/spf.h"
#include "isisd/ip/process.h"

/* Each candidate for an alternate costs a search, so only the nearest neighbours are tried. */
#define ISIS_ALTERNATE_LIMIT 16

struct isis_view {
	struct isis_graph graph;
	const struct isis_vertex *root; /* NULL if we have no LSP, and then there are no paths. */
	VECTOR(struct isis_exit) exits;
	struct isis_next_hop *next_hops; /* One for each exit. */
	struct isis_paths paths;

	bool has_alternates;
	VECTOR(struct isis_alternate) alternates;
};

void isis_view_build(struct isis_view *view, const struct isis_process *process,
		     enum isis_level level, enum isis_family family);
void isis_view_free(struct isis_view *view);

/* ISIS_UNREACHABLE for our own vertex too. */
uint64_t isis_view_distance(const struct isis_view *view, const struct isis_vertex *vertex);
/*
 * The best loop-free alternate to a vertex (RFC 5286, inequality 1) for when the circuit of the
 * exit `primary` fails. NULL if there is none.
 */
const struct isis_next_hop *isis_view_alternate(struct isis_view *view, size_t vertex,
						size_t primary);
