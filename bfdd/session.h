/*
 * bfdd/session.h - one session's state machine and timers (RFC 5880, section 6.8).
 *
 * Always in the active role and in asynchronous mode, without the echo function. Every function
 * here leaves the session's record in the checkpoint up to date.
 */
#pragma once

#include <bsd/sys/tree.h>

#include "bfdd/bfd.h"
#include "bfdd/wire/packet.h"
#include "lib/interface.h"
#include "lib/vector.h"

struct bfd_session_key {
	struct interface_name interface; /* Empty for multihop. */
	struct ip_address peer;
	struct ip_address source; /* Only for multihop, and optional. */
};

/* In microseconds. */
struct bfd_intervals {
	uint32_t transmit;
	uint32_t receive;
};

struct bfd_settings {
	struct bfd_intervals intervals;
	uint32_t slow_transmit;
	uint8_t multiplier;
	struct bfd_key key;
};

/* A new sequence waits for a packet without Final, which cannot be a late answer to the last. */
enum bfd_poll { BFD_POLL_IDLE, BFD_POLL_SENT, BFD_POLL_ANSWERED };

/* What a session needs to carry on in another process. It holds no pointer. */
struct bfd_variables {
	enum bfd_state state;
	enum bfd_diagnostic diagnostic;
	Weft__BfdState__Status verdict;
	uint32_t discriminator;
	enum bfd_poll poll;
	struct bfd_intervals advertised;
	struct bfd_intervals in_force; /* While we poll, the safer of the old and the advertised. */
	uint32_t sequence;
	bool sequence_is_known;	 /* That of `heard`. */
	struct bfd_packet heard; /* The last that was accepted. */
	microseconds heard_at;
	microseconds changed_at;
};

struct bfd_session_counters {
	uint64_t sent;
	uint64_t received;
	uint64_t dropped;
	uint64_t failures;
	enum bfd_drop last_drop;
	enum bfd_diagnostic last_failure;
};

struct bfd_session {
	RB_ENTRY(bfd_session) link;
	struct bfd_session_key key;
	struct bfd *bfd;
	size_t slot;
	VECTOR(const char *) clients;

	struct bfd_settings settings;
	struct bfd_path path;
	const char *obstacle; /* Why there is no path, or NULL. */
	struct bfd_variables variables;
	/* Taken over from a killed run, and the neighbour has not been heard since. */
	bool resuming;

	struct timer transmission;
	microseconds sent_at;
	microseconds paced_at; /* The interval for which `transmission` was set. */
	struct timer detection;
	struct timer retirement;

	struct bfd_session_counters counters;
};

/* Each session is begun by one of these two, once it has its settings. */
void bfd_session_start(struct bfd_session *session);
void bfd_session_resume(struct bfd_session *session, const struct bfd_variables *variables,
			const struct bfd_path *path);

void bfd_session_configure(struct bfd_session *session, const struct bfd_settings *settings);
void bfd_session_set_path(struct bfd_session *session, const struct bfd_path *path);
void bfd_session_lose_path(struct bfd_session *session, const char *obstacle);
/* `bytes` are those that the packet was decoded from. */
enum bfd_drop bfd_session_receive(struct bfd_session *session, struct bfd_packet *packet,
				  struct cursor bytes);

/* No client wants the session. It is removed, at once or when the neighbour has been told. */
void bfd_session_retire(struct bfd_session *session);
/* A client wants it after all. Harmless if it is not retiring. */
void bfd_session_revive(struct bfd_session *session);
/* Tell the neighbour now, since there will be no later chance. */
void bfd_session_say_goodbye(struct bfd_session *session);

/* What its next periodic packet says. */
struct bfd_packet bfd_session_packet(const struct bfd_session *session);
/* Zero while the neighbour wants no periodic packets. */
microseconds bfd_session_transmit_interval(const struct bfd_session *session);
microseconds bfd_session_detection_time(const struct bfd_session *session);
