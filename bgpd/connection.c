/*
 * bgpd/connection.c - the state machine of one connection.
 */
#include "bgpd/connection.h"

#include <errno.h>

#include "bgpd/neighbor.h"
#include "bgpd/receive.h"
#include "bgpd/session/prefix_limit.h"
#include "bgpd/session/refresh.h"

/* How long to wait for an OPEN. */
#define OPENING_HOLD_TIME SECONDS(240)
/* How long a neighbour may read nothing at all (RFC 9687). */
#define SEND_HOLD_TIME SECONDS(480)

static void send_keepalive(struct bgp_connection *connection)
{
	uint8_t bytes[BGP_HEADER_SIZE];
	struct writer message = writer_over(bytes, sizeof(bytes));

	/* What is waiting to be sent will serve as well. */
	if (connection->stream.blocked)
		return;
	bgp_keepalive_encode(&message);
	stream_send(&connection->stream, &message);
}

static void schedule_keepalive(struct bgp_connection *connection)
{
	struct random *random = &connection->neighbor->bgp->random;

	if (connection->hold_time > 0)
		timer_start(&connection->keepalive,
			    random_jitter(random, connection->keepalive_time));
}

static void keepalive_due(struct timer *timer)
{
	struct bgp_connection *connection = CONTAINER_OF(timer, struct bgp_connection, keepalive);
	microseconds now = clock_now(timer->clock);

	if (!connection->stream.blocked || connection->blocked_since == 0) {
		connection->blocked_since = connection->stream.blocked ? now : 0;
	} else if (now - connection->blocked_since >=
		   MAX(SEND_HOLD_TIME, 2 * connection->hold_time)) {
		connection_fail(connection, BGP_ERROR(BGP_ERROR_SEND_HOLD_EXPIRED));
		return;
	}
	send_keepalive(connection);
	stream_trim(&connection->stream);
	schedule_keepalive(connection);
}

static void restart_hold(struct bgp_connection *connection)
{
	if (connection->hold_time > 0)
		timer_start(&connection->hold, connection->hold_time);
	else
		timer_stop(&connection->hold);
}

static void hold_expired(struct timer *timer)
{
	connection_fail(CONTAINER_OF(timer, struct bgp_connection, hold),
			BGP_ERROR(BGP_ERROR_HOLD_EXPIRED));
}

static struct bgp_connection *connection_new(struct neighbor *neighbor, enum direction direction)
{
	struct bgp_connection *connection = NEW(struct bgp_connection);

	connection->neighbor = neighbor;
	connection->direction = direction;
	connection->state = STATE_CONNECT;
	connection->stream.transport = &neighbor->bgp->transport;
	connection->stream.messages_sent = &neighbor->messages_sent;
	timer_init(&connection->hold, neighbor->bgp->clock, hold_expired);
	timer_init(&connection->keepalive, neighbor->bgp->clock, keepalive_due);
	neighbor->connections[direction] = connection;
	return connection;
}

void connection_drop(struct bgp_connection *connection, const char *reason)
{
	connection->neighbor->connections[connection->direction] = NULL;
	neighbor_lost_connection(connection->neighbor, connection, reason);
	timer_stop(&connection->hold);
	timer_stop(&connection->keepalive);
	if (connection->stream.socket)
		stream_close(&connection->stream);
	free(connection);
}

static void drop_for_error(struct bgp_connection *connection, const char *verb,
			   struct bgp_error error)
{
	bool is_collision = error.code == BGP_CEASE_COLLISION;
	struct cursor remark = bgp_error_remark(error);
	struct text reason = { 0 };

	text_printf(&reason, "%s notification %u/%u: %s", verb, error.code >> 8, error.code & 0xff,
		    bgp_error_name(error.code));
	if (remark.left > 0) {
		char words[UINT8_MAX + 1] = "";

		memcpy(words, remark.at, remark.left);
		text_append(&reason, ": ");
		text_append_printable(&reason, words);
	}
	/* Two calls that crossed say nothing about the routes that are being kept. */
	connection->interrupted = is_collision;
	connection_drop(connection, is_collision && connection->state != STATE_ESTABLISHED
					    ? NULL
					    : text_string(&reason));
	text_free(&reason);
}

