/*
 * coopd/session.h - messages to and from one peer, and whether it is alive.
 *
 * A session is only ever freed from its timer or by a change of role, so any code may end one
 * with coop_closed() and carry on.
 */
#pragma once

#include "coopd/claim.h"
#include "coopd/coop.h"
#include "lib/hash.h"
#include "lib/vector.h"

#define COOP_VERSION	   1
#define COOP_DEAD_INTERVAL SECONDS(9)
#define COOP_REASON_SIZE   96
#define COOP_FRAME_LIMIT   (8U << 20)

/* On an oracle: the shards to fetch from this peer. */
struct coop_fetch {
	bool wanted[COOP_SHARDS];
	unsigned int turn;
	unsigned int outstanding;
	bool compared;	/* A digest has come. */
	bool caught_up; /* What the first one showed to differ has been fetched. */
};

struct coop_session {
	struct hash_node node;
	struct ip_address address;
	struct coop *coop;
	bool with_oracle;
	void *socket;
	struct evbuffer *input;
	struct evbuffer *output;
	struct timer keepalive;
	struct timer end;
	char reason[COOP_REASON_SIZE]; /* Empty until it has been told to end. */
	microseconds established_at;   /* When the peer's first status came. */

	/* What an oracle last said. */
	bool in_sync;
	VECTOR(struct ip_address) reached;
	VECTOR(struct ip_address) vteps;
	bool has_listed_vteps;

	struct coop_fetch fetch;
};

/* Declares session. Only those that are up. */
#define SESSIONS_FOR_EACH(session, coop)                               \
	HASH_FOR_EACH(struct coop_session, session, &(coop)->sessions) \
		if (coop_session_is_up(session))

void coop_session_dial(struct coop *coop, const struct ip_address *oracle);
void coop_session_free(struct coop_session *session);
bool coop_session_is_up(const struct coop_session *session);
/* NULL unless it is up. */
struct coop_session *coop_session_with(const struct coop *coop, const struct ip_address *peer);
bool coop_session_reaches(const struct coop_session *session, const struct ip_address *oracle);

/* Wrap a member of CoopMessage. */
#define COOP_MESSAGE(KIND, ...)                                                          \
	(&(Weft__CoopMessage){ PROTOBUF_C_MESSAGE_INIT(&weft__coop_message__descriptor), \
			       WEFT__COOP_MESSAGE__KIND_##KIND,                          \
			       { __VA_ARGS__ } })

void coop_session_send(struct coop_session *session, const Weft__CoopMessage *message);
/* For what a digest would mend: it is dropped if the peer is behind with its reading. */
void coop_session_offer(struct coop_session *session, const Weft__CoopMessage *message);
void coop_sessions_send_status(struct coop *coop);
