/*
 * coopd/leaf/reports.c - telling the oracles: changes to a shard's owner, the whole to who asks.
 */
#include "coopd/leaf/leaf.h"
#include "coopd/repair.h"

void coop_leaf_restamp(struct coop_leaf *leaf, unsigned int shard, uint64_t floor)
{
	uint64_t *stamp = &leaf->self->holdings[shard].stamp;
	/* Starting from the time keeps stamps rising across a restart. */
	uint64_t now = coop_fabric_ms(leaf->coop, clock_now(leaf->coop->clock)) * 1000;

	*stamp = MAX(MAX(*stamp, floor) + 1, now);
}

/* Rendezvous hashing: an oracle that comes or goes moves only its own shards. */
struct coop_session *coop_shard_owner(const struct coop *coop, unsigned int shard)
{
	struct coop_session *owner = NULL;
	uint32_t highest = 0;

	SESSIONS_FOR_EACH(session, coop) {
		uint32_t weight =
			hash_bytes(session->address.bytes, ip_size(&session->address), shard);

		if (!owner || weight > highest) {
			owner = session;
			highest = weight;
		}
	}
	return owner;
}

void coop_leaf_note_change(struct coop_leaf *leaf, const struct coop_key *key)
{
	VECTOR_APPEND(&leaf->changed[coop_key_shard(key)], *key);
	timer_start_within(&leaf->flush, 0);
}

static void describe_changes(struct coop_leaf *leaf, struct arena *arena, Weft__CoopReport *report)
{
	VECTOR_FOR_EACH(key, &leaf->changed[report->shard]) {
		const struct coop_claim *claim =
			coop_directory_find(&leaf->coop->directory, leaf->self, key);

		if (claim) {
			MESSAGE_APPEND(arena, report, claims, coop_claim_encode(arena, claim));
			continue;
		}

		Weft__CoopClaim *gone = message_new(arena, &weft__coop_claim__descriptor);

		gone->vni = coop_key_vni(key);
		gone->address = coop_key_address(key);
		MESSAGE_APPEND(arena, report, withdrawn, gone);
	}
}

static void report_changes(struct coop_leaf *leaf, unsigned int shard)
{
	struct coop_session *owner = coop_shard_owner(leaf->coop, shard);
	uint64_t previous = leaf->self->holdings[shard].stamp;
	struct arena arena = { 0 };

	coop_leaf_restamp(leaf, shard, 0);
	if (!owner)
		return;

	Weft__CoopReport *report = coop_report_new(&arena, leaf->self, shard);

	report->previous_stamp = previous;
	describe_changes(leaf, &arena, report);
	SESSIONS_FOR_EACH(session, leaf->coop) {
		if (session == owner || !coop_session_reaches(owner, &session->address))
			coop_session_offer(session, COOP_MESSAGE(REPORT, .report = report));
	}
	arena_free(&arena);
}

void coop_leaf_flush(struct coop_leaf *leaf)
{
	for (unsigned int shard = 0; shard < COOP_SHARDS; shard++) {
		if (leaf->changed[shard].count == 0)
			continue;
		report_changes(leaf, shard);
		VECTOR_FREE(&leaf->changed[shard]);
	}
}

static void send_whole(struct coop_session *session, unsigned int shard)
{
	coop_send_whole(session, shard, (bool[]){ true });
}

bool coop_leaf_answer(struct coop_session *session, const Weft__CoopRequest *request)
{
	struct coop_leaf *leaf = session->coop->leaf;

	if (request->shard >= COOP_SHARDS || request->n_holdings != 1 ||
	    request->holdings[0]->stamp > INT64_MAX)
		return false;
	coop_leaf_flush(leaf);

	const struct coop_holding *ours = &leaf->self->holdings[request->shard];
	const Weft__CoopRequest__Holding *theirs = request->holdings[0];

	/* What the oracle holds looks no older than the truth, and is wrong. */
	if (theirs->stamp > ours->stamp ||
	    (theirs->stamp == ours->stamp && theirs->checksum != ours->checksum)) {
		coop_leaf_restamp(leaf, request->shard, theirs->stamp);
		leaf->coop->counters[COOP_SHARDS_OVERRULED]++;
	}
	if (theirs->stamp < ours->stamp)
		send_whole(session, request->shard);
	coop_session_send(session, COOP_MESSAGE(ANSWERED, .answered = request->shard));
	return true;
}

void coop_leaf_withdraw_all(struct coop_leaf *leaf)
{
	for (unsigned int shard = 0; shard < COOP_SHARDS; shard++) {
		coop_directory_clear_shard(&leaf->coop->directory, leaf->self, shard);
		coop_leaf_restamp(leaf, shard, 0);
		SESSIONS_FOR_EACH(session, leaf->coop)
			send_whole(session, shard);
	}
}
