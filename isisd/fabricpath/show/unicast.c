/*
 * isisd/fabricpath/show/unicast.c - `show fabricpath route` and `show fabricpath topology`.
 */
#include "isisd/fabricpath/show/show.h"

/* As NX-OS shows them. No other source competes for a switch ID. */
#define ISIS_DISTANCE  115
#define LOCAL_DISTANCE 60
#define DAY_SECONDS    86400

static int compare_routes(const void *left, const void *right)
{
	const Weft__FabricpathRoute__Key *first =
		(*(const Weft__Object *const *)left)->fabricpath_route->key;
	const Weft__FabricpathRoute__Key *second =
		(*(const Weft__Object *const *)right)->fabricpath_route->key;

	return first->topology != second->topology ? COMPARE(first->topology, second->topology)
						   : COMPARE(first->switch_id, second->switch_id);
}

static void add_route(struct operation_run *run, Weft__FabricpathRoutes *result,
		      const struct fabricpath_domain *domain, const Weft__FabricpathRoute *route)
{
	const struct fabricpath_topology *topology =
		fabricpath_topology_find(domain, route->key->topology);
	uint32_t id = route->key->switch_id;

	if (!topology || !fabricpath_show_selects(run, "topology_id", topology->id) ||
	    !fabricpath_show_selects(run, "switch_id", id))
		return;
	Weft__FabricpathRoutes__Route *row = FABRICPATH_RESULT(run->arena, routes__route);

	row->topology = topology->id;
	row->ftag = topology->trees[0].ftag;
	row->switch_id = id;
	row->distance = route->n_interfaces > 0 ? ISIS_DISTANCE : LOCAL_DISTANCE;
	row->metric = route->metric;
	row->interfaces = route->interfaces;
	row->n_interfaces = route->n_interfaces;
	if (route->n_interfaces > 0)
		row->age_seconds =
			clock_now(domain->instance.clock) / SECONDS(1) - topology->route_times[id];
	MESSAGE_APPEND(run->arena, result, routes, row);
}

static void add_own_route(struct operation_run *run, Weft__FabricpathRoutes *result,
			  const struct fabricpath_domain *domain)
{
	Weft__FabricpathRoute__Key key = WEFT__FABRICPATH_ROUTE__KEY__INIT;
	Weft__FabricpathRoute route = WEFT__FABRICPATH_ROUTE__INIT;

	key.switch_id = domain->drap.current;
	route.key = &key;
	add_route(run, result, domain, &route);
}

const ProtobufCMessage *fabricpath_build_routes(struct operation_run *run)
{
	const struct fabricpath_domain *domain = fabricpath_show_domain(run);
	Weft__FabricpathRoutes *result = FABRICPATH_RESULT(run->arena, routes);
	struct fabricpath_snapshot *snapshot =
		fabricpath_snapshot_take(run, BUS_KIND(FABRICPATH_ROUTE), compare_routes);

	if (!domain)
		return NULL;
	if (snapshot->next == 0 && domain->drap.current)
		add_own_route(run, result, domain);
	while (snapshot->next < snapshot->objects.count && result->n_routes < OPERATION_PART_ROWS)
		add_route(run, result, domain,
			  snapshot->objects.items[snapshot->next++]->fabricpath_route);
	run->more = snapshot->next < snapshot->objects.count;
	return &result->base;
}

static void print_route(struct text *out, const Weft__FabricpathRoutes__Route *row)
{
	text_printf(out, "%u/%u/0, number of next-hops: %zu\n", row->ftag, row->switch_id,
		    row->n_interfaces);
	if (row->n_interfaces == 0)
		text_printf(out, "  via ----, [%u/%u], local\n", row->distance, row->metric);
	for (size_t i = 0; i < row->n_interfaces; i++)
		text_printf(out, "  via %s, [%u/%u], %u day/s %s, isis_fabricpath-default\n",
			    interface_short_name(row->interfaces[i]).text, row->distance,
			    row->metric, row->age_seconds / DAY_SECONDS,
			    uptime_format(row->age_seconds % DAY_SECONDS).text);
}

