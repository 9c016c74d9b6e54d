/*
 * bgpd/show/neighbors.c - the summary of a family, and its neighbours in full.
 */
#include <inttypes.h>

#include "bgpd/neighbor.h"
#include "bgpd/show/show.h"

typedef Weft__ShowBgpNeighbors__Neighbor neighbor_row;

static const struct {
	const char *name;
	const char *printed;
} state_names[STATE_COUNT] = {
	[STATE_IDLE] = { "idle", "Idle" },
	[STATE_ACTIVE] = { "active", "Active" },
	[STATE_CONNECT] = { "connect", "Connect" },
	[STATE_OPEN_SENT] = { "open-sent", "OpenSent" },
	[STATE_OPEN_CONFIRM] = { "open-confirm", "OpenConfirm" },
	[STATE_ESTABLISHED] = { "established", "Established" },
};

static void describe_session(struct arena *arena, const struct bgp_connection *session,
			     const struct peering *peering, neighbor_row *row)
{
	row->router_id = show_address(arena, ip_from_number(session->open.router_id));
	row->hold_seconds = session->hold_time / SECONDS(1);
	row->keepalive_seconds = session->keepalive_time / SECONDS(1);
	if (!peering->table)
		return;
	row->capable = true;
	row->end_of_rib_received = peering->complete;
	row->table_version = peering->feed.version;
	row->output_queue = peering->table->rib.journal.count - peering->feed.reader.position;
	row->prefixes_received = peering->source->path_count;
	row->oversized_routes = peering->feed.oversized;
}

static void describe_rejections(struct arena *arena, const struct neighbor *neighbor,
				neighbor_row *row)
{
	for (size_t i = 0; i < REJECTION_COUNT; i++) {
		if (neighbor->rejected[i] == 0)
			continue;

		Weft__ShowBgpNeighbors__Count *count =
			message_new(arena, &weft__show_bgp_neighbors__count__descriptor);

		count->reason = arena_string(arena, rejection_name(i));
		count->count = neighbor->rejected[i];
		MESSAGE_APPEND(arena, row, rejected, count);
	}
}

static neighbor_row *describe(struct arena *arena, const struct neighbor *neighbor,
			      enum family_index family)
{
	neighbor_row *row = message_new(arena, &weft__show_bgp_neighbors__neighbor__descriptor);
	const char *obstacle = neighbor_obstacle(neighbor);

	row->address = show_address(arena, neighbor->address);
	row->description = arena_string(arena, neighbor->description);
	row->remote_as = neighbor->settings.remote_as;
	row->state = arena_string(arena, state_names[neighbor_state(neighbor)].name);
	row->shutdown = neighbor->settings.shutdown;
	row->state_seconds = (clock_now(neighbor->bgp->clock) - neighbor->changed_at) / SECONDS(1);
	row->reflector_client = neighbor->settings.families[family].reflector_client;
	row->messages_received = neighbor->messages_received;
	row->messages_sent = neighbor->messages_sent;
	row->sessions_established = neighbor->sessions_established;
	row->last_reset = arena_string(arena, neighbor->last_reset);
	row->last_error = arena_string(arena, obstacle ? obstacle : neighbor->last_error);
	if (neighbor->session)
		describe_session(arena, neighbor->session, &neighbor->peerings[family], row);
	describe_rejections(arena, neighbor, row);
	return row;
}

static int compare_neighbors(const void *left, const void *right)
{
	return ip_compare(&(*(const struct neighbor *const *)left)->address,
			  &(*(const struct neighbor *const *)right)->address);
}

static void describe_table(const struct rib *rib, Weft__ShowBgpNeighbors *result)
{
	const struct journal *journal = &rib->journal;

	result->table_version = rib->version;
	result->networks = rib->destinations.count;
	result->paths = rib->path_count;
	/* Each destination also has about one hash bucket, and a row in each of the arrays. */
	result->table_bytes = rib->slab.bytes + sizeof(void *) * rib->destinations.count +
			      sizeof(uint64_t) * journal->count * (1 + journal->columns.count);
	result->attribute_sets = rib->attributes.sets.count;
	result->attribute_bytes = rib->attributes.bytes;
}

const ProtobufCMessage *show_neighbors(struct operation_run *run)
{
	const struct bgp *bgp = run->subject;
	const struct bgp_table *table = &bgp->tables[FAMILY_EVPN];
	const char *only = operation_argument(run, "address");
	Weft__ShowBgpNeighbors *result =
		message_new(run->arena, &weft__show_bgp_neighbors__descriptor);
	VECTOR(const struct neighbor *) neighbors = { 0 };

	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (!only || strcmp(only, ip_format(&neighbor->address).text) == 0)
			VECTOR_APPEND(&neighbors, neighbor);
	if (only && neighbors.count == 0)
		return operation_fail(run, "%s is not a BGP neighbor", only);
	VECTOR_SORT(&neighbors, compare_neighbors);
	VECTOR_FOR_EACH(neighbor, &neighbors)
		MESSAGE_APPEND(run->arena, result, neighbors,
			       describe(run->arena, *neighbor, FAMILY_EVPN));
	VECTOR_FREE(&neighbors);

	result->family = arena_string(run->arena, table->family->name);
	result->router_id = show_address(run->arena, ip_from_number(bgp->identity.router_id));
	result->local_as = bgp->identity.as_number;
	result->converged = bgp->converged;
	result->next_hops = bgp->next_hops.entries.count;
	result->refused_connections = bgp->refused_connections;
	describe_table(&table->rib, result);
	return &result->base;
}

