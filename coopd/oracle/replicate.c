/*
 * coopd/oracle/replicate.c - taking in reports, passing them on, and fetching what was missed.
 */
#include "coopd/oracle/oracle.h"
#include "coopd/repair.h"
#include "lib/fault.h"

/*
 * Requests that may be unanswered at once. This is what bounds the peer's queue, and an oracle's
 * answer holds the claims of every leaf.
 */
#define ORACLE_WINDOW 4
#define LEAF_WINDOW   32
/* What was fetched from a leaf is not relayed, so the other oracles get a digest this soon. */
#define DIGEST_AFTER_REPAIR MILLISECONDS(500)

/* The leaf whose holdings are compared on a session, or NULL for all. */
static struct coop_member *subject_of(const struct coop_session *session)
{
	return session->with_oracle
		       ? NULL
		       : hash_find(&session->coop->directory.members, &session->address);
}

static void request_shard(struct coop_session *session, unsigned int shard)
{
	const struct coop_member *only = subject_of(session);
	Weft__CoopRequest request = WEFT__COOP_REQUEST__INIT;
	struct arena arena = { 0 };

	request.shard = shard;
	VECTOR_FOR_EACH(member, &session->coop->directory.by_index) {
		if (!*member || (only && *member != only))
			continue;

		Weft__CoopRequest__Holding *holding =
			message_new(&arena, &weft__coop_request__holding__descriptor);

		holding->leaf = ip_to_field(&(*member)->address);
		holding->stamp = (*member)->holdings[shard].stamp;
		holding->checksum = (*member)->holdings[shard].checksum;
		MESSAGE_APPEND(&arena, &request, holdings, holding);
	}
	coop_session_send(session, COOP_MESSAGE(REQUEST, .request = &request));
	session->coop->counters[COOP_SHARDS_REQUESTED]++;
	arena_free(&arena);
}

/* Shards take turns, so that one that keeps changing starves no other. */
static void fetch_more(struct coop_session *session)
{
	struct coop_fetch *fetch = &session->fetch;
	unsigned int window = session->with_oracle ? ORACLE_WINDOW : LEAF_WINDOW;

	for (unsigned int i = 0; i < COOP_SHARDS && fetch->outstanding < window; i++) {
		unsigned int shard = fetch->turn++ % COOP_SHARDS;

		if (fetch->wanted[shard]) {
			fetch->wanted[shard] = false;
			fetch->outstanding++;
			request_shard(session, shard);
		}
	}
	if (fetch->compared && fetch->outstanding == 0) {
		fetch->caught_up = true;
		coop_sync_review(session->coop->oracle);
	}
}

bool coop_oracle_receive_digest(struct coop_session *session, const Weft__CoopDigest *digest)
{
	const struct coop_member *only = subject_of(session);

	if (digest->n_sums != COOP_SHARDS)
		return false;
	for (unsigned int shard = 0; shard < COOP_SHARDS; shard++)
		session->fetch.wanted[shard] =
			digest->sums[shard] != coop_shard_sum(session->coop, only, shard);
	session->fetch.compared = true;
	fetch_more(session);
	return true;
}

bool coop_oracle_receive_answered(struct coop_session *session)
{
	if (session->fetch.outstanding == 0)
		return false;
	session->fetch.outstanding--;
	fetch_more(session);
	if (!session->with_oracle && session->fetch.outstanding == 0)
		timer_start_within(&session->coop->digest, DIGEST_AFTER_REPAIR);
	return true;
}

bool coop_oracle_answer(struct coop_session *session, const Weft__CoopRequest *request)
{
	const struct coop_directory *directory = &session->coop->directory;
	bool newer[COOP_LEAF_LIMIT] = { false };

	if (request->shard >= COOP_SHARDS)
		return false;
	for (size_t i = 0; i < request->n_holdings; i++) {
		struct ip_address leaf = ip_from_field(request->holdings[i]->leaf);
		const struct coop_member *member = hash_find(&directory->members, &leaf);

		if (member && member->holdings[request->shard].stamp > request->holdings[i]->stamp)
			newer[member->index] = true;
	}
	coop_send_whole(session, request->shard, newer);
	coop_session_send(session, COOP_MESSAGE(ANSWERED, .answered = request->shard));
	return true;
}

