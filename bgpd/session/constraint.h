/*
 * bgpd/session/constraint.h - route-target constraint (RFC 4684) for a session's EVPN routes.
 *
 * We ask a neighbour for exactly the routes that we would keep: those with our import targets, or
 * all of them if we reflect or retain. So no neighbour's memberships need to be passed on, and they
 * are kept with its session instead of in a table.
 */
#pragma once

#include "bgpd/evpn/evpn.h"
#include "bgpd/target_filter.h"
#include "bgpd/wire/update.h"

struct neighbor;

struct constraint {
	bool active; /* The session carries memberships. */
	struct target_filter wanted;
	struct timer
		patience; /* For the neighbour's End-of-RIB, which ours for EVPN must follow. */

	struct target_list asked;
	bool asked_for_all;
	bool owes_changes;
	bool owes_repetition;
	bool owes_end_of_rib;
};

void constraint_init(struct neighbor *neighbor);
/* After the session's peerings have begun, and before they end. */
void constraint_session_began(struct neighbor *neighbor);
void constraint_session_ended(struct neighbor *neighbor);

/* What we import may have changed. */
void constraint_review(struct neighbor *neighbor);
/* The neighbour asks for our memberships again. */
void constraint_repeat(struct neighbor *neighbor);
/* Send what is owed, unless the stream is blocked. */
void constraint_send(struct neighbor *neighbor);

/* False if the memberships cannot be read. */
bool constraint_receive(struct neighbor *neighbor, struct cursor memberships, bool announced);
void constraint_complete(struct neighbor *neighbor);
