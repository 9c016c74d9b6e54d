/*
 * fwdd/show/neighbors.c - show ip arp, and show ipv6 neighbor.
 */
#include "fwdd/show/show.h"

#include "fwdd/state/neighbors.h"

static int compare_neighbors(const void *left, const void *right)
{
	const struct neighbor *const *one = left, *const *other = right;

	return ip_compare(&(*one)->path.address, &(*other)->path.address)
		       ?: path_compare(&(*one)->path, &(*other)->path);
}

static void add_neighbor(struct operation_run *run, Weft__ShowNeighbors *result,
			 const struct neighbor *neighbor)
{
	const struct forwarding *core = run->subject;
	struct arena *arena = run->arena;
	const struct port *port = port_on_device(&core->ports, neighbor->path.device);
	Weft__ShowNeighbors__Neighbor *row =
		message_new(arena, &weft__show_neighbors__neighbor__descriptor);

	row->address = arena_string(arena, ip_format(&neighbor->path.address).text);
	row->interface = arena_string(arena, port->name.text);
	row->next_hop = neighbor->users > 0;
	if (neighbor->has_mac)
		row->mac = arena_string(arena, mac_format(&neighbor->mac).text);
	MESSAGE_APPEND(arena, result, neighbors, row);
}

static const ProtobufCMessage *build_neighbors(struct operation_run *run, enum ip_family family)
{
	const struct forwarding *core = settled_core(run);
	Weft__ShowNeighbors *result = message_new(run->arena, &weft__show_neighbors__descriptor);
	VECTOR(const struct neighbor *) sorted = { 0 };

	HASH_FOR_EACH(struct neighbor, neighbor, &core->neighbors)
		if (neighbor->wanted && neighbor->path.address.family == family)
			VECTOR_APPEND(&sorted, neighbor);
	VECTOR_SORT(&sorted, compare_neighbors);
	VECTOR_FOR_EACH(neighbor, &sorted)
		add_neighbor(run, result, *neighbor);
	VECTOR_FREE(&sorted);
	return &result->base;
}

const ProtobufCMessage *build_ipv4_neighbors(struct operation_run *run)
{
	return build_neighbors(run, IP_V4);
}

const ProtobufCMessage *build_ipv6_neighbors(struct operation_run *run)
{
	return build_neighbors(run, IP_V6);
}

void print_neighbors(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowNeighbors *result = part;

	text_append(out, "Address                   MAC Address    Interface       Use\n"
			 "------------------------- -------------- --------------- --------\n");
	for (size_t i = 0; i < result->n_neighbors; i++) {
		const Weft__ShowNeighbors__Neighbor *row = result->neighbors[i];

		text_printf(out, "%-25s %-14s %-15s %s\n", row->address,
			    row->mac[0] ? row->mac : "INCOMPLETE", row->interface,
			    row->next_hop ? "next hop" : "host");
	}
}