static const char *printed_state(const neighbor_row *row)
{
	if (row->shutdown)
		return "Shut (Admin)";
	for (size_t i = 0; i < STATE_COUNT; i++)
		if (strcmp(row->state, state_names[i].name) == 0)
			return state_names[i].printed;
	return row->state;
}

static void print_summary_row(struct text *out, const neighbor_row *row)
{
	text_printf(out,
		    "%-15s 4 %5u %7" PRIu64 " %7" PRIu64 " %8" PRIu64 "    0 %4" PRIu64 " %8s ",
		    row->address, row->remote_as, row->messages_received, row->messages_sent,
		    row->table_version, row->output_queue, uptime_format(row->state_seconds).text);
	if (row->capable)
		text_printf(out, "%" PRIu64 "\n", row->prefixes_received);
	else if (strcmp(row->state, state_names[STATE_ESTABLISHED].name) == 0)
		text_append(out, "0 (No Cap)\n");
	else
		text_printf(out, "%s\n", printed_state(row));
}

void print_summary(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowBgpNeighbors *result = part;
	size_t capable = 0;

	for (size_t i = 0; i < result->n_neighbors; i++)
		capable += result->neighbors[i]->capable;
	text_printf(out, "BGP summary information for VRF default, address family %s\n",
		    result->family);
	text_printf(out, "BGP router identifier %s, local AS number %u\n", result->router_id,
		    result->local_as);
	text_printf(out,
		    "BGP table version is %" PRIu64 ", %s config peers %zu, capable peers %zu\n",
		    result->table_version, result->family, result->n_neighbors, capable);
	text_printf(out,
		    "%" PRIu64 " network entries and %" PRIu64 " paths using %" PRIu64
		    " bytes of memory\n",
		    result->networks, result->paths, result->table_bytes);
	/* Parsers expect these counts, but here all such things are part of an attribute set. */
	text_printf(out,
		    "BGP attribute entries [%" PRIu64 "/%" PRIu64 "], BGP AS path entries [0/0]\n"
		    "BGP community entries [0/0], BGP clusterlist entries [0/0]\n\n",
		    result->attribute_sets, result->attribute_bytes);
	text_append(out, "Neighbor        V    AS MsgRcvd MsgSent   TblVer  InQ OutQ Up/Down  "
			 "State/PfxRcd\n");
	for (size_t i = 0; i < result->n_neighbors; i++)
		print_summary_row(out, result->neighbors[i]);
}

static void print_if_any(struct text *out, const char *label, const char *words)
{
	if (words[0] == '\0')
		return;
	text_printf(out, "  %s: ", label);
	text_append_printable(out, words);
	text_append(out, "\n");
}

static void print_neighbor(struct text *out, const Weft__ShowBgpNeighbors *result,
			   const neighbor_row *row)
{
	bool is_up = row->router_id[0] != '\0';

	text_printf(out, "BGP neighbor is %s, remote AS %u, %s link\n", row->address,
		    row->remote_as, row->remote_as == result->local_as ? "ibgp" : "ebgp");
	print_if_any(out, "Description", row->description);
	text_printf(out, "  BGP version 4, remote router ID %s\n",
		    is_up ? row->router_id : "0.0.0.0");
	text_printf(out, "  BGP state = %s, %s for %s\n", printed_state(row), is_up ? "up" : "down",
		    uptime_format(row->state_seconds).text);
	print_if_any(out, "Not established", row->last_error);
	if (is_up)
		text_printf(out, "  Hold time is %u seconds, keepalive interval is %u seconds\n",
			    row->hold_seconds, row->keepalive_seconds);
	text_printf(out, "  Received %" PRIu64 " messages, sent %" PRIu64 " messages\n",
		    row->messages_received, row->messages_sent);
	text_printf(out, "  Connections established %" PRIu64 "\n", row->sessions_established);
	print_if_any(out, "Last reset", row->last_reset);
	text_printf(out, "  For address family: %s%s\n", result->family,
		    row->capable ? "" : " (not negotiated)");
	if (row->reflector_client)
		text_append(out, "    Route reflector client\n");
	text_printf(out, "    %" PRIu64 " accepted paths, End-of-RIB %s\n", row->prefixes_received,
		    row->end_of_rib_received ? "received" : "awaited");
	for (size_t i = 0; i < row->n_rejected; i++)
		text_printf(out, "    %" PRIu64 " rejected: %s\n", row->rejected[i]->count,
			    row->rejected[i]->reason);
	if (row->oversized_routes > 0)
		text_printf(out, "    %" PRIu64 " not sent: attributes too long\n",
			    row->oversized_routes);
}

void print_neighbors(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowBgpNeighbors *result = part;

	for (size_t i = 0; i < result->n_neighbors; i++) {
		text_append(out, i > 0 ? "\n" : "");
		print_neighbor(out, result, result->neighbors[i]);
	}
}
