/*
 * bgpd/connection.h - one TCP connection, and the state machine of RFC 4271, section 8.
 *
 * A neighbour can have two connections, one made by each side, until one of them wins. Idle and
 * Active are the states of a neighbour that has none.
 */
#pragma once

#include "bgpd/stream.h"
#include "bgpd/wire/open.h"

enum bgp_state {
	STATE_IDLE,
	STATE_ACTIVE,
	STATE_CONNECT,
	STATE_OPEN_SENT,
	STATE_OPEN_CONFIRM,
	STATE_ESTABLISHED,
	STATE_COUNT,
};

enum direction { OUTGOING, INCOMING, DIRECTION_COUNT };

struct bgp_connection {
	struct neighbor *neighbor;
	enum direction direction;
	enum bgp_state state;
	struct ip_address local_address;
	bool interrupted;     /* It is ending in a way that withdraws no routes (RFC 4724). */
	struct bgp_open open; /* The neighbour's, from OpenConfirm on. */
	microseconds hold_time;
	microseconds keepalive_time;
	microseconds blocked_since; /* Zero while the neighbour takes what we send. */
	struct timer hold;
	struct timer keepalive;
	struct stream stream;
};

/* Begin an outgoing connection. The neighbour must have none. */
void connection_dial(struct neighbor *neighbor);
/* Take a call from the neighbour. NULL if it must be refused. */
struct bgp_connection *connection_answer(struct neighbor *neighbor, void *socket);
/* Close without a word. `reason` is NULL if there is nothing to tell the operator. */
void connection_drop(struct bgp_connection *connection, const char *reason);
/* Close with a NOTIFICATION. */
void connection_fail(struct bgp_connection *connection, struct bgp_error error);
