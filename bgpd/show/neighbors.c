/*
 * bgpd/show/neighbors.c - the summary of a family, and its neighbours in full.
 */
#include <inttypes.h>

#include "bgpd/session/admission.h"
#include "bgpd/show/show.h"

#define NAME_WIDTH 15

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

static void list_capabilities(struct arena *arena, const struct neighbor *neighbor,
			      enum family_index family, neighbor_row *row)
{
	const struct bgp_open *open = &neighbor->session->open;
	const struct peering *peering = &neighbor->peerings[family];
	uint32_t code = neighbor->bgp->tables[family].family->codec->family;
	const struct {
		bool in_use;
		const char *name;
	} capabilities[] = {
		{ open->four_byte_as, "four-byte-as" },
		{ open->route_refresh, "route-refresh" },
		{ open->enhanced_refresh, "enhanced-refresh" },
		{ open->extended_messages, "extended-messages" },
		{ family == FAMILY_IPV4 && open->extended_next_hop &&
			  neighbor->address.family == IP_V6,
		  "extended-next-hop" },
		{ open->marks_end_of_rib && neighbor->settings.session.restart_seconds > 0,
		  "graceful-restart" },
		{ bgp_open_offers(open, code, OFFER_RESTART) &&
			  neighbor->settings.session.helps_restart,
		  "restart-helper" },
		{ peering->feed.sends_paths, "add-path-send" },
		{ peering->receives_paths, "add-path-receive" },
		{ peering->feed.wanted != NULL, "rt-filter" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(capabilities); i++)
		if (capabilities[i].in_use)
			MESSAGE_APPEND(arena, row, capabilities,
				       arena_string(arena, capabilities[i].name));
}

static void describe_guards(const struct neighbor *neighbor, enum family_index family,
			    neighbor_row *row)
{
	const struct session_settings *settings = &neighbor->settings.session;

	row->password = settings->protection.key.size > 0;
	if (settings->protection.least_ttl > 0)
		row->ttl_security_hops = UINT8_MAX + 1 - settings->protection.least_ttl;
	else if (neighbor_is_external(neighbor))
		row->multihop = settings->protection.ttl;
	row->bfd = settings->bfd != BFD_OFF;
	row->prefix_limit = settings->limits[family].most;
	row->prefix_limit_exceeded = neighbor->over_limit;
	row->graceful_shutdown = neighbor->settings.families[family].routing.outbound.drains;
}

static void describe_session(struct arena *arena, const struct neighbor *neighbor,
			     enum family_index family, neighbor_row *row)
{
	const struct bgp_connection *session = neighbor->session;
	const struct peering *peering = &neighbor->peerings[family];

	list_capabilities(arena, neighbor, family, row);
	row->local_address = show_address(arena, session->local_address);
	row->remote_address = show_address(arena, neighbor->address);
	row->router_id = show_address(arena, ip_from_number(session->open.router_id));
	row->hold_seconds = session->hold_time / SECONDS(1);
	row->keepalive_seconds = session->keepalive_time / SECONDS(1);
	if (!peering->table)
		return;
	row->capable = true;
	row->end_of_rib_received = peering->complete;
	row->table_version = peering->feed.version;
	row->output_queue = peering->table->rib.journal.count - peering->feed.reader.position;
	row->target_memberships =
		peering->feed.wanted ? peering->feed.wanted->memberships.count : 0;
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
	const struct bgp_source *stale = neighbor->stale[family].source;
	microseconds now = clock_now(neighbor->bgp->clock);