void fabricpath_print_routes(struct text *out, const void *part, const void *previous)
{
	const Weft__FabricpathRoutes *result = part, *before = previous;
	const Weft__FabricpathRoutes__Route *last =
		before ? before->routes[before->n_routes - 1] : NULL;

	if (!before)
		text_append(out, "FabricPath Unicast Route Table\n"
				 "'a/b/c' denotes ftag/switch-id/subswitch-id\n"
				 "'[x/y]' denotes [admin distance/metric]\n");
	for (size_t i = 0; i < result->n_routes; last = result->routes[i++]) {
		const Weft__FabricpathRoutes__Route *row = result->routes[i];

		if (!last || last->topology != row->topology) {
			text_append(out, "\nFabricPath Unicast Route Table for Topology-");
			if (row->topology == 0)
				text_append(out, "Default\n\n");
			else
				text_printf(out, "%u\n\n", row->topology);
		}
		print_route(out, row);
	}
}

static Weft__FabricpathTopologies__Topology *
build_topology(struct arena *arena, const struct fabricpath_domain *domain,
	       const struct fabricpath_topology *topology)
{
	Weft__FabricpathTopologies__Topology *row = FABRICPATH_RESULT(arena, topologies__topology);

	row->id = topology->id;
	row->root_priority = topology->root_priority;
	row->maximum_paths = topology->maximum_paths;
	for (size_t i = 0; i < FABRICPATH_TREES; i++)
		MESSAGE_APPEND(arena, row, ftags, topology->trees[i].ftag);
	for (uint32_t vlan = 1; vlan < FABRICPATH_VLANS; vlan++)
		if (bit_test(topology->vlans.bits, vlan))
			MESSAGE_APPEND(arena, row, vlans, vlan);
	VECTOR_FOR_EACH(port, &domain->ports) {
		if (!fabricpath_port_is_member(*port, topology->id))
			continue;
		Weft__FabricpathTopologies__Port *member =
			FABRICPATH_RESULT(arena, topologies__port);

		member->interface = arena_string(arena, (*port)->name.text);
		member->metric = fabricpath_port_metric(*port, topology->id);
		member->forwarding = fabricpath_port_carries(*port, topology->id);
		MESSAGE_APPEND(arena, row, ports, member);
	}
	return row;
}

const ProtobufCMessage *fabricpath_build_topologies(struct operation_run *run)
{
	const struct fabricpath_domain *domain = fabricpath_show_domain(run);
	Weft__FabricpathTopologies *result = FABRICPATH_RESULT(run->arena, topologies);

	if (!domain)
		return NULL;
	VECTOR_FOR_EACH(topology, &domain->topologies)
		if (fabricpath_show_selects(run, "topology_id", (*topology)->id))
			MESSAGE_APPEND(run->arena, result, topologies,
				       build_topology(run->arena, domain, *topology));
	return &result->base;
}

void fabricpath_print_topologies(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__FabricpathTopologies *result = part;

	for (size_t i = 0; i < result->n_topologies; i++) {
		const Weft__FabricpathTopologies__Topology *row = result->topologies[i];

		text_printf(out, "%sTopology %u%s\n  FTAGs: ", i > 0 ? "\n" : "", row->id,
			    row->id == 0 ? " (default)" : "");
		fabricpath_print_numbers(out, row->ftags, row->n_ftags);
		text_printf(out,
			    ", root priority: %u, maximum paths: %u\n  VLANs: ", row->root_priority,
			    row->maximum_paths);
		fabricpath_print_numbers(out, row->vlans, row->n_vlans);
		text_append(out, "\n");
		for (size_t j = 0; j < row->n_ports; j++)
			text_printf(out, "  %-15s metric %-8u %s\n", row->ports[j]->interface,
				    row->ports[j]->metric,
				    row->ports[j]->forwarding ? "forwarding" : "not forwarding");
	}
}
