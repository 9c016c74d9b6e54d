/*
 * bgpd/show/neighbors_text.c - each neighbour in full, as text.
 */
#include <inttypes.h>

#include "bgpd/show/show.h"

typedef Weft__ShowBgpNeighbors__Neighbor neighbor_row;

static void print_if_any(struct text *out, const char *label, const char *words)
{
	if (words[0] == '\0')
		return;
	text_printf(out, "  %s: ", label);
	text_append_printable(out, words);
	text_append(out, "\n");
}

static void print_guards(struct text *out, const neighbor_row *row)
{
	if (row->password)
		text_append(out, "  TCP MD5 authentication is enabled\n");
	if (row->ttl_security_hops > 0)
		text_printf(out, "  TTL security allows up to %u hops\n", row->ttl_security_hops);
	if (row->multihop > 1)
		text_printf(out, "  External BGP peer might be up to %u hops away\n",
			    row->multihop);
	if (row->bfd)
		text_append(out, "  BFD live-detection is configured\n");
	if (row->graceful_shutdown)
		text_append(out, "  Graceful shutdown is active\n");
}

static void print_session(struct text *out, const neighbor_row *row)
{
	text_printf(out, "  Local host: %s, foreign host: %s\n", row->local_address,
		    row->remote_address);
	text_printf(out, "  Hold time is %u seconds, keepalive interval is %u seconds\n",
		    row->hold_seconds, row->keepalive_seconds);
	text_append(out, "  Capabilities in use:");
	for (size_t i = 0; i < row->n_capabilities; i++)
		text_printf(out, " %s", row->capabilities[i]);
	text_append(out, row->n_capabilities > 0 ? "\n" : " none\n");
}

static void print_family(struct text *out, const char *family, const neighbor_row *row)
{
	text_printf(out, "  For address family: %s%s\n", family,
		    row->capable ? "" : " (not negotiated)");
	if (row->reflector_client)
		text_append(out, "    Route reflector client\n");
	text_printf(out, "    %" PRIu64 " accepted paths, End-of-RIB %s\n", row->prefixes_received,
		    row->end_of_rib_received ? "received" : "awaited");
	if (row->stale_paths > 0)
		text_printf(out, "    %" PRIu64 " stale paths, kept until they are sent again\n",
			    row->stale_paths);
	if (row->prefix_limit > 0)
		text_printf(out, "    Maximum prefixes allowed %u\n", row->prefix_limit);
	if (row->target_memberships > 0)
		text_printf(out, "    %" PRIu64 " route-target memberships\n",
			    row->target_memberships);
	for (size_t i = 0; i < row->n_rejected; i++)
		text_printf(out, "    %" PRIu64 " rejected: %s\n", row->rejected[i]->count,
			    row->rejected[i]->reason);
	if (row->oversized_routes > 0)
		text_printf(out, "    %" PRIu64 " not sent: attributes too long\n",
			    row->oversized_routes);
}

static void print_neighbor(struct text *out, const Weft__ShowBgpNeighbors *result,
			   const neighbor_row *row)
{
	bool is_up = row->router_id[0] != '\0';

	text_printf(out, "BGP neighbor is %s, remote AS %u, %s link\n", row->address,
		    row->remote_as, row->remote_as == result->local_as ? "ibgp" : "ebgp");
	print_if_any(out, "VRF", strcmp(row->vrf, "default") != 0 ? row->vrf : "");
	print_if_any(out, "Description", row->description);
	print_if_any(out, "Accepted from the range", row->range);
	text_printf(out, "  BGP version 4, remote router ID %s\n",
		    is_up ? row->router_id : "0.0.0.0");
	text_printf(out, "  BGP state = %s, %s for %s\n", printed_state(row), is_up ? "up" : "down",
		    uptime_format(row->state_seconds).text);
	print_if_any(out, "Not established", row->last_error);
	print_guards(out, row);
	if (is_up)
		print_session(out, row);
	text_printf(out, "  Received %" PRIu64 " messages, sent %" PRIu64 " messages\n",
		    row->messages_received, row->messages_sent);
	text_printf(out, "  Connections established %" PRIu64 "\n", row->sessions_established);
	print_if_any(out, "Last reset", row->last_reset);
	if (row->last_reset[0] != '\0')
		text_printf(out, "  Time since the last reset: %s\n",
			    uptime_format(row->last_reset_seconds).text);
	print_family(out, result->family, row);
}

void print_neighbors(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowBgpNeighbors *result = part;

	for (size_t i = 0; i < result->n_neighbors; i++) {
		text_append(out, i > 0 || previous ? "\n" : "");
		print_neighbor(out, result, result->neighbors[i]);
	}
}
