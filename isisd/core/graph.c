#include "isisd/core/graph.h"

const struct isis_vertex *isis_graph_find(const struct isis_graph *graph, isis_node_id id)
{
	return hash_find(&graph->by_id, &id);
}

const struct isis_lsp *isis_next_fragment(const struct isis_lsp *lsp)
{
	const struct isis_lsp *next = isis_lsp_next(lsp);

	return next && isis_lsp_node(next->id) == isis_lsp_node(lsp->id) ? next : NULL;
}

static void add_vertex(struct isis_graph *graph, const struct isis_lsp *lsp, uint16_t topology,
		       uint8_t protocol)
{
	struct isis_vertex vertex = { .id = isis_lsp_node(lsp->id), .lsp = lsp };
	uint16_t flags;

	if (isis_node_pseudonode(vertex.id) == 0) {
		if (!isis_supports_protocol(isis_lsp_tlvs(lsp), protocol) ||
		    !isis_topology_find(isis_lsp_tlvs(lsp), topology, &flags))
			return;
		/* The header's bits speak for the standard topology alone (RFC 5120, section 4). */
		vertex.overloaded =
			topology ? flags & ISIS_TOPOLOGY_OVERLOAD : lsp->flags & ISIS_LSP_OVERLOAD;
		vertex.attached =
			topology ? flags & ISIS_TOPOLOGY_ATTACHED : lsp->flags & ISIS_LSP_ATTACHED;
	}
	VECTOR_APPEND(&graph->vertices, vertex);
}

static void add_edges(struct isis_graph *graph, struct isis_vertex *vertex, uint16_t topology)
{
	/* One pseudonode serves every topology. */
	uint16_t wanted = isis_node_pseudonode(vertex->id) != 0 ? 0 : topology;

	vertex->first_edge = graph->edges.count;
	for (const struct isis_lsp *lsp = vertex->lsp; lsp; lsp = isis_next_fragment(lsp)) {
		struct isis_reader reader = { .tlvs = isis_lsp_tlvs(lsp) };

		for (struct isis_neighbor neighbor; isis_neighbor_next(&reader, &neighbor);) {
			const struct isis_vertex *to = isis_graph_find(graph, neighbor.node);

			if (to && neighbor.topology == wanted)
				VECTOR_APPEND(&graph->edges,
					      (struct isis_edge){
						      isis_graph_index(graph, to), neighbor.metric,
						      isis_link_ids_decode(neighbor.subtlvs) });
		}
	}
	vertex->edge_count = graph->edges.count - vertex->first_edge;
}

/* The edges turned round: those into vertex V come from sources[starts[V] .. starts[V + 1]). */
struct incoming {
	uint32_t *starts;
	uint32_t *sources;
};

static struct incoming list_incoming(const struct isis_graph *graph)
{
	size_t count = graph->vertices.count;
	struct incoming incoming = { xcalloc(count + 1, sizeof(uint32_t)),
				     xcalloc(graph->edges.count + 1, sizeof(uint32_t)) };

	/* A counting sort: find where each vertex's part ends, and fill the parts backwards. */
	VECTOR_FOR_EACH(edge, &graph->edges)
		incoming.starts[edge->to]++;
	for (size_t i = 1; i <= count; i++)
		incoming.starts[i] += incoming.starts[i - 1];
	VECTOR_FOR_EACH(vertex, &graph->vertices) {
		for (size_t i = 0; i < vertex->edge_count; i++) {
			uint32_t to = graph->edges.items[vertex->first_edge + i].to;

			incoming.sources[--incoming.starts[to]] = isis_graph_index(graph, vertex);
		}
	}
	return incoming;
}

/* The two-way check of ISO 10589, 7.2.8.2, in time linear in the number of edges. */
static void remove_one_way_edges(struct isis_graph *graph)
{
	struct incoming incoming = list_incoming(graph);
	const struct isis_vertex **points_at =
		xcalloc(graph->vertices.count + 1, sizeof(*points_at));

	VECTOR_FOR_EACH(vertex, &graph->vertices) {
		size_t index = isis_graph_index(graph, vertex);
		size_t end = vertex->first_edge + vertex->edge_count;
		struct isis_edge *edges = graph->edges.items;

		for (size_t i = incoming.starts[index]; i < incoming.starts[index + 1]; i++)
			points_at[incoming.sources[i]] = vertex;
		vertex->edge_count = 0;
		for (size_t i = vertex->first_edge; i < end; i++)
			if (points_at[edges[i].to] == vertex)
				edges[vertex->first_edge + vertex->edge_count++] = edges[i];
	}
	free(points_at);
	free(incoming.starts);
	free(incoming.sources);
}

void isis_graph_build(struct isis_graph *graph, const struct isis_database *database,
		      uint16_t topology, uint8_t protocol)
{
	*graph = (struct isis_graph){ .by_id = HASH_TABLE(struct isis_vertex, node, id) };
	for (const struct isis_lsp *lsp = isis_database_seek(database, 0); lsp;
	     lsp = isis_lsp_next(lsp))
		if (isis_lsp_number(lsp->id) == 0 && !lsp->purged)
			add_vertex(graph, lsp, topology, protocol);
	VECTOR_FOR_EACH(vertex, &graph->vertices)
		hash_insert(&graph->by_id, vertex);
	VECTOR_FOR_EACH(vertex, &graph->vertices)
		add_edges(graph, vertex, topology);
	remove_one_way_edges(graph);
}

void isis_graph_free(struct isis_graph *graph)
{
	hash_clear(&graph->by_id);
	VECTOR_FREE(&graph->vertices);
	VECTOR_FREE(&graph->edges);
}

bool isis_graph_links(const struct isis_graph *graph, isis_node_id from, isis_node_id to)
{
	const struct isis_vertex *vertex = isis_graph_find(graph, from);

	for (size_t i = 0; vertex && i < vertex->edge_count; i++)
		if (graph->vertices.items[graph->edges.items[vertex->first_edge + i].to].id == to)
			return true;
	return false;
}
