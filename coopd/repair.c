#include "coopd/repair.h"

#include "lib/writer.h"

static uint32_t holding_sum(const struct coop_member *member, unsigned int shard)
{
	const struct coop_holding *holding = &member->holdings[shard];
	uint8_t bytes[sizeof(member->address) + sizeof(*holding)];
	struct writer out = writer_over(bytes, sizeof(bytes));

	if (holding->stamp == 0)
		return 0;
	writer_bytes(&out, member->address.bytes, ip_size(&member->address));
	writer_uint(&out, 8, holding->stamp);
	writer_uint(&out, 4, holding->checksum);
	return hash_bytes(bytes, out.length, 0);
}

uint32_t coop_shard_sum(const struct coop *coop, const struct coop_member *only, unsigned int shard)
{
	uint32_t sum = 0;

	if (only)
		return holding_sum(only, shard);
	VECTOR_FOR_EACH(member, &coop->directory.by_index)
		sum += *member ? holding_sum(*member, shard) : 0;
	return sum;
}

void coop_send_digest(struct coop *coop, struct coop_session *only)
{
	Weft__CoopDigest digest = WEFT__COOP_DIGEST__INIT;
	uint32_t sums[COOP_SHARDS];

	for (unsigned int shard = 0; shard < COOP_SHARDS; shard++)
		sums[shard] = coop_shard_sum(coop, NULL, shard);
	digest.sums = sums;
	digest.n_sums = COOP_SHARDS;
	SESSIONS_FOR_EACH(session, coop) {
		if (only ? session == only : session->with_oracle)
			coop_session_send(session, COOP_MESSAGE(DIGEST, .digest = &digest));
	}
}

Weft__CoopReport *coop_report_new(struct arena *arena, const struct coop_member *member,
				  unsigned int shard)
{
	Weft__CoopReport *report = message_new(arena, &weft__coop_report__descriptor);

	report->leaf = ip_to_field(&member->address);
	report->shard = shard;
	report->stamp = member->holdings[shard].stamp;
	return report;
}

/* One pass over the shard serves every leaf, so a new oracle's catching up takes linear time. */
void coop_send_whole(struct coop_session *session, unsigned int shard, const bool *chosen)
{
	const struct coop_directory *directory = &session->coop->directory;
	const struct coop_slice *slices = &directory->slices[shard * COOP_SLICES_PER_SHARD];
	struct arena arena = { 0 };
	Weft__CoopReport **reports =
		arena_allocate(&arena, (directory->by_index.count + 1) * sizeof(*reports));

	for (size_t i = 0; i < directory->by_index.count; i++)
		if (chosen[i])
			reports[i] = coop_report_new(&arena, directory->by_index.items[i], shard);
	for (size_t i = 0; i < COOP_SLICES_PER_SHARD; i++)
		SLICE_FOR_EACH(claim, &slices[i])
			if (reports[claim->member])
				MESSAGE_APPEND(&arena, reports[claim->member], claims,
					       coop_claim_encode(&arena, claim));
	for (size_t i = 0; i < directory->by_index.count; i++)
		if (reports[i])
			coop_session_send(session, COOP_MESSAGE(REPORT, .report = reports[i]));
	arena_free(&arena);
}
