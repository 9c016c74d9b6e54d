/*
 * coopd/oracle/oracle.c - an oracle's sessions with leaves and with the other oracles.
 */
#include "coopd/oracle/oracle.h"

#include "coopd/repair.h"
#include "lib/fault.h"

static void start(struct coop *coop)
{
	struct coop_oracle *oracle = coop->oracle = NEW(struct coop_oracle);

	oracle->coop = coop;
	coop_members_init(oracle);
	coop_sync_init(oracle);
	coop_proxy_init(oracle);
}

static void stop(struct coop *coop)
{
	struct coop_oracle *oracle = coop->oracle;

	timer_stop(&oracle->settle);
	timer_stop(&oracle->isolation);
	timer_stop(&oracle->members_changed);
	timer_stop(&oracle->publish);
	free(oracle);
	coop->oracle = NULL;
}

static void reconfigure(struct coop *coop)
{
	coop_proxy_review(coop->oracle);
}

/* The lower address calls, so two oracles never have two sessions. */
static bool should_dial(const struct coop *coop, const struct ip_address *oracle)
{
	return ip_compare(&coop->identity.address, oracle) < 0;
}

static void describe(struct coop *coop, struct arena *arena, Weft__CoopStatus *status)
{
	status->in_sync = coop->oracle->in_sync;
	VECTOR_FOR_EACH(other, &coop->oracles)
		if (coop_session_with(coop, &other->address))
			MESSAGE_APPEND(arena, status, reached, ip_to_field(&other->address));
}

static void heard_leaf(struct coop_session *session, const struct ip_address *vtep, bool first)
{
	struct coop *coop = session->coop;

	if (!ip_is_unicast(vtep))
		coop_closed(session, "the peer has no VTEP, and is not listed as an oracle");
	else if (!coop_members_renew(coop, &session->address, vtep,
				     SECONDS(coop->config->hold_seconds)))
		coop_closed(session, "there are too many leaves");
	else if (first)
		coop_members_send(session);
}

static void heard(struct coop_session *session, const Weft__CoopStatus *status, bool first)
{
	struct coop *coop = session->coop;
	struct ip_address vtep = ip_from_field(status->vtep);

	if (!session->with_oracle) {
		heard_leaf(session, &vtep, first);
	} else if (vtep.family != IP_NONE) {
		coop_closed(session, "the peer is listed as an oracle, but is a leaf");
	} else if (first) {
		coop_sessions_send_status(coop);
		coop_members_send(session);
		coop_send_digest(coop, session);
	}
	if (coop_session_is_up(session))
		coop_sync_heard(coop->oracle);
}

static bool receive(struct coop_session *session, const Weft__CoopMessage *message)
{
	switch (message->kind_case) {
	case WEFT__COOP_MESSAGE__KIND_REPORT:
		return coop_oracle_receive_report(session, message);
	case WEFT__COOP_MESSAGE__KIND_DIGEST:
		return coop_oracle_receive_digest(session, message->digest);
	case WEFT__COOP_MESSAGE__KIND_ANSWERED:
		return coop_oracle_receive_answered(session);
	case WEFT__COOP_MESSAGE__KIND_MEMBERS:
		return session->with_oracle &&
		       coop_members_receive(session->coop, message->members);
	case WEFT__COOP_MESSAGE__KIND_REQUEST:
		return session->with_oracle && coop_oracle_answer(session, message->request);
	default:
		return false;
	}
}

static void parted(struct coop *coop, bool with_oracle)
{
	if (with_oracle)
		coop_sessions_send_status(coop);
	coop_sync_review(coop->oracle);
}

static void compare(struct coop *coop)
{
	SESSIONS_FOR_EACH(session, coop) {
		if (session->with_oracle)
			coop_members_send(session);
	}
	coop_send_digest(coop, NULL);
	coop_proxy_queue_contested(coop->oracle);
	if (!coop->oracle->has_refused)
		fault_clear(coop->bus, "coop-full", "claims");
	coop->oracle->has_refused = false;
}

void coop_oracle_glean(struct coop *coop, const Weft__Glean *glean)
{
	Weft__CoopClaim wanted = WEFT__COOP_CLAIM__INIT;

	wanted.vni = glean->vni;
	wanted.address = glean->address;
	coop->counters[COOP_GLEANS]++;
	SESSIONS_FOR_EACH(session, coop) {
		if (session->with_oracle)
			continue;
		if (glean->of_class)
			coop_session_offer(session, COOP_MESSAGE(RECLASSED, .reclassed = &wanted));
		else
			coop_session_offer(session, COOP_MESSAGE(GLEAN, .glean = &wanted));
	}
}

const struct coop_role_class coop_oracle_class = {
	.start = start,
	.stop = stop,
	.reconfigure = reconfigure,
	.should_dial = should_dial,
	.describe = describe,
	.heard = heard,
	.receive = receive,
	.parted = parted,
	.compare = compare,
};
