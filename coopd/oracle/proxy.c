/*
 * coopd/oracle/proxy.c - each key's winning claim goes to fwdd, and the losers' leaves are told.
 *
 * fwdd gets a slice as one object, because the bus would spend more on an object for each key than
 * the whole directory takes. Nothing is published out of sync, so after a restart fwdd keeps what
 * it had until there is something better.
 */
#include "coopd/oracle/oracle.h"

/* A lone change goes at once. A flood of them goes at this pace, and is merged meanwhile. */
#define SLICES_PER_TURN 128
#define PAUSE		MILLISECONDS(1)

void coop_proxy_review(struct coop_oracle *oracle)
{
	if (!timer_running(&oracle->publish))
		timer_start(&oracle->publish, 0);
}

static void enqueue(struct coop_oracle *oracle, unsigned int slice)
{
	if (oracle->queued[slice])
		return;
	oracle->queued[slice] = true;
	oracle->queue[(oracle->queue_start + oracle->queue_length++) % (size_t)COOP_SLICES] = slice;
	coop_proxy_review(oracle);
}

static unsigned int dequeue(struct coop_oracle *oracle)
{
	unsigned int slice = oracle->queue[oracle->queue_start];

	oracle->queue_start = (oracle->queue_start + 1) % (size_t)COOP_SLICES;
	oracle->queue_length--;
	oracle->queued[slice] = false;
	return slice;
}

static void touched(struct coop_directory *directory, unsigned int slice)
{
	enqueue(CONTAINER_OF(directory, struct coop, directory)->oracle, slice);
}

void coop_proxy_queue_all(struct coop_oracle *oracle)
{
	for (unsigned int slice = 0; slice < COOP_SLICES; slice++)
		if (oracle->coop->directory.slices[slice].count > 0)
			enqueue(oracle, slice);
}

void coop_proxy_queue_contested(struct coop_oracle *oracle)
{
	for (unsigned int slice = 0; slice < COOP_SLICES; slice++)
		if (oracle->contested[slice])
			enqueue(oracle, slice);
}

static void tell_loser(struct coop *coop, struct arena *arena, const struct coop_claim *loser,
		       const struct coop_claim *winner)
{
	const struct coop_member *old = coop_directory_owner(&coop->directory, loser);
	const struct coop_member *new = coop_directory_owner(&coop->directory, winner);
	struct coop_session *session = coop_session_with(coop, &old->address);
	Weft__CoopMoved moved = WEFT__COOP_MOVED__INIT;

	/* Leaves that share a VTEP share its endpoints. */
	if (!session || session->with_oracle || ip_equal(&old->vtep, &new->vtep))
		return;
	moved.claim = coop_claim_encode(arena, loser);
	moved.vtep = ip_to_field(&new->vtep);
	moved.class_id = winner->class_id;
	coop_session_offer(session, COOP_MESSAGE(MOVED, .moved = &moved));
}

static Weft__ProxySlice__Entry *entry_of(const struct coop *coop, struct arena *arena,
					 const struct coop_claim *claim)
{
	Weft__ProxySlice__Entry *entry = message_new(arena, &weft__proxy_slice__entry__descriptor);

	entry->vni = coop_key_vni(&claim->key);
	entry->address = coop_key_address(&claim->key);
	entry->vtep = ip_to_field(&coop_directory_owner(&coop->directory, claim)->vtep);
	entry->class_id = claim->class_id;
	return entry;
}

static void publish_slice(struct coop_oracle *oracle, struct arena *arena, unsigned int number)
{
	struct coop *coop = oracle->coop;
	const struct coop_slice *slice = &coop->directory.slices[number];
	Weft__ProxySlice__Key key = WEFT__PROXY_SLICE__KEY__INIT;
	Weft__ProxySlice published = WEFT__PROXY_SLICE__INIT;

	key.number = number;
	published.key = &key;
	SLICE_FOR_EACH(claim, slice) {
		const struct coop_claim *winner =
			coop_directory_winner(&coop->directory, slice, claim);

		if (claim == winner)
			MESSAGE_APPEND(arena, &published, entries, entry_of(coop, arena, claim));
		else
			tell_loser(coop, arena, claim, winner);
	}
	oracle->contested[number] = published.n_entries < slice->count;
	if (published.n_entries > 0)
		bus_publish(coop->bus, &published.base);
	else
		bus_withdraw(coop->bus, &published.base);
}

static void publish_readiness(struct coop *coop, bool ready)
{
	Weft__ProxyReady__Key key = WEFT__PROXY_READY__KEY__INIT;
	Weft__ProxyReady proxy = WEFT__PROXY_READY__INIT;

	proxy.key = &key;
	if (ready && coop->config->has_proxy_address)
		bus_publish(coop->bus, &proxy.base);
	else
		bus_withdraw(coop->bus, &proxy.base);
}

static void publish(struct timer *timer)
{
	struct coop_oracle *oracle = CONTAINER_OF(timer, struct coop_oracle, publish);
	struct arena arena = { 0 };

	if (!oracle->in_sync) {
		publish_readiness(oracle->coop, false);
		return;
	}
	for (unsigned int i = 0; i < SLICES_PER_TURN && oracle->queue_length > 0; i++) {
		publish_slice(oracle, &arena, dequeue(oracle));
		arena_reset(&arena);
		if (oracle->slices_owed > 0)
			oracle->slices_owed--;
	}
	arena_free(&arena);
	if (oracle->queue_length > 0)
		timer_start(timer, PAUSE);
	if (oracle->slices_owed == 0 && !timer_running(&oracle->members_changed)) {
		publish_readiness(oracle->coop, true);
		bus_converged(oracle->coop->bus);
	}
}

void coop_proxy_init(struct coop_oracle *oracle)
{
	timer_init(&oracle->publish, oracle->coop->clock, publish);
	oracle->coop->directory.touched = touched;
}
