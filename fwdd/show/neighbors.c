/*
 * fwdd/show/neighbors.c - show ip arp, and show ipv6 neighbor.
 *
 * Linux's neighbours, on the default VRF's routed ports, come first. The bindings on links follow.
 */
#include "fwdd/show/endpoint_walk.h"

#include "fwdd/state/neighbors.h"

static int compare_neighbors(const void *left, const void *right)
{
	const struct neighbor *const *one = left, *const *other = right;

	return ip_compare(&(*one)->path.address, &(*other)->path.address)
		       ?: path_compare(&(*one)->path, &(*other)->path);
}

static Weft__ShowNeighbors__Neighbor *
add_row(struct operation_run *run, Weft__ShowNeighbors *result, const struct endpoint_view *view)
{
	struct arena *arena = run->arena;
	const struct link *link = view->link;
	Weft__ShowNeighbors__Neighbor *row =
		message_new(arena, &weft__show_neighbors__neighbor__descriptor);

	row->address = arena_string(arena, ip_format(&view->address).text);
	row->interface = arena_string(arena, link ? link->name.text : view->place.text);
	row->vrf = arena_string(arena, link ? vrf_label(link->vrf) : "default");
	row->port = arena_string(arena, view->place.text);
	row->static_ = view->is_static;
	row->learnt = link && !view->is_static;
	row->age_seconds = view->age_seconds;
	if (mac_is_unicast(&view->mac))
		row->mac = arena_string(arena, mac_format(&view->mac).text);
	MESSAGE_APPEND(arena, result, neighbors, row);
	return row;
}

static void add_linux_neighbors(struct operation_run *run, const struct endpoint_filter *filter,
				Weft__ShowNeighbors *result)
{
	const struct forwarding *core = settled_core(run);
	VECTOR(const struct neighbor *) sorted = { 0 };

	HASH_FOR_EACH(struct neighbor, neighbor, &core->neighbors)
		if (neighbor->wanted)
			VECTOR_APPEND(&sorted, neighbor);
	VECTOR_SORT(&sorted, compare_neighbors);
	VECTOR_FOR_EACH(each, &sorted) {
		const struct neighbor *neighbor = *each;
		struct endpoint_view view = {
			.address = neighbor->path.address,
			.place = port_on_device(&core->ports, neighbor->path.device)->name,
		};

		if (neighbor->has_mac)
			view.mac = neighbor->mac;
		if (endpoint_passes(filter, &view))
			add_row(run, result, &view)->next_hop = neighbor->users > 0;
	}
	VECTOR_FREE(&sorted);
}

static void add_binding(struct operation_run *run, const struct endpoint_view *view, void *result)
{
	if (view->link && view->vtep.family == IP_NONE && !view->held_back)
		add_row(run, result, view);
}

/* Unless something else narrows it down, it is about the default VRF. */
struct endpoint_filter neighbor_filter_of(const struct operation_run *run, enum ip_family family)
{
	struct endpoint_filter filter = endpoint_filter_of(run);

	filter.family = family;
	if (!operation_argument(run, "vrf") && !filter.interface && !filter.vlan)
		filter.vrf = "default";
	return filter;
}

static const ProtobufCMessage *build_neighbors(struct operation_run *run, enum ip_family family)
{
	Weft__ShowNeighbors *result = message_new(run->arena, &weft__show_neighbors__descriptor);
	struct endpoint_filter filter = neighbor_filter_of(run, family);
	const struct endpoint_position *position = run->state;

	if (position->domain == 0)
		add_linux_neighbors(run, &filter, result);
	filter.without_claims = true;
	endpoint_walk(run, &filter, add_binding, result);
	return run->error.length ? NULL : &result->base;
}

const ProtobufCMessage *build_ipv4_neighbors(struct operation_run *run)
{
	return build_neighbors(run, IP_V4);
}

const ProtobufCMessage *build_ipv6_neighbors(struct operation_run *run)
{
	return build_neighbors(run, IP_V6);
}

static const char *use_of(const Weft__ShowNeighbors__Neighbor *row)
{
	if (row->static_)
		return "static";
	return row->next_hop ? "next hop" : "host";
}

void print_ip_neighbors(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowNeighbors *result = part;

	if (!previous)
		text_append(
			out,
			"Address                   Age      MAC Address    Interface       Use\n"
			"------------------------- -------- -------------- --------------- ---\n");
	for (size_t i = 0; i < result->n_neighbors; i++) {
		const Weft__ShowNeighbors__Neighbor *row = result->neighbors[i];

		text_printf(out, "%-25s %-8s %-14s %-15s %s\n", row->address,
			    row->learnt ? uptime_format(row->age_seconds).text : "-",
			    row->mac[0] ? row->mac : "INCOMPLETE", row->interface, use_of(row));
	}
}
