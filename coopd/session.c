#include "coopd/session.h"

#include <arpa/inet.h>
#include <errno.h>
#include <event2/buffer.h>
#include <stdio.h>
#include <string.h>

#include "coopd/instance.h"
#include "lib/log.h"

#define KEEPALIVE_INTERVAL SECONDS(3)
#define LENGTH_SIZE	   4
#define SEND_SIZE	   (64U << 10)
/* Unsent bytes past which changes are left to the next digest, and past which the session ends. */
#define CONGESTION   (4U << 20)
#define UNSENT_LIMIT (64U << 20)
/* Twice as far ahead as the year 2100, and far from overflowing a count of microseconds. */
#define TIME_LIMIT_MS (UINT64_C(1) << 43)

bool coop_session_is_up(const struct coop_session *session)
{
	return session->established_at && !*session->reason;
}

struct coop_session *coop_session_with(const struct coop *coop, const struct ip_address *peer)
{
	struct coop_session *session = hash_find(&coop->sessions, peer);

	return session && coop_session_is_up(session) ? session : NULL;
}

bool coop_session_reaches(const struct coop_session *session, const struct ip_address *oracle)
{
	VECTOR_FOR_EACH(reached, &session->reached)
		if (ip_equal(reached, oracle))
			return true;
	return false;
}

void coop_writable(struct coop_session *session)
{
	size_t size, taken;

	do {
		size = MIN(evbuffer_get_length(session->output), SEND_SIZE);
		if (size == 0 || *session->reason)
			return;
		taken = session->coop->transport.send(session->socket,
						      evbuffer_pullup(session->output, size), size);
		evbuffer_drain(session->output, taken);
	} while (taken == size);
}

void coop_session_send(struct coop_session *session, const Weft__CoopMessage *message)
{
	size_t waiting = evbuffer_get_length(session->output);
	size_t size = weft__coop_message__get_packed_size(message);

	if (waiting + size > UNSENT_LIMIT) {
		coop_closed(session, "the peer does not read");
		return;
	}

	uint8_t *frame = xreallocarray(NULL, LENGTH_SIZE + size, 1);

	memcpy(frame, &(uint32_t){ htonl(size) }, LENGTH_SIZE);
	weft__coop_message__pack(message, frame + LENGTH_SIZE);
	evbuffer_add(session->output, frame, LENGTH_SIZE + size);
	free(frame);
	session->coop->counters[COOP_MESSAGES_SENT]++;
	if (waiting == 0)
		coop_writable(session);
}

void coop_session_offer(struct coop_session *session, const Weft__CoopMessage *message)
{
	if (evbuffer_get_length(session->output) > CONGESTION)
		session->coop->counters[COOP_DROP_CONGESTED]++;
	else
		coop_session_send(session, message);
}

static void send_status(struct timer *keepalive)
{
	struct coop_session *session = CONTAINER_OF(keepalive, struct coop_session, keepalive);
	struct coop *coop = session->coop;
	Weft__CoopStatus status = WEFT__COOP_STATUS__INIT;
	struct arena arena = { 0 };

	status.version = COOP_VERSION;
	status.time_ms = coop_fabric_ms(coop, clock_now(coop->clock));
	coop->role->describe(coop, &arena, &status);
	coop_session_send(session, COOP_MESSAGE(STATUS, .status = &status));
	arena_free(&arena);
	timer_start(keepalive, KEEPALIVE_INTERVAL);
}

void coop_sessions_send_status(struct coop *coop)
{
	SESSIONS_FOR_EACH(session, coop)
		send_status(&session->keepalive);
}

static bool receive_status(struct coop_session *session, const Weft__CoopStatus *status)
{
	struct coop *coop = session->coop;
	bool first = !session->established_at;

	if (status->version != COOP_VERSION) {
		coop_closed(session, "the peer speaks another version");
		return true;
	}
	if (status->time_ms > TIME_LIMIT_MS || status->n_reached > COOP_ORACLE_LIMIT)
		return false;
	coop->time_offset =
		MAX(coop->time_offset, MILLISECONDS(status->time_ms) - clock_now(coop->clock));
	session->in_sync = status->in_sync;
	session->reached.count = 0;
	for (size_t i = 0; i < status->n_reached; i++)
		VECTOR_APPEND(&session->reached, ip_from_field(status->reached[i]));
	if (first) {
		session->established_at = clock_now(coop->clock);
		log_info("session-up", "%s", ip_format(&session->address).text);
	}
	coop->role->heard(session, status, first);
	return true;
}

static bool dispatch(struct coop_session *session, const Weft__CoopMessage *message)
{
	session->coop->counters[COOP_MESSAGES_RECEIVED]++;
	if (message->kind_case == WEFT__COOP_MESSAGE__KIND_STATUS)
		return receive_status(session, message->status);
	if (!session->established_at)
		return false;
	if (message->kind_case != WEFT__COOP_MESSAGE__KIND__NOT_SET)
		return session->coop->role->receive(session, message);
	session->coop->counters[COOP_DROP_UNKNOWN_MESSAGE]++;
	return true;
}

