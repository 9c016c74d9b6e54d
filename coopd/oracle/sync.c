/*
 * coopd/oracle/sync.c - whether this oracle can answer for every endpoint.
 *
 * It gets in sync by catching up with its peers, and stays so while it hears any of them.
 */
#include "coopd/oracle/oracle.h"
#include "lib/fault.h"
#include "lib/log.h"

/* With no oracle in sync to vouch for the list of leaves, they get this long to call. */
#define SETTLE_TIME SECONDS(3)
/* Longer than the dead interval, so that every session has ended by then. */
#define ISOLATION_TIME (COOP_DEAD_INTERVAL + SECONDS(1))

static bool has_reported_all(const struct coop_member *member)
{
	for (unsigned int shard = 0; shard < COOP_SHARDS; shard++)
		if (member->holdings[shard].stamp == 0)
			return false;
	return true;
}

const char *coop_sync_obstacle(const struct coop_oracle *oracle)
{
	bool is_vouched_for = false;

	if (oracle->in_sync)
		return NULL;
	if (!oracle->has_company)
		return "a session with a leaf or an oracle";
	SESSIONS_FOR_EACH(session, oracle->coop) {
		if (!session->fetch.caught_up)
			return "the claims that its peers hold";
		is_vouched_for |= session->with_oracle && session->in_sync;
	}
	if (is_vouched_for)
		return NULL;
	if (timer_running(&oracle->settle))
		return "more leaves to call";
	HASH_FOR_EACH(struct coop_member, member, &oracle->coop->directory.members)
		if (member->awaited && !has_reported_all(member))
			return "the leaves that it had before its restart";
	return NULL;
}

void coop_sync_review(struct coop_oracle *oracle)
{
	if (oracle->in_sync || coop_sync_obstacle(oracle))
		return;
	oracle->in_sync = true;
	oracle->slices_owed = oracle->queue_length;
	log_info("in-sync", "%zu claims", oracle->coop->directory.claim_count);
	coop_sessions_send_status(oracle->coop);
	timer_start(&oracle->members_changed, 0);
}

void coop_sync_heard(struct coop_oracle *oracle)
{
	timer_start(&oracle->isolation, ISOLATION_TIME);
	if (!oracle->has_company) {
		oracle->has_company = true;
		timer_start(&oracle->settle, SETTLE_TIME);
		fault_clear(oracle->coop->bus, "coop-isolated", "coop");
	}
	coop_sync_review(oracle);
}

static void settled(struct timer *timer)
{
	coop_sync_review(CONTAINER_OF(timer, struct coop_oracle, settle));
}

static void isolated(struct timer *timer)
{
	struct coop_oracle *oracle = CONTAINER_OF(timer, struct coop_oracle, isolation);

	oracle->in_sync = false;
	oracle->has_company = false;
	/* It may have missed anything, so on its return it is as good as restarted. */
	SESSIONS_FOR_EACH(session, oracle->coop)
		coop_closed(session, "the peer is silent");
	fault_raise(oracle->coop->bus, "coop-isolated", "coop",
		    "this oracle hears no leaf and no oracle, so it does not act as proxy");
	coop_proxy_review(oracle);
	/* Nor may the proxy address of an earlier run stay in force. */
	bus_converged(oracle->coop->bus);
}

void coop_sync_init(struct coop_oracle *oracle)
{
	timer_init(&oracle->settle, oracle->coop->clock, settled);
	timer_init(&oracle->isolation, oracle->coop->clock, isolated);
	timer_start(&oracle->isolation, ISOLATION_TIME);
}
