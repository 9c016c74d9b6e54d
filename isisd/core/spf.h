/*
 * isisd/core/spf.h - shortest paths through a graph, with all their equal first hops.
 *
 * Paths begin at our adjacencies and not at our own LSP, which cannot tell parallel links apart.
 * A set of first hops is a bitmap over those exits. No path passes through an overloaded system.
 */
#pragma once

#include "isisd/core/adjacency.h"
#include "isisd/core/graph.h"

#define ISIS_UNREACHABLE UINT64_MAX

/* A way out of this system. */
struct isis_exit {
	const struct isis_adjacency *adjacency;
	uint32_t vertex;
	uint32_t metric;
};

/* The arrays are indexed as the graph's vertices. */
struct isis_paths {
	uint64_t *distances;
	uint64_t *exit_sets;
	size_t words; /* In one set. */
};

/* Whether the graph confirms an adjacency. If so, *exit is the way out through it. */
bool isis_exit_find(const struct isis_graph *graph, const struct isis_adjacency *adjacency,
		    enum isis_level level, uint32_t metric, struct isis_exit *exit);

void isis_spf(struct isis_paths *paths, const struct isis_graph *graph, size_t root,
	      const struct isis_exit *exits, size_t exit_count);
/* Only the distances, as another system sees them. */
void isis_spf_distances(struct isis_paths *paths, const struct isis_graph *graph, size_t root);
void isis_paths_free(struct isis_paths *paths);

static inline uint64_t *isis_paths_exits(const struct isis_paths *paths, size_t vertex)
{
	return paths->exit_sets + vertex * paths->words;
}

static inline bool isis_exit_set_has(const uint64_t *set, size_t exit)
{
	return set[exit / 64] >> exit % 64 & 1;
}

/* Returns whether `set` has grown. */
bool isis_exit_set_merge(uint64_t *set, const uint64_t *other, size_t words);
