#include "isisd/ip/view.h"

#include "isisd/ip/link.h"

/* An exit, and the network as the neighbour behind it sees it. */
struct isis_alternate {
	size_t exit;
	uint32_t metric;
	struct isis_paths paths;
};

static int compare_exits(const void *left_exit, const void *right_exit)
{
	const struct isis_exit *left = left_exit, *right = right_exit;
	int order = interface_name_compare(left->adjacency->circuit->name,
					   right->adjacency->circuit->name);

	return order ? order : COMPARE(left->vertex, right->vertex);
}

static void add_exits(struct isis_view *view, const struct isis_port *port, enum isis_level level,
		      enum isis_family family)
{
	struct isis_adjacency *adjacency;
	struct ip_address address;
	struct isis_exit exit;

	TAILQ_FOREACH(adjacency, &port->circuit.adjacencies, link)
		if (isis_next_hop_address(adjacency, family, &address) &&
		    isis_exit_find(&view->graph, adjacency, level,
				   isis_port_metric(port, level, family), &exit))
			VECTOR_APPEND(&view->exits, exit);
}

void isis_view_build(struct isis_view *view, const struct isis_process *process,
		     enum isis_level level, enum isis_family family)
{
	*view = (struct isis_view){ 0 };
	isis_graph_build(&view->graph, &process->instance.databases[level],
			 isis_process_topology(process, family), isis_family_protocol(family));
	view->root = isis_graph_find(&view->graph, isis_node(process->instance.system, 0));
	if (!view->root)
		return;
	VECTOR_FOR_EACH(port, &process->ports)
		add_exits(view, *port, level, family);
	VECTOR_SORT(&view->exits, compare_exits);
	view->next_hops = xcalloc(view->exits.count + 1, sizeof(*view->next_hops));
	for (size_t i = 0; i < view->exits.count; i++) {
		const struct isis_adjacency *adjacency = view->exits.items[i].adjacency;

		view->next_hops[i].interface = isis_port_of(adjacency->circuit)->name;
		isis_next_hop_address(adjacency, family, &view->next_hops[i].address);
	}
	isis_spf(&view->paths, &view->graph, isis_graph_index(&view->graph, view->root),
		 view->exits.items, view->exits.count);
}

void isis_view_free(struct isis_view *view)
{
	VECTOR_FOR_EACH(alternate, &view->alternates)
		isis_paths_free(&alternate->paths);
	VECTOR_FREE(&view->alternates);
	isis_paths_free(&view->paths);
	free(view->next_hops);
	VECTOR_FREE(&view->exits);
	isis_graph_free(&view->graph);
}

uint64_t isis_view_distance(const struct isis_view *view, const struct isis_vertex *vertex)
{
	if (!view->root || vertex == view->root)
		return ISIS_UNREACHABLE;
	return view->paths.distances[isis_graph_index(&view->graph, vertex)];
}

static int compare_alternates(const void *left_alternate, const void *right_alternate)
{
	const struct isis_alternate *left = left_alternate, *right = right_alternate;

	return left->metric != right->metric ? COMPARE(left->metric, right->metric)
					     : COMPARE(left->exit, right->exit);
}

static void find_alternates(struct isis_view *view)
{
	view->has_alternates = true;
	for (size_t i = 0; i < view->exits.count; i++)
		VECTOR_APPEND(&view->alternates,
			      (struct isis_alternate){ .exit = i,
						       .metric = view->exits.items[i].metric });
	VECTOR_SORT(&view->alternates, compare_alternates);
	view->alternates.count = MIN(view->alternates.count, ISIS_ALTERNATE_LIMIT);
	VECTOR_FOR_EACH(alternate, &view->alternates)
		isis_spf_distances(&alternate->paths, &view->graph,
				   view->exits.items[alternate->exit].vertex);
}

/* The cost by way of this neighbour, unless it would send the traffic back or refuse it. */
static uint64_t cost_through(const struct isis_view *view, const struct isis_alternate *alternate,
			     size_t vertex)
{
	size_t neighbor = view->exits.items[alternate->exit].vertex;
	uint64_t onward = alternate->paths.distances[vertex];
	uint64_t back = alternate->paths.distances[isis_graph_index(&view->graph, view->root)];

	if (onward == ISIS_UNREACHABLE ||
	    (view->graph.vertices.items[neighbor].overloaded && neighbor != vertex) ||
	    (back != ISIS_UNREACHABLE && onward >= back + view->paths.distances[vertex]))
		return ISIS_UNREACHABLE;
	return alternate->metric + onward;
}

const struct isis_next_hop *isis_view_alternate(struct isis_view *view, size_t vertex,
						size_t primary)
{
	const struct isis_circuit *failed = view->exits.items[primary].adjacency->circuit;
	const struct isis_next_hop *best = NULL;
	uint64_t lowest = ISIS_UNREACHABLE;

	if (!view->has_alternates && view->exits.count > 1)
		find_alternates(view);
	VECTOR_FOR_EACH(alternate, &view->alternates) {
		uint64_t cost = cost_through(view, alternate, vertex);

		if (cost < lowest &&
		    view->exits.items[alternate->exit].adjacency->circuit != failed) {
			lowest = cost;
			best = &view->next_hops[alternate->exit];
		}
	}
	return best;
}