void connection_fail(struct bgp_connection *connection, struct bgp_error error)
{
	uint8_t bytes[BGP_MESSAGE_LIMIT];
	struct writer message = writer_over(bytes, sizeof(bytes));

	if (connection->state == STATE_CONNECT) {
		connection_drop(connection, NULL);
		return;
	}
	bgp_notification_encode(&message, error);
	stream_send(&connection->stream, &message);
	drop_for_error(connection, "sent", error);
}

void connection_dial(struct neighbor *neighbor)
{
	const struct bgp_transport *transport = &neighbor->bgp->transport;
	struct bgp_connection *connection = connection_new(neighbor, OUTGOING);
	struct bgp_endpoint destination = { neighbor->address, neighbor->link.ifindex };

	connection->stream.socket =
		transport->connect(transport->context, connection, &neighbor->settings.source,
				   &destination, &neighbor->settings.session.protection);
	if (!connection->stream.socket)
		connection_drop(connection, strerror(errno));
}

void bgp_connected(struct bgp_connection *connection, const struct ip_address *local)
{
	struct bgp_open open = neighbor_offer(connection->neighbor);
	uint8_t bytes[BGP_MESSAGE_LIMIT];
	struct writer message = writer_over(bytes, sizeof(bytes));

	bgp_open_encode(&message, &open);
	stream_send(&connection->stream, &message);
	connection->local_address = *local;
	connection->state = STATE_OPEN_SENT;
	connection->hold_time = OPENING_HOLD_TIME;
	restart_hold(connection);
}

/*
 * A neighbour that calls again may have lost its end of the session. If so, a KEEPALIVE draws a
 * reset from its TCP, and its next call succeeds without waiting for our hold timer.
 */
static void probe(struct bgp_connection *established)
{
	send_keepalive(established);
}

struct bgp_connection *connection_answer(struct neighbor *neighbor, void *socket)
{
	struct bgp_connection *earlier = neighbor->connections[INCOMING];

	if (earlier && earlier->state == STATE_ESTABLISHED) {
		probe(earlier);
		return NULL;
	}
	if (earlier)
		connection_drop(earlier, NULL);

	struct bgp_connection *connection = connection_new(neighbor, INCOMING);

	connection->stream.socket = socket;
	return connection;
}

void bgp_writable(struct bgp_connection *connection)
{
	connection->blocked_since = 0;
	stream_flush(&connection->stream);
	constraint_send(connection->neighbor);
	for (size_t i = 0; i < FAMILY_COUNT; i++)
		advertiser_wake(&connection->neighbor->bgp->tables[i].advertiser);
}

void bgp_closed(struct bgp_connection *connection, const char *reason)
{
	connection->interrupted = true;
	connection_drop(connection, reason);
}

/* The connection that was made by the speaker with the higher identity stays (RFC 6286). */
static enum direction surviving_direction(const struct bgp_connection *connection)
{
	const struct bgp_identity *ours = &connection->neighbor->bgp->identity;
	int order = COMPARE(ours->router_id, connection->open.router_id);

	if (order == 0)
		order = COMPARE(ours->as_number, connection->open.as_number);
	return order > 0 ? OUTGOING : INCOMING;
}

/* RFC 4271, section 6.8. Closes the other connection if that one loses. */
static bool survives_collision(struct bgp_connection *connection)
{
	struct bgp_connection *other = connection->neighbor->connections[!connection->direction];

	if (!other || other->state < STATE_OPEN_CONFIRM)
		return true;
	if (other->state == STATE_ESTABLISHED) {
		probe(other);
		return false;
	}
	if (surviving_direction(connection) != connection->direction)
		return false;
	connection_fail(other, BGP_ERROR(BGP_CEASE_COLLISION));
	return true;
}

static bool is_expected_as(const struct neighbor *neighbor, uint32_t as_number)
{
	if (neighbor->settings.session.any_external_as)
		return as_number != 0 && as_number != neighbor->bgp->identity.as_number;
	return as_number == neighbor->settings.remote_as;
}

