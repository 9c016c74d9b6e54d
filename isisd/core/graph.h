/*
 * isisd/core/graph.h - the network that a database describes, ready for path finding.
 *
 * A graph is a snapshot. It points at LSPs, so it must be freed before the database changes.
 */
#pragma once

#include "isisd/core/database.h"
#include "isisd/wire/system.h"
#include "lib/hash.h"
#include "lib/vector.h"

struct isis_edge {
	uint32_t to; /* An index into the vertices. */
	uint32_t metric;
	struct isis_link_ids ids;
};

/* A system or a pseudonode. */
struct isis_vertex {
	struct hash_node node;
	isis_node_id id;
	const struct isis_lsp *lsp; /* Fragment 0. */
	bool overloaded;
	bool attached;
	/* Only the links that both ends report. */
	uint32_t first_edge;
	uint32_t edge_count;
};

struct isis_graph {
	VECTOR(struct isis_vertex) vertices; /* In the order of their IDs. */
	VECTOR(struct isis_edge) edges;
	struct hash_table by_id;
};

/* Of the systems that take part in this topology and support this protocol. */
void isis_graph_build(struct isis_graph *graph, const struct isis_database *database,
		      uint16_t topology, uint8_t protocol);
void isis_graph_free(struct isis_graph *graph);

const struct isis_vertex *isis_graph_find(const struct isis_graph *graph, isis_node_id id);
bool isis_graph_links(const struct isis_graph *graph, isis_node_id from, isis_node_id to);
/* The next fragment of the same node, or NULL. */
const struct isis_lsp *isis_next_fragment(const struct isis_lsp *lsp);

static inline size_t isis_graph_index(const struct isis_graph *graph,
				      const struct isis_vertex *vertex)
{
	return vertex - graph->vertices.items;
}
