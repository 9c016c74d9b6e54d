#include "isisd/fabricpath/survey.h"

#include "isisd/core/instance.h"

static bool is_cleared_at_far_end(const struct isis_graph *graph, size_t from,
				  const struct isis_edge *edge)
{
	const struct isis_vertex *far = &graph->vertices.items[edge->to];

	for (size_t i = 0; i < far->edge_count; i++) {
		const struct isis_edge *back = &graph->edges.items[far->first_edge + i];

		if (back->to == from && back->ids.local == edge->ids.remote &&
		    back->ids.remote == edge->ids.local)
			return back->metric != ISIS_METRIC_UNUSABLE;
	}
	return false;
}

void fabricpath_graph_build(struct isis_graph *graph, const struct isis_database *database,
			    uint16_t topology)
{
	isis_graph_build(graph, database, topology, FABRICPATH_PROTOCOL);
	for (size_t from = 0; from < graph->vertices.count; from++) {
		const struct isis_vertex *vertex = &graph->vertices.items[from];

		for (size_t i = 0; i < vertex->edge_count; i++) {
			struct isis_edge *edge = &graph->edges.items[vertex->first_edge + i];

			/* Over a link of no cost, two switches could be each other's parent. */
			if (edge->metric == 0 || !is_cleared_at_far_end(graph, from, edge))
				edge->metric = ISIS_METRIC_UNUSABLE;
		}
	}
}

/* Raise to `reach` every vertex that has it from `start`. */
static void spread(struct fabricpath_survey *survey, size_t start, enum fabricpath_reach reach)
{
	const struct isis_graph *graph = &survey->graph;
	uint32_t *pending = xcalloc(graph->vertices.count, sizeof(*pending));
	size_t count = 0;

	survey->reach[start] = reach;
	pending[count++] = start;
	while (count > 0) {
		const struct isis_vertex *vertex = &graph->vertices.items[pending[--count]];

		for (size_t i = 0; i < vertex->edge_count; i++) {
			const struct isis_edge *edge = &graph->edges.items[vertex->first_edge + i];

			if (survey->reach[edge->to] == reach ||
			    (reach == REACH_JOINED && edge->metric == ISIS_METRIC_UNUSABLE))
				continue;
			survey->reach[edge->to] = reach;
			pending[count++] = edge->to;
		}
	}
	free(pending);
}

static uint64_t precedence(const struct fabricpath_claimant *claimant)
{
	uint64_t flags = claimant->claim.flags;

	return (flags & CLAIM_IN_USE) << 56 | flags << 48 | claimant->system;
}

static int compare_claimants(const void *left, const void *right)
{
	const struct fabricpath_claimant *first = left, *second = right;

	if (first->claim.switch_id != second->claim.switch_id)
		return COMPARE(first->claim.switch_id, second->claim.switch_id);
	return COMPARE(precedence(second), precedence(first));
}

static void list_claimants(struct fabricpath_survey *survey)
{
	uint16_t last_owned = 0;

	VECTOR_FOR_EACH(vertex, &survey->graph.vertices) {
		enum fabricpath_reach reach =
			survey->reach[isis_graph_index(&survey->graph, vertex)];
		struct fabricpath_claims claims =
			fabricpath_claims_decode(isis_lsp_tlvs(vertex->lsp));

		for (size_t i = 0; reach != REACH_NONE && i < claims.count; i++)
			VECTOR_APPEND(&survey->claimants,
				      (struct fabricpath_claimant){
					      .system = isis_node_system(vertex->id),
					      .claim = claims.items[i],
					      .joined = reach == REACH_JOINED });
	}
	VECTOR_SORT(&survey->claimants, compare_claimants);
	VECTOR_FOR_EACH(claimant, &survey->claimants) {
		claimant->owns = claimant->joined && claimant->claim.switch_id != last_owned;
		if (claimant->owns)
			last_owned = claimant->claim.switch_id;
	}
}

void fabricpath_survey_take(struct fabricpath_survey *survey, const struct isis_database *database)
{
	*survey = (struct fabricpath_survey){ .self = database->instance->system };
	fabricpath_graph_build(&survey->graph, database, 0);
	survey->reach = xcalloc(survey->graph.vertices.count + 1, sizeof(*survey->reach));

	const struct isis_vertex *self =
		isis_graph_find(&survey->graph, isis_node(survey->self, 0));

	if (!self)
		return;
	spread(survey, isis_graph_index(&survey->graph, self), REACH_CONNECTED);
	spread(survey, isis_graph_index(&survey->graph, self), REACH_JOINED);
	list_claimants(survey);
}

void fabricpath_survey_free(struct fabricpath_survey *survey)
{
	isis_graph_free(&survey->graph);
	free(survey->reach);
	VECTOR_FREE(&survey->claimants);
}

enum fabricpath_reach fabricpath_survey_reach(const struct fabricpath_survey *survey,
					      isis_system_id system)
{
	const struct isis_vertex *vertex = isis_graph_find(&survey->graph, isis_node(system, 0));

	return vertex ? survey->reach[isis_graph_index(&survey->graph, vertex)] : REACH_NONE;
}

bool fabricpath_survey_has_clash(const struct fabricpath_survey *survey)
{
	for (size_t i = 1; i < survey->claimants.count; i++) {
		const struct fabricpath_claim *claim = &survey->claimants.items[i].claim;

		if (claim->flags & CLAIM_IN_USE &&
		    claim->switch_id == survey->claimants.items[i - 1].claim.switch_id)
			return true;
	}
	return false;
}