static bool are_in_shard(Weft__CoopClaim *const *fields, size_t count, unsigned int shard)
{
	struct coop_claim claim;

	for (size_t i = 0; i < count; i++)
		if (!coop_claim_decode(fields[i], &claim) || coop_key_shard(&claim.key) != shard)
			return false;
	return true;
}

static bool is_well_formed(const Weft__CoopReport *report)
{
	return report->shard < COOP_SHARDS && report->stamp > report->previous_stamp &&
	       report->stamp <= INT64_MAX &&
	       are_in_shard(report->claims, report->n_claims, report->shard) &&
	       are_in_shard(report->withdrawn, report->n_withdrawn, report->shard);
}

/* A report is taken whole or not at all, so that a stamp always stands for the same claims. */
static bool has_room(struct coop *coop, const struct coop_holding *holding,
		     const Weft__CoopReport *report)
{
	size_t freed = report->previous_stamp ? 0 : holding->count;

	if (coop->directory.claim_count - freed + report->n_claims <= COOP_CLAIM_LIMIT)
		return true;
	coop->counters[COOP_DROP_DIRECTORY_FULL]++;
	coop->oracle->has_refused = true;
	fault_raise(coop->bus, "coop-full", "claims", "claims past %u are refused",
		    COOP_CLAIM_LIMIT);
	return false;
}

static void apply(struct coop *coop, struct coop_member *member, const Weft__CoopReport *report)
{
	struct coop_claim claim;

	if (report->previous_stamp == 0)
		coop_directory_clear_shard(&coop->directory, member, report->shard);
	for (size_t i = 0; i < report->n_withdrawn; i++)
		if (coop_claim_decode(report->withdrawn[i], &claim))
			coop_directory_remove(&coop->directory, member, &claim.key);
	for (size_t i = 0; i < report->n_claims; i++)
		if (coop_claim_decode(report->claims[i], &claim))
			coop_directory_put(&coop->directory, member, claim);
	member->holdings[report->shard].stamp = report->stamp;
	coop->counters[COOP_REPORTS_APPLIED]++;
}

static void relay(struct coop *coop, const Weft__CoopMessage *message)
{
	VECTOR_FOR_EACH(other, &coop->oracles) {
		struct coop_session *session = coop_session_with(coop, &other->address);

		if (session) {
			coop_session_offer(session, message);
			coop->counters[COOP_REPORTS_RELAYED]++;
		}
	}
}

/* The leaf is sure to have what we missed; an oracle that relays may have missed it too. */
static void fetch_after_gap(struct coop_session *messenger, const struct coop_member *member,
			    unsigned int shard)
{
	struct coop_session *leaf = coop_session_with(messenger->coop, &member->address);
	struct coop_session *session = leaf ? leaf : messenger;

	session->coop->counters[COOP_DROP_REPORT_AFTER_GAP]++;
	session->fetch.wanted[shard] = true;
	fetch_more(session);
}

bool coop_oracle_receive_report(struct coop_session *session, const Weft__CoopMessage *message)
{
	struct coop *coop = session->coop;
	const Weft__CoopReport *report = message->report;
	struct ip_address leaf = ip_from_field(report->leaf);
	struct coop_member *member = hash_find(&coop->directory.members, &leaf);

	if (!is_well_formed(report) ||
	    (!session->with_oracle && !ip_equal(&leaf, &session->address)))
		return false;
	if (!member || member->vtep.family == IP_NONE) {
		coop->counters[COOP_DROP_UNKNOWN_LEAF]++;
		return true;
	}

	const struct coop_holding *holding = &member->holdings[report->shard];

	if (!session->with_oracle && report->previous_stamp)
		relay(coop, message);
	if (report->stamp <= holding->stamp)
		coop->counters[COOP_DROP_OLD_REPORT]++;
	else if (report->previous_stamp && report->previous_stamp != holding->stamp)
		fetch_after_gap(session, member, report->shard);
	else if (has_room(coop, holding, report))
		apply(coop, member, report);
	return true;
}