	row->address = arena_string(arena, neighbor_name(neighbor).text);
	if (neighbor->range)
		row->range = arena_string(arena, prefix_format(&neighbor->range->prefix).text);
	row->vrf = show_vrf_name(arena, neighbor->bgp);
	row->description = arena_string(arena, neighbor->description);
	row->remote_as = neighbor->settings.remote_as;
	row->state = arena_string(arena, state_names[neighbor_state(neighbor)].name);
	row->shutdown = neighbor->settings.shutdown;
	row->state_seconds = (now - neighbor->changed_at) / SECONDS(1);
	row->reflector_client = neighbor->settings.families[family].reflector_client;
	row->messages_received = neighbor->messages_received;
	row->messages_sent = neighbor->messages_sent;
	row->sessions_established = neighbor->sessions_established;
	row->last_reset = arena_string(arena, neighbor->last_reset);
	if (neighbor->last_reset[0] != '\0')
		row->last_reset_seconds = (now - neighbor->reset_at) / SECONDS(1);
	row->prefixes_received = neighbor_path_count(neighbor, family);
	row->stale_paths = stale ? stale->path_count : 0;
	describe_guards(neighbor, family, row);
	row->last_error = arena_string(arena, obstacle ? obstacle : neighbor->last_error);
	if (neighbor->session)
		describe_session(arena, neighbor, family, row);
	describe_rejections(arena, neighbor, row);
	return row;
}

static int compare_neighbors(const void *left, const void *right)
{
	const struct neighbor_key *keys[] = { &(*(const struct neighbor *const *)left)->key,
					      &(*(const struct neighbor *const *)right)->key };
	int order = ip_compare(&keys[0]->address, &keys[1]->address);

	return order != 0 ? order : strverscmp(keys[0]->interface.text, keys[1]->interface.text);
}

/* One with no family at all is listed under each, since it would be seen nowhere else. */
static bool belongs_to(const struct neighbor *neighbor, enum family_index family)
{
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		if (neighbor->settings.families[i].enabled)
			return neighbor->settings.families[family].enabled;
	return true;
}

static void describe_table(const struct rib *rib, Weft__ShowBgpNeighbors *result)
{
	const struct journal *journal = &rib->journal;

	result->table_version = rib->version;
	result->networks = rib->destinations.count;
	result->paths = rib->path_count;
	result->table_bytes = rib->slab.bytes +
			      sizeof(struct index_slot) * rib->destinations.capacity +
			      sizeof(uint64_t) * journal->count * (1 + journal->columns.count);
	result->attribute_sets = rib->attributes.sets.count;
	result->attribute_bytes = rib->attributes.bytes;
	result->as_paths = rib->attributes.as_paths.count;
	result->as_path_bytes = rib->attributes.as_paths.bytes;
	result->community_lists = rib->attributes.communities.count;
	result->community_bytes = rib->attributes.communities.bytes;
	result->cluster_lists = rib->attributes.cluster_lists.count;
	result->cluster_list_bytes = rib->attributes.cluster_lists.bytes;
}

static const ProtobufCMessage *show_neighbors(struct operation_run *run, enum family_index family)
{
	const struct bgp *bgp = run->subject;
	const struct bgp_table *table = &bgp->tables[family];
	const char *only = operation_argument(run, "neighbor");
	Weft__ShowBgpNeighbors *result =
		message_new(run->arena, &weft__show_bgp_neighbors__descriptor);
	VECTOR(const struct neighbor *) neighbors = { 0 };

	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors)
		if (only ? strcmp(only, neighbor_name(neighbor).text) == 0
			 : belongs_to(neighbor, family))
			VECTOR_APPEND(&neighbors, neighbor);
	if (only && neighbors.count == 0)
		return operation_fail(run, "%s is not a BGP neighbor", only);
	VECTOR_SORT(&neighbors, compare_neighbors);
	VECTOR_FOR_EACH(neighbor, &neighbors)
		MESSAGE_APPEND(run->arena, result, neighbors,
			       describe(run->arena, *neighbor, family));
	VECTOR_FREE(&neighbors);

