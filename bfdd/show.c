/*
 * bfdd/show.c - the results of `show bfd`, and `clear bfd statistics`.
 */
#include "bfdd/instance.h"
#include "bfdd/show_text.h"
#include "proto/show/bfd.pb-c.h"

/* A part must take far less time than the shortest interval between packets. */
#define SESSIONS_PER_PART 64

static Weft__ShowBfdNeighbors__End *describe_end(struct arena *arena,
						 const struct bfd_packet *packet)
{
	Weft__ShowBfdNeighbors__End *end =
		message_new(arena, &weft__show_bfd_neighbors__end__descriptor);

	end->state = (char *)bfd_state_name(packet->state);
	end->diagnostic = (char *)bfd_diagnostic_name(packet->diagnostic);
	end->discriminator = packet->my_discriminator;
	end->min_tx_us = packet->desired_transmit;
	end->min_rx_us = packet->required_receive;
	end->multiplier = packet->multiplier;
	end->polling = (packet->flags & BFD_POLL) != 0;
	return end;
}

static void describe_history(const struct bfd_session *session,
			     Weft__ShowBfdNeighbors__Session *row)
{
	const struct bfd_session_counters *counters = &session->counters;

	row->seconds_in_state =
		(clock_now(session->bfd->clock) - session->variables.changed_at) / SECONDS(1);
	row->sent = counters->sent;
	row->received = counters->received;
	row->dropped = counters->dropped;
	row->last_drop = (char *)bfd_drop_name(counters->last_drop);
	row->failures = counters->failures;
	row->last_failure = (char *)bfd_diagnostic_name(counters->last_failure);
}

static Weft__ShowBfdNeighbors__Session *describe(struct arena *arena,
						 const struct bfd_session *session)
{
	static char *const verdicts[] = {
		[WEFT__BFD_STATE__STATUS__UNKNOWN] = "unknown",
		[WEFT__BFD_STATE__STATUS__UP] = "up",
		[WEFT__BFD_STATE__STATUS__FAILED] = "failed",
	};
	Weft__ShowBfdNeighbors__Session *row =
		message_new(arena, &weft__show_bfd_neighbors__session__descriptor);
	struct bfd_packet ours = bfd_session_packet(session);

	row->address = arena_string(arena, ip_format(&session->key.peer).text);
	row->local_address = arena_string(arena, ip_format(&session->path.local).text);
	row->interface = arena_string(arena, session->key.interface.text);
	row->vrf = "default";
	row->multihop = !*row->interface;
	row->local = describe_end(arena, &ours);
	row->remote = describe_end(arena, &session->variables.heard);
	row->verdict = verdicts[session->variables.verdict];
	VECTOR_FOR_EACH(client, &session->clients)
		MESSAGE_APPEND(arena, row, clients, arena_string(arena, *client));
	row->obstacle = session->obstacle ? (char *)session->obstacle : "";
	row->authenticated = session->settings.key.in_use;
	row->transmit_interval_ms = bfd_session_transmit_interval(session) / MILLISECONDS(1);
	row->detection_time_ms = bfd_session_detection_time(session) / MILLISECONDS(1);
	row->holddown_ms = timer_remaining(&session->detection) / MILLISECONDS(1);
	describe_history(session, row);
	return row;
}

static bool is_selected(const struct operation_run *run, const struct bfd_session_key *key)
{
	const char *interface = operation_argument(run, "port");
	const char *address = operation_argument(run, "address");

	return !operation_argument(run, key->peer.family == IP_V4 ? "ipv6" : "ipv4") &&
	       (!interface || strcmp(interface, key->interface.text) == 0) &&
	       (!address || strcmp(address, ip_format(&key->peer).text) == 0);
}

static const ProtobufCMessage *build_neighbors(struct operation_run *run)
{
	struct bfd *bfd = run->subject;
	struct bfd_session_key *position = run->state;
	Weft__ShowBfdNeighbors *result =
		message_new(run->arena, &weft__show_bfd_neighbors__descriptor);
	struct bfd_session *session =
		RB_NFIND(bfd_sessions, &bfd->sessions, &(struct bfd_session){ .key = *position });

	for (; session && result->n_sessions < SESSIONS_PER_PART;
	     session = RB_NEXT(bfd_sessions, &bfd->sessions, session))
		if (is_selected(run, &session->key))
			MESSAGE_APPEND(run->arena, result, sessions, describe(run->arena, session));
	run->more = session != NULL;
	if (session)
		*position = session->key;
	return &result->base;
}

static const ProtobufCMessage *build_statistics(struct operation_run *run)
{
	struct bfd *bfd = run->subject;
	struct bfd_session *session;
	Weft__ShowBfdStatistics *result =
		message_new(run->arena, &weft__show_bfd_statistics__descriptor);

	RB_FOREACH(session, bfd_sessions, &bfd->sessions) {
		result->sessions++;
		result->sessions_up += session->variables.state == BFD_UP;
	}
	result->session_limit = BFD_SESSION_LIMIT;
	result->sent = bfd->counters.sent;
	result->received = bfd->counters.received;
	for (enum bfd_drop reason = BFD_ACCEPTED + 1; reason < BFD_DROP_COUNT; reason++) {
		Weft__ShowBfdStatistics__Drop *drop =
			message_new(run->arena, &weft__show_bfd_statistics__drop__descriptor);

		drop->reason = (char *)bfd_drop_name(reason);
		drop->packets = bfd->counters.drops[reason];
		MESSAGE_APPEND(run->arena, result, drops, drop);
	}
	return &result->base;
}

static const ProtobufCMessage *clear_statistics(struct operation_run *run)
{
	struct bfd *bfd = run->subject;
	struct bfd_session *session;

	bfd->counters = (struct bfd_counters){ 0 };
	RB_FOREACH(session, bfd_sessions, &bfd->sessions)
		session->counters = (struct bfd_session_counters){ 0 };
	return NULL;
}

const struct operation bfd_operations[] = {
	{ "show bfd neighbors", build_neighbors, bfd_print_neighbors,
	  .state_size = sizeof(struct bfd_session_key) },
	{ "show bfd neighbors details", build_neighbors, bfd_print_neighbor_details,
	  .state_size = sizeof(struct bfd_session_key) },
	{ "show bfd statistics", build_statistics, .print = bfd_print_statistics },
	{ "clear bfd statistics", .build = clear_statistics },
	{ 0 },
};
