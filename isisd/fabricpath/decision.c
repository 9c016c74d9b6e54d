#include "isisd/fabricpath/decision.h"

#include "isisd/fabricpath/port.h"
#include "isisd/fabricpath/prune.h"
#include "isisd/fabricpath/tree.h"
#include "isisd/fabricpath/unicast.h"

bool fabricpath_view_locate(const struct fabricpath_view *view,
			    const struct fabricpath_claimant *claimant, size_t *vertex)
{
	const struct isis_vertex *found =
		isis_graph_find(view->graph, isis_node(claimant->system, 0));

	if (!found || !claimant->owns || claimant->system == view->survey->self)
		return false;
	*vertex = isis_graph_index(view->graph, found);
	return true;
}

static void publish_topology(struct fabricpath_view *view)
{
	Weft__FabricpathTopology__Key key = WEFT__FABRICPATH_TOPOLOGY__KEY__INIT;
	Weft__FabricpathTopology object = WEFT__FABRICPATH_TOPOLOGY__INIT;
	const struct fabricpath_topology *topology = view->topology;

	key.id = topology->id;
	object.key = &key;
	object.ftag = topology->trees[0].ftag;
	for (uint32_t vlan = 1; vlan < FABRICPATH_VLANS; vlan++)
		if (bit_test(topology->vlans.bits, vlan))
			MESSAGE_APPEND(&view->arena, &object, vlans, vlan);
	VECTOR_FOR_EACH(port, &view->domain->ports)
		if (fabricpath_port_carries(*port, topology->id))
			MESSAGE_APPEND(&view->arena, &object, interfaces, (*port)->name.text);
	bus_publish(view->domain->instance.bus, &object.base);
}

static void decide_topology(const struct fabricpath_domain *domain,
			    struct fabricpath_topology *topology,
			    const struct fabricpath_survey *survey)
{
	struct isis_graph own_graph = { 0 };
	struct fabricpath_view view = { .domain = domain,
					.topology = topology,
					.survey = survey,
					.graph = topology->id != 0 ? &own_graph : &survey->graph };

	if (topology->id != 0)
		fabricpath_graph_build(&own_graph, fabricpath_lsps(domain), topology->id);
	const struct isis_vertex *self = isis_graph_find(view.graph, isis_node(survey->self, 0));

	publish_topology(&view);
	for (size_t i = 0; i < FABRICPATH_TREES; i++)
		fabricpath_tree_clear(&topology->trees[i]);
	if (self && domain->drap.current) {
		view.self = isis_graph_index(view.graph, self);
		fabricpath_find_routes(&view);
		fabricpath_grow_trees(&view);
	}
	VECTOR_FREE(&view.exits);
	isis_paths_free(&view.paths);
	arena_free(&view.arena);
	isis_graph_free(&own_graph);
}

void fabricpath_decide(struct fabricpath_domain *domain)
{
	struct fabricpath_survey survey;

	isis_throttle_cancel(&domain->decision);
	domain->decisions++;
	fabricpath_survey_take(&survey, fabricpath_lsps(domain));
	bool has_news = drap_review(domain, &survey);

	has_news |= fabricpath_ports_review(domain, &survey);
	bus_begin_refresh(domain->instance.bus, FABRICPATH_DECIDED_KINDS);
	drap_publish(domain);
	VECTOR_FOR_EACH(topology, &domain->topologies) {
		uint16_t named = fabricpath_own_bid(domain, *topology).second_root;

		decide_topology(domain, *topology, &survey);
		has_news |= fabricpath_own_bid(domain, *topology).second_root != named;
	}
	bus_end_refresh(domain->instance.bus, FABRICPATH_DECIDED_KINDS);
	fabricpath_survey_free(&survey);
	fabricpath_prune(domain);
	if (has_news)
		isis_origin_request(&domain->instance.origins[ISIS_SCOPE_LEVEL_1]);
}
