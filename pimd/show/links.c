/*
 * pimd/show/links.c - `show ip pim neighbor`, `interface` and `df`.
 */
#include "pimd/routing/forwarder.h"
#include "pimd/routing/neighbor.h"
#include "pimd/show/show.h"

static Weft__ShowPimNeighbors__Neighbor *describe_neighbor(struct arena *arena,
							   const struct pim_neighbor *neighbor)
{
	Weft__ShowPimNeighbors__Neighbor *row =
		message_new(arena, &weft__show_pim_neighbors__neighbor__descriptor);
	const struct pim_interface *interface = neighbor->interface;

	row->vrf = show_vrf(arena, interface->instance);
	row->address = show_address(arena, &neighbor->address);
	row->interface = arena_string(arena, interface->key.name.text);
	row->uptime_seconds = show_seconds_since(interface->instance, neighbor->since);
	row->expires_seconds = show_seconds_left(&neighbor->expiry);
	row->dr_priority = neighbor->hello.priority;
	row->bidirectional = neighbor->hello.bidirectional;
	row->bfd = !neighbor->bfd_requested ? "n/a" : neighbor->bfd_up ? "up" : "down";
	return row;
}

static void add_neighbors(struct arena *arena, void *part, struct pim_instance *instance)
{
	Weft__ShowPimNeighbors *result = part;
	const struct pim_interface *interface;
	const struct pim_neighbor *neighbor;

	TAILQ_FOREACH(interface, &instance->interfaces, link)
		TAILQ_FOREACH(neighbor, &interface->neighbors, link)
			MESSAGE_APPEND(arena, result, neighbors,
				       describe_neighbor(arena, neighbor));
}

const ProtobufCMessage *build_pim_neighbors(struct operation_run *run)
{
	return show_by_vrf(run, &weft__show_pim_neighbors__descriptor, add_neighbors);
}

void print_pim_neighbors(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowPimNeighbors *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, neighbors);

	for (size_t i = 0; i < result->n_neighbors; i++) {
		const Weft__ShowPimNeighbors__Neighbor *row = result->neighbors[i];

		print_vrf_heading(
			out, &vrf, row->vrf, "PIM Neighbor Status",
			"Neighbor        Interface            Uptime    Expires   DR       Bidir-  BFD\n"
			"                                                         Priority Capable State\n");
		text_printf(out, "%-15s %-20s %-9s %-9s %-8u %-7s %s\n", row->address,
			    row->interface, uptime_format(row->uptime_seconds).text,
			    row->expires_seconds ? uptime_format(row->expires_seconds).text
						 : "never",
			    row->dr_priority, row->bidirectional ? "yes" : "no", row->bfd);
	}
}

static void add_interfaces(struct arena *arena, void *part, struct pim_instance *instance)
{
	Weft__ShowPimInterfaces *result = part;
	const struct pim_interface *interface;

	TAILQ_FOREACH(interface, &instance->interfaces, link) {
		if (interface->role == ROLE_ATTACHMENT)
			continue;
		Weft__ShowPimInterfaces__Interface *row =
			message_new(arena, &weft__show_pim_interfaces__interface__descriptor);

		row->vrf = show_vrf(arena, instance);
		row->name = arena_string(arena, interface->key.name.text);
		row->address = show_address(arena, &interface->address);
		row->designated_router = show_address(arena, &interface->designated_router);
		row->neighbors = interface->neighbor_count;
		row->passive = interface->role == ROLE_PASSIVE;
		row->querier = show_address(arena, &interface->lan.election.querier.address);
		MESSAGE_APPEND(arena, result, interfaces, row);
	}
}

const ProtobufCMessage *build_pim_interfaces(struct operation_run *run)
{
	return show_by_vrf(run, &weft__show_pim_interfaces__descriptor, add_interfaces);
}

void print_pim_interfaces(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowPimInterfaces *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, interfaces);

	for (size_t i = 0; i < result->n_interfaces; i++) {
		const Weft__ShowPimInterfaces__Interface *row = result->interfaces[i];

		print_vrf_heading(
			out, &vrf, row->vrf, "PIM Interface Status",
			"Interface            IP Address      PIM DR Address  Neighbors Querier\n");
		text_printf(out, "%-20s %-15s %-15s %-9u %s\n", row->name, row->address,
			    row->designated_router, row->neighbors,
			    *row->querier ? row->querier : "-");
	}
}

static void add_forwarders(struct arena *arena, void *part, struct pim_instance *instance)
{
	static char *const states[] = { "offer", "lose", "winner", "backoff" };
	Weft__ShowPimForwarders *result = part;
	const struct pim_interface *interface;
	const struct forwarder *forwarder;

	TAILQ_FOREACH(interface, &instance->interfaces, link) {
		LIST_FOREACH(forwarder, &interface->forwarders, link) {
			Weft__ShowPimForwarders__Forwarder *row = message_new(
				arena, &weft__show_pim_forwarders__forwarder__descriptor);

			row->vrf = show_vrf(arena, instance);
			row->rendezvous_point =
				show_address(arena, &forwarder->rendezvous_point->address);
			row->interface = arena_string(arena, interface->key.name.text);
			row->state = states[forwarder->state];
			row->winner = show_address(arena, &forwarder->winner.address);
			row->preference = forwarder->winner.preference;
			row->metric = forwarder->winner.metric;
			MESSAGE_APPEND(arena, result, forwarders, row);
		}
	}
}

const ProtobufCMessage *build_forwarders(struct operation_run *run)
{
	return show_by_vrf(run, &weft__show_pim_forwarders__descriptor, add_forwarders);
}

void print_forwarders(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowPimForwarders *result = part, *earlier = previous;
	const char *vrf = LAST_VRF(earlier, forwarders);

	for (size_t i = 0; i < result->n_forwarders; i++) {
		const Weft__ShowPimForwarders__Forwarder *row = result->forwarders[i];

		print_vrf_heading(
			out, &vrf, row->vrf, "Bidir-PIM Designated Forwarder Information",
			"RP Address      Interface            DF State DF Address      DF Metric\n");
		text_printf(out, "%-15s %-20s %-8s %-15s [%u/%u]\n", row->rendezvous_point,
			    row->interface, row->state, *row->winner ? row->winner : "-",
			    row->preference, row->metric);
	}
}