	result->vrf = show_vrf_name(run->arena, bgp);
	result->family = arena_string(run->arena, table->family->name);
	result->router_id = show_address(run->arena, ip_from_number(bgp->identity.router_id));
	result->local_as = bgp->identity.as_number;
	result->converged = bgp->converged;
	result->next_hops = bgp->next_hops.entries.count;
	result->refused_connections = bgp->refused_connections;
	describe_table(&table->rib, result);
	return &result->base;
}

const ProtobufCMessage *show_evpn_neighbors(struct operation_run *run)
{
	return show_neighbors(run, FAMILY_EVPN);
}

const ProtobufCMessage *show_ipv4_neighbors(struct operation_run *run)
{
	return show_neighbors(run, FAMILY_IPV4);
}

const ProtobufCMessage *show_ipv6_neighbors(struct operation_run *run)
{
	return show_neighbors(run, FAMILY_IPV6);
}

const ProtobufCMessage *show_mvpn_neighbors(struct operation_run *run)
{
	return show_neighbors(run, show_mvpn_family(run));
}

const char *printed_state(const neighbor_row *row)
{
	if (row->shutdown)
		return "Shut (Admin)";
	if (row->prefix_limit_exceeded)
		return "Shut (PfxCt)";
	for (size_t i = 0; i < STATE_COUNT; i++)
		if (strcmp(row->state, state_names[i].name) == 0)
			return state_names[i].printed;
	return row->state;
}

static void print_summary_row(struct text *out, const neighbor_row *row)
{
	text_printf(out, "%-*s", NAME_WIDTH, row->address);
	if (strlen(row->address) > NAME_WIDTH)
		text_printf(out, "\n%*s", NAME_WIDTH, "");
	text_printf(out, " 4 %5u %7" PRIu64 " %7" PRIu64 " %8" PRIu64 "    0 %4" PRIu64 " %8s ",
		    row->remote_as, row->messages_received, row->messages_sent, row->table_version,
		    row->output_queue, uptime_format(row->state_seconds).text);
	if (row->capable)
		text_printf(out, "%" PRIu64 "\n", row->prefixes_received);
	else if (strcmp(row->state, state_names[STATE_ESTABLISHED].name) == 0)
		text_append(out, "0 (No Cap)\n");
	else
		text_printf(out, "%s\n", printed_state(row));
}

static void print_tally(struct text *out, const char *name, uint64_t count, uint64_t bytes,
			const char *end)
{
	text_printf(out, "BGP %s entries [%" PRIu64 "/%" PRIu64 "]%s", name, count, bytes, end);
}

void print_summary(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowBgpNeighbors *result = part;
	size_t capable = 0;

	for (size_t i = 0; i < result->n_neighbors; i++)
		capable += result->neighbors[i]->capable;
	text_printf(out, "%sBGP summary information for VRF %s, address family %s\n",
		    previous ? "\n" : "", result->vrf, result->family);
	text_printf(out, "BGP router identifier %s, local AS number %u\n", result->router_id,
		    result->local_as);
	text_printf(out,
		    "BGP table version is %" PRIu64 ", %s config peers %zu, capable peers %zu\n",
		    result->table_version, result->family, result->n_neighbors, capable);
	text_printf(out,
		    "%" PRIu64 " network entries and %" PRIu64 " paths using %" PRIu64
		    " bytes of memory\n",
		    result->networks, result->paths, result->table_bytes);
	print_tally(out, "attribute", result->attribute_sets, result->attribute_bytes, ", ");
	print_tally(out, "AS path", result->as_paths, result->as_path_bytes, "\n");
	print_tally(out, "community", result->community_lists, result->community_bytes, ", ");
	print_tally(out, "clusterlist", result->cluster_lists, result->cluster_list_bytes, "\n\n");
	text_append(out, "Neighbor        V    AS MsgRcvd MsgSent   TblVer  InQ OutQ Up/Down  "
			 "State/PfxRcd\n");
	for (size_t i = 0; i < result->n_neighbors; i++)
		print_summary_row(out, result->neighbors[i]);
}