static struct bgp_error on_open(struct bgp_connection *connection, struct cursor body)
{
	struct neighbor *neighbor = connection->neighbor;
	const struct bgp_open *open = &connection->open;
	struct bgp_error error = bgp_open_decode(body, &connection->open);

	if (error.code)
		return error;
	if (!is_expected_as(neighbor, open->as_number))
		return BGP_ERROR(BGP_ERROR_PEER_AS);
	if (open->router_id == neighbor->bgp->identity.router_id && !neighbor_is_external(neighbor))
		return BGP_ERROR(BGP_ERROR_IDENTIFIER);
	if (!survives_collision(connection))
		return BGP_ERROR(BGP_CEASE_COLLISION);

	neighbor->settings.remote_as = open->as_number;
	connection->state = STATE_OPEN_CONFIRM;
	connection->stream.extended = open->extended_messages;
	connection->hold_time = SECONDS(MIN(open->hold_seconds, neighbor->settings.hold_seconds));
	connection->keepalive_time = connection->hold_time / 3;
	if (neighbor->settings.keepalive_seconds > 0)
		connection->keepalive_time = MIN(connection->keepalive_time,
						 SECONDS(neighbor->settings.keepalive_seconds));
	send_keepalive(connection);
	schedule_keepalive(connection);
	return error;
}

static struct bgp_error on_confirm(struct bgp_connection *connection, UNUSED struct cursor body)
{
	connection->state = STATE_ESTABLISHED;
	neighbor_established(connection->neighbor, connection);
	return BGP_ERROR(BGP_NO_ERROR);
}

static struct bgp_error on_keepalive(UNUSED struct bgp_connection *connection,
				     UNUSED struct cursor body)
{
	return BGP_ERROR(BGP_NO_ERROR);
}

static struct bgp_error on_update(struct bgp_connection *connection, struct cursor body)
{
	struct bgp_error error = receive_update(connection->neighbor, body);

	return error.code ? error : prefix_limit_check(connection->neighbor);
}

static struct bgp_error on_refresh(struct bgp_connection *connection, struct cursor body)
{
	return refresh_receive(connection->neighbor, body);
}

/* What each message does in each state. A NOTIFICATION ends any of them. */
static const struct {
	enum bgp_error_code unexpected; /* RFC 6608 */
	struct bgp_error (*on[BGP_MESSAGE_TYPE_END])(struct bgp_connection *, struct cursor);
} states[STATE_COUNT] = {
	[STATE_OPEN_SENT] = { BGP_ERROR_IN_OPEN_SENT, { [BGP_OPEN] = on_open } },
	[STATE_OPEN_CONFIRM] = { BGP_ERROR_IN_OPEN_CONFIRM, { [BGP_KEEPALIVE] = on_confirm } },
	[STATE_ESTABLISHED] = { BGP_ERROR_IN_ESTABLISHED,
				{ [BGP_KEEPALIVE] = on_keepalive,
				  [BGP_UPDATE] = on_update,
				  [BGP_ROUTE_REFRESH] = on_refresh } },
};

/* False if the message has ended the connection. */
static bool handle(struct bgp_connection *connection, const struct stream_message *message)
{
	struct bgp_error error = message->error;

	connection->neighbor->messages_received++;
	if (!error.code && message->type == BGP_NOTIFICATION) {
		drop_for_error(connection, "received", bgp_notification_decode(message->body));
		return false;
	}
	if (!error.code && states[connection->state].on[message->type])
		error = states[connection->state].on[message->type](connection, message->body);
	else if (!error.code)
		error.code = states[connection->state].unexpected;
	if (error.code)
		connection_fail(connection, error);
	return !error.code;
}

void bgp_received(struct bgp_connection *connection, const void *bytes, size_t size)
{
	struct cursor input = cursor_over(bytes, size);
	struct stream_message message;
	bool heard = false;

	while (stream_next(&connection->stream, &input, &message)) {
		if (!handle(connection, &message))
			return;
		heard = true;
	}
	if (heard)
		restart_hold(connection);
}
