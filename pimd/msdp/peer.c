/*
 * pimd/msdp/peer.c - a session (RFC 3618, section 11). The lower address makes the call.
 */
#include "lib/log.h"
#include "pimd/msdp/speaker.h"

/* For fwdd to name the route to an RP. */
#define DEFERRAL       MILLISECONDS(100)
#define DEFERRED_LIMIT (1U << 20)

static const struct msdp_transport *transport_of(const struct msdp_peer *peer)
{
	return &peer->speaker->msdp->router->setup.host.msdp;
}

static void enter(struct msdp_peer *peer, enum peer_state state)
{
	if (state != peer->state)
		peer->since = clock_now(peer->retry.clock);
	peer->state = state;
}

static enum peer_state resting_state(const struct msdp_peer *peer)
{
	if (!peer->config || peer->config->shutdown)
		return PEER_SHUTDOWN;
	if (!peer->local.family)
		return PEER_INACTIVE;
	return ip_compare(&peer->local, &peer->address) < 0 ? PEER_CONNECTING : PEER_LISTENING;
}

static void hang_up(struct msdp_peer *peer)
{
	if (peer->socket)
		transport_of(peer)->close(peer->socket);
	peer->socket = NULL;
	text_free(&peer->input);
	text_free(&peer->deferred);
	timer_stop(&peer->keepalive);
	timer_stop(&peer->hold);
	timer_stop(&peer->deferral);
	timer_stop(&peer->retry);
}

/* Its sources stay until their time is up, so that a short break costs no stream. */
void msdp_peer_reset(struct msdp_peer *peer, const char *reason)
{
	if (peer->state == PEER_ESTABLISHED)
		log_info("msdp-down", "%s: %s", ip_format(&peer->address).text, reason);
	if (peer->socket) {
		free(peer->last_reset);
		peer->last_reset = xstrdup(reason);
	}
	hang_up(peer);
	enter(peer, resting_state(peer));
	if (peer->state == PEER_CONNECTING)
		timer_start(&peer->retry, SECONDS(peer->speaker->config->reconnect_seconds));
}

static void call(struct timer *timer)
{
	struct msdp_peer *peer = CONTAINER_OF(timer, struct msdp_peer, retry);
	const struct msdp_transport *transport = transport_of(peer);

	msdp_peer_reset(peer, "the call was not answered");
	peer->socket = transport->connect(transport->context, peer, peer->speaker->vrf.text,
					  &peer->local, &peer->address);
}

void msdp_peer_review(struct msdp_peer *peer)
{
	struct ip_address local =
		pim_port_address(peer->speaker->msdp->router, peer->config->connect_source, IP_V4);

	if (ip_equal(&local, &peer->local) &&
	    peer->config->shutdown == (peer->state == PEER_SHUTDOWN)) {
		if (peer->state == PEER_ESTABLISHED)
			timer_start_within(&peer->keepalive,
					   SECONDS(peer->config->keepalive_seconds));
		return;
	}
	peer->local = local;
	msdp_peer_reset(peer, peer->config->shutdown ? "it was shut down" : "our address changed");
	if (peer->state == PEER_CONNECTING)
		timer_start(&peer->retry, 0);
}

void msdp_peer_send(struct msdp_peer *peer, const struct writer *message)
{
	if (transport_of(peer)->send(peer->socket, cursor_over(message->start, message->length)))
		timer_start(&peer->keepalive, SECONDS(peer->config->keepalive_seconds));
	else
		msdp_peer_reset(peer, "it does not read");
}

static void send_keepalive(struct timer *timer)
{
	uint8_t bytes[3];
	struct writer out = writer_over(bytes, sizeof(bytes));

	msdp_write_keepalive(&out);
	msdp_peer_send(CONTAINER_OF(timer, struct msdp_peer, keepalive), &out);
}

static void hold_expired(struct timer *timer)
{
	msdp_peer_reset(CONTAINER_OF(timer, struct msdp_peer, hold), "its hold time ran out");
}

void msdp_connected(struct msdp_peer *peer)
{
	log_info("msdp-up", "%s", ip_format(&peer->address).text);
	enter(peer, PEER_ESTABLISHED);
	timer_stop(&peer->retry);
	timer_start(&peer->hold, SECONDS(peer->config->hold_seconds));
	send_keepalive(&peer->keepalive);
	announce_sources(peer, false);
}

void msdp_closed(struct msdp_peer *peer, const char *reason)
{
	msdp_peer_reset(peer, reason);
}

static void hear_deferred(struct timer *timer)
{
	struct msdp_peer *peer = CONTAINER_OF(timer, struct msdp_peer, deferral);
	struct cursor stream = cursor_over(peer->deferred.bytes, peer->deferred.length);

	for (struct msdp_announcement announcement;
	     msdp_read(&stream, &announcement) == MSDP_ANNOUNCEMENT;)
		sources_hear(peer, announcement, false);
	text_free(&peer->deferred);
}

/* False if the stream is not MSDP's. */
static bool read_messages(struct msdp_peer *peer, struct cursor *stream)
{
	for (;;) {
		struct msdp_announcement announcement;
		const uint8_t *start = stream->at;
		enum msdp_reading reading = msdp_read(stream, &announcement);

		if (reading == MSDP_INCOMPLETE || reading == MSDP_MALFORMED)
			return reading == MSDP_INCOMPLETE;
		timer_start(&peer->hold, SECONDS(peer->config->hold_seconds));
		if (reading != MSDP_ANNOUNCEMENT)
			continue;
		peer->received++;
		if (sources_hear(peer, announcement, peer->deferred.length < DEFERRED_LIMIT))
			continue;
		text_append_bytes(&peer->deferred, start, stream->at - start);
		timer_start_within(&peer->deferral, DEFERRAL);
	}
}

void msdp_received(struct msdp_peer *peer, struct cursor bytes)
{
	text_append_bytes(&peer->input, bytes.at, bytes.left);
	struct cursor stream = cursor_over(peer->input.bytes, peer->input.length);

	if (!read_messages(peer, &stream)) {
		msdp_peer_reset(peer, "it sent a malformed message");
		return;
	}
	memmove(peer->input.bytes, stream.at, stream.left);
	text_truncate(&peer->input, stream.left);
}

struct msdp_peer *msdp_peer_new(struct msdp_speaker *speaker, const struct ip_address *address)
{
	struct msdp_peer *peer = NEW(struct msdp_peer);
	struct clock *clock = speaker->msdp->router->setup.clock;

	peer->speaker = speaker;
	peer->address = *address;
	peer->since = clock_now(clock);
	timer_init(&peer->retry, clock, call);
	timer_init(&peer->keepalive, clock, send_keepalive);
	timer_init(&peer->hold, clock, hold_expired);
	timer_init(&peer->deferral, clock, hear_deferred);
	TAILQ_INSERT_TAIL(&speaker->peers, peer, link);
	return peer;
}

void msdp_peer_free(struct msdp_peer *peer)
{
	hang_up(peer);
	sources_forget(peer->speaker, peer);
	TAILQ_REMOVE(&peer->speaker->peers, peer, link);
	free(peer->last_reset);
	free(peer);
}
