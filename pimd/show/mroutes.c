/*
 * pimd/show/mroutes.c - `show ip mroute`, laid out as NX-OS's.
 */
#include "pimd/routing/olist.h"
#include "pimd/show/show.h"

static Weft__ShowMroutes__Outgoing *describe_outgoing(struct arena *arena,
						      const struct mroute *route,
						      const struct pim_interface *interface)
{
	Weft__ShowMroutes__Outgoing *row =
		message_new(arena, &weft__show_mroutes__outgoing__descriptor);
	const struct branch *own = branch_find(route, interface),
			    *shared = branch_find(route->shared, interface);

	row->interface = arena_string(arena, interface->key.name.text);
	row->uptime_seconds = show_seconds_since(
		route->instance, own ? own->since : MAX(route->since, shared ? shared->since : 0));
	if (own && timer_running(&own->join_expiry))
		MESSAGE_APPEND(arena, row, reasons, "pim");
	if (own && own->listening)
		MESSAGE_APPEND(arena, row, reasons,
			       interface->key.family == IP_V6 ? "mld" : "igmp");
	if (own && own->interests)
		MESSAGE_APPEND(arena, row, reasons, "nve");
	if (row->n_reasons == 0)
		MESSAGE_APPEND(arena, row, reasons, shared ? "shared" : "rpf");
	return row;
}

static Weft__ShowMroutes__Route *describe_route(struct arena *arena, const struct mroute *route)
{
	Weft__ShowMroutes__Route *row = message_new(arena, &weft__show_mroutes__route__descriptor);
	const struct way *way =
		&(route->shared && !route->on_source_tree ? route->shared : route)->way;
	const struct pim_interface *interface;

	row->vrf = show_vrf(arena, route->instance);
	row->source = show_source(arena, &route->key.source);
	row->group = show_address(arena, &route->key.group);
	row->mode = show_mode(route->mode);
	row->uptime_seconds = show_seconds_since(route->instance, route->since);
	if (route->rendezvous_point)
		row->rendezvous_point = show_address(arena, &route->rendezvous_point->address);
	row->incoming_interface =
		arena_string(arena, way->interface ? way->interface->key.name.text : "");
	row->rpf_neighbor = show_address(arena, &way->neighbor);
	row->joined = route->joined;
	row->on_source_tree = route->on_source_tree;
	row->pruned_from_shared_tree = route->excluded;
	row->registering = route->registering == REGISTER_SENDING;
	TAILQ_FOREACH(interface, &route->instance->interfaces, link) {
		const struct branch *branch = branch_find(route, interface);

		if (olist_outgoing(route, interface))
			MESSAGE_APPEND(arena, row, outgoing,
				       describe_outgoing(arena, route, interface));
		if (branch && branch->assertion == ASSERT_WON)
			MESSAGE_APPEND(arena, row, asserts_won,
				       arena_string(arena, interface->key.name.text));
		if (branch && branch->assertion == ASSERT_LOST)
			MESSAGE_APPEND(arena, row, asserts_lost,
				       arena_string(arena, interface->key.name.text));
	}
	return row;
}

/* False if the part is full, and *position is then where the next one begins. */
static bool add_routes(struct operation_run *run, Weft__ShowMroutes *result,
		       struct pim_instance *instance, struct tree_key *position)
{
	struct tree_key only = { 0 };

	ip_parse(operation_argument(run, "group") ?: "", &only.group);
	ip_parse(operation_argument(run, "source") ?: "", &only.source);
	struct mroute *route =
		only.source.family
			? route_find(instance, &only)
			: route_from(instance, position->group.family ? position : &only);

	for (; route && (!only.group.family || ip_equal(&route->key.group, &only.group));
	     route = RB_NEXT(mroutes, NULL, route)) {
		*position = route->key;
		if (result->n_routes >= OPERATION_PART_ROWS)
			return false;
		if (!route_is_void(route))
			MESSAGE_APPEND(run->arena, result, routes,
				       describe_route(run->arena, route));
		if (only.source.family)
			break;
	}
	return true;
}

const ProtobufCMessage *build_mroutes(struct operation_run *run)
{
	struct mroutes_position *position = run->state;
	Weft__ShowMroutes *result = message_new(run->arena, &weft__show_mroutes__descriptor);
	struct pim_instance *instance = show_instance_from(run, position->vrf.text);

	for (; instance; instance = show_next_instance(run, instance)) {
		if (strcmp(instance->vrf.text, position->vrf.text) != 0)
			*position = (struct mroutes_position){ .vrf = instance->vrf };
		if (!add_routes(run, result, instance, &position->key))
			break;
	}
	run->more = instance;
	return run->error.length ? NULL : &result->base;
}

static void print_route(struct text *out, const Weft__ShowMroutes__Route *route)
{
	bool is_ipv6 = strchr(route->group, ':');
	const char *length = is_ipv6 ? "/128" : "/32";

	text_printf(out, "\n(%s%s, %s%s), %suptime: %s, pim ip\n", route->source,
		    *route->source == '*' ? "" : length, route->group, length,
		    strcmp(route->mode, "bidir") ? "" : "bidir, ",
		    uptime_format(route->uptime_seconds).text);
	text_printf(out, "  Incoming interface: %s, RPF nbr: %s\n",
		    *route->incoming_interface ? route->incoming_interface : "Null",
		    *route->rpf_neighbor ? route->rpf_neighbor
		    : is_ipv6		 ? "0::"
					 : "0.0.0.0");
	text_printf(out, "  Outgoing interface list: (count: %zu)\n", route->n_outgoing);
	for (size_t i = 0; i < route->n_outgoing; i++) {
		const Weft__ShowMroutes__Outgoing *outgoing = route->outgoing[i];

		text_printf(out, "    %s, uptime: %s,", outgoing->interface,
			    uptime_format(outgoing->uptime_seconds).text);
		for (size_t j = 0; j < outgoing->n_reasons; j++)
			text_printf(out, " %s", outgoing->reasons[j]);
		text_append(out, "\n");
	}
}

void print_mroutes(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowMroutes *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, routes);

	for (size_t i = 0; i < result->n_routes; i++) {
		const Weft__ShowMroutes__Route *route = result->routes[i];

		print_vrf_heading(out, &vrf, route->vrf,
				  strchr(route->group, ':') ? "IPv6 Multicast Routing Table"
							    : "IP Multicast Routing Table",
				  "");
		print_route(out, route);
	}
}
