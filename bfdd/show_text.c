#include "bfdd/show_text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "lib/interface.h"
#include "proto/show/bfd.pb-c.h"

#define ROW_FORMAT "%-15s %-15s %-21s %-9s %-13s %-9s %-10s %-7s %s\n"

static void print_heading(struct text *out)
{
	text_printf(out, ROW_FORMAT, "OurAddr", "NeighAddr", "LD/RD", "RH/RS", "Holdown(mult)",
		    "State", "Int", "Vrf", "Type");
}

static void print_row(struct text *out, const Weft__ShowBfdNeighbors__Session *session)
{
	char discriminators[32], holddown[48];

	snprintf(discriminators, sizeof(discriminators), "%u/%u", session->local->discriminator,
		 session->remote->discriminator);
	if (session->remote->discriminator)
		snprintf(holddown, sizeof(holddown), "%" PRIu64 "(%u)", session->holddown_ms,
			 session->remote->multiplier);
	else
		snprintf(holddown, sizeof(holddown), "N/A(%u)", session->local->multiplier);
	text_printf(out, ROW_FORMAT, *session->local_address ? session->local_address : "-",
		    session->address, discriminators, session->remote->state, holddown,
		    session->local->state,
		    session->multihop ? "-" : interface_short_name(session->interface).text,
		    session->vrf, session->multihop ? "MH" : "SH");
}

void bfd_print_neighbors(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowBfdNeighbors *result = part;

	if (!previous)
		print_heading(out);
	for (size_t i = 0; i < result->n_sessions; i++)
		print_row(out, result->sessions[i]);
}

static void print_negotiation(struct text *out, const Weft__ShowBfdNeighbors__Session *session)
{
	const Weft__ShowBfdNeighbors__End *local = session->local, *remote = session->remote;

	text_printf(out, "Local Diag: %s, Poll bit: %d, Authentication: %s\n", local->diagnostic,
		    local->polling, session->authenticated ? "Keyed SHA1" : "None");
	text_printf(out, "MinTxInt: %u us, MinRxInt: %u us, Multiplier: %u\n", local->min_tx_us,
		    local->min_rx_us, local->multiplier);
	if (remote->discriminator) {
		text_printf(out, "Received Diag: %s, Received MinTxInt: %u us\n",
			    remote->diagnostic, remote->min_tx_us);
		text_printf(out, "Received MinRxInt: %u us, Received Multiplier: %u\n",
			    remote->min_rx_us, remote->multiplier);
	}
	text_printf(out,
		    "Holdown (hits): %" PRIu64 " ms (%" PRIu64 "), Hello (hits): %" PRIu64
		    " ms (%" PRIu64 ")\n",
		    session->detection_time_ms, session->failures, session->transmit_interval_ms,
		    session->sent);
}

static void print_details(struct text *out, const Weft__ShowBfdNeighbors__Session *session)
{
	text_printf(out, "\nSession state is %s and not using echo function\n",
		    session->local->state);
	if (*session->obstacle)
		text_printf(out, "Not sending: %s\n", session->obstacle);
	print_negotiation(out, session);
	text_printf(out, "Rx Count: %" PRIu64 ", Tx Count: %" PRIu64 ", Dropped: %" PRIu64,
		    session->received, session->sent, session->dropped);
	if (session->dropped > 0)
		text_printf(out, " (last: %s)", session->last_drop);
	text_append(out, "\nRegistered protocols:");
	for (size_t i = 0; i < session->n_clients; i++) {
		text_append(out, " ");
		text_append_printable(out, session->clients[i]);
	}
	text_printf(out, "\nReported to them as: %s\n", session->verdict);
	text_printf(out, "%s: %s\n", strcmp(session->local->state, "Up") ? "Downtime" : "Uptime",
		    uptime_format(session->seconds_in_state).text);
	if (session->failures > 0)
		text_printf(out, "Last failure: %s\n", session->last_failure);
}

void bfd_print_neighbor_details(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowBfdNeighbors *result = part;

	for (size_t i = 0; i < result->n_sessions; i++) {
		print_heading(out);
		print_row(out, result->sessions[i]);
		print_details(out, result->sessions[i]);
		text_append(out, "\n");
	}
}

void bfd_print_statistics(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowBfdStatistics *result = part;

	text_printf(out, "Sessions: %u, up: %u, limit: %u\n", result->sessions, result->sessions_up,
		    result->session_limit);
	text_printf(out, "Packets sent: %" PRIu64 ", accepted: %" PRIu64 "\n\n", result->sent,
		    result->received);
	text_printf(out, "%-26s %s\n", "Drop reason", "Packets");
	for (size_t i = 0; i < result->n_drops; i++)
		text_printf(out, "%-26s %" PRIu64 "\n", result->drops[i]->reason,
			    result->drops[i]->packets);
}