static void refuse(struct coop_session *session, const char *reason)
{
	session->coop->counters[COOP_DROP_MALFORMED]++;
	coop_closed(session, reason);
}

/* False if no whole frame is waiting. */
static bool read_frame(struct coop_session *session, struct arena *arena)
{
	uint32_t size;

	if (evbuffer_copyout(session->input, &size, LENGTH_SIZE) < LENGTH_SIZE)
		return false;
	size = ntohl(size);
	if (size > COOP_FRAME_LIMIT) {
		refuse(session, "a message is too long");
		return false;
	}
	if (evbuffer_get_length(session->input) < LENGTH_SIZE + size)
		return false;

	const uint8_t *frame = evbuffer_pullup(session->input, LENGTH_SIZE + size);
	const Weft__CoopMessage *message =
		message_unpack(arena, &weft__coop_message__descriptor, frame + LENGTH_SIZE, size);

	if (!message || !dispatch(session, message))
		refuse(session, "a message is malformed or out of place");
	evbuffer_drain(session->input, LENGTH_SIZE + size);
	return true;
}

void coop_received(struct coop_session *session, const void *bytes, size_t size)
{
	struct arena arena = { 0 };

	if (*session->reason)
		return;
	timer_start(&session->end, COOP_DEAD_INTERVAL);
	evbuffer_add(session->input, bytes, size);
	while (!*session->reason && read_frame(session, &arena))
		arena_reset(&arena);
	arena_free(&arena);
}

void coop_connected(struct coop_session *session)
{
	send_status(&session->keepalive);
}

void coop_closed(struct coop_session *session, const char *reason)
{
	if (*session->reason)
		return;
	snprintf(session->reason, sizeof(session->reason), "%s", reason);
	timer_start(&session->end, 0);
}

void coop_session_free(struct coop_session *session)
{
	if (session->socket)
		session->coop->transport.close(session->socket);
	hash_remove(&session->coop->sessions, session);
	timer_stop(&session->keepalive);
	timer_stop(&session->end);
	evbuffer_free(session->input);
	evbuffer_free(session->output);
	VECTOR_FREE(&session->reached);
	VECTOR_FREE(&session->vteps);
	free(session);
}

static void end(struct timer *timer)
{
	struct coop_session *session = CONTAINER_OF(timer, struct coop_session, end);
	struct coop *coop = session->coop;
	struct coop_listed_oracle *oracle = coop_listed(coop, &session->address);
	bool was_up = session->established_at, with_oracle = session->with_oracle;

	coop_closed(session, "the peer is silent");
	if (oracle)
		memcpy(oracle->last_error, session->reason, COOP_REASON_SIZE);
	if (was_up)
		log_info("session-down", "%s: %s", ip_format(&session->address).text,
			 session->reason);
	coop_session_free(session);
	if (was_up) {
		coop->counters[COOP_SESSIONS_ENDED]++;
		coop->role->parted(coop, with_oracle);
	}
}

static struct coop_session *session_new(struct coop *coop, const struct ip_address *peer)
{
	struct coop_session *session = NEW(struct coop_session);

	session->address = *peer;
	session->coop = coop;
	session->with_oracle = coop_listed(coop, peer);
	session->input = must_allocate(evbuffer_new());
	session->output = must_allocate(evbuffer_new());
	timer_init(&session->keepalive, coop->clock, send_status);
	timer_init(&session->end, coop->clock, end);
	timer_start(&session->end, COOP_DEAD_INTERVAL);
	hash_insert(&coop->sessions, session);
	return session;
}

void coop_session_dial(struct coop *coop, const struct ip_address *oracle)
{
	struct coop_session *session = session_new(coop, oracle);

	session->socket = coop->transport.connect(coop->transport.context, session,
						  &coop->identity.address, oracle);
	if (!session->socket)
		coop_closed(session, strerror(errno));
}

struct coop_session *coop_accept(struct coop *coop, void *socket, const struct ip_address *remote)
{
	struct coop_session *session = hash_find(&coop->sessions, remote);

	if (!coop->oracle)
		return NULL;
	if (session) {
		coop_closed(session, "the peer called again");
		end(&session->end);
	}
	if (coop->sessions.count >= COOP_LEAF_LIMIT + COOP_ORACLE_LIMIT) {
		coop->counters[COOP_DROP_TOO_MANY_LEAVES]++;
		return NULL;
	}
	session = session_new(coop, remote);
	session->socket = socket;
	return session;
}

void coop_count_stranger(struct coop *coop)
{
	coop->counters[COOP_DROP_UNAUTHENTICATED]++;
}
