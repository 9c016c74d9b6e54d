#include "isisd/fabricpath/unicast.h"

#include "isisd/fabricpath/port.h"

/* Our LSP may lag behind the port, so both must agree that the link is there. */
static void add_exit(struct fabricpath_view *view, const struct fabricpath_port *port)
{
	const struct isis_graph *graph = view->graph;
	const struct isis_vertex *self = &graph->vertices.items[view->self];
	const struct isis_adjacency *neighbor = fabricpath_port_neighbor(port);

	if (!fabricpath_port_carries(port, view->topology->id))
		return;
	for (size_t i = 0; i < self->edge_count; i++) {
		const struct isis_edge *edge = &graph->edges.items[self->first_edge + i];

		if (edge->ids.local == port->circuit.settings.id &&
		    edge->metric != ISIS_METRIC_UNUSABLE &&
		    graph->vertices.items[edge->to].id == isis_node(neighbor->system, 0)) {
			VECTOR_APPEND(&view->exits,
				      (struct isis_exit){ neighbor, edge->to, edge->metric });
			return;
		}
	}
}

static void publish_route(struct fabricpath_view *view, const struct fabricpath_claimant *owner,
			  size_t vertex)
{
	Weft__FabricpathRoute__Key key = WEFT__FABRICPATH_ROUTE__KEY__INIT;
	Weft__FabricpathRoute route = WEFT__FABRICPATH_ROUTE__INIT;
	const struct isis_instance *instance = &view->domain->instance;
	const uint64_t *exits = isis_paths_exits(&view->paths, vertex);
	struct fabricpath_topology *topology = view->topology;

	key.topology = topology->id;
	key.switch_id = owner->claim.switch_id;
	route.key = &key;
	route.metric = MIN(view->paths.distances[vertex], UINT32_MAX);
	route.system_id = owner->system;
	for (size_t i = 0; i < view->exits.count; i++)
		if (isis_exit_set_has(exits, i) && route.n_interfaces < topology->maximum_paths)
			MESSAGE_APPEND(&view->arena, &route, interfaces,
				       (char *)view->exits.items[i].adjacency->circuit->name);
	if (bus_publish(instance->bus, &route.base))
		topology->route_times[key.switch_id] = clock_now(instance->clock) / SECONDS(1);
}

void fabricpath_find_routes(struct fabricpath_view *view)
{
	size_t vertex;

	VECTOR_FOR_EACH(port, &view->domain->ports)
		add_exit(view, *port);
	isis_spf(&view->paths, view->graph, view->self, view->exits.items, view->exits.count);
	VECTOR_FOR_EACH(claimant, &view->survey->claimants)
		if (fabricpath_view_locate(view, claimant, &vertex) &&
		    view->paths.distances[vertex] != ISIS_UNREACHABLE)
			publish_route(view, claimant, vertex);
}
