#include "coopd/leaf/dampening.h"

#include "lib/fault.h"
#include "lib/log.h"

uint64_t coop_dampen(struct coop_leaf *leaf, const struct coop_key *key, uint64_t version)
{
	struct coop_flap *flap = hash_find(&leaf->flaps, key);

	if (!flap)
		return version;
	flap->version = version;
	return flap->frozen ? COOP_DAMPENED_VERSION : version;
}

static void thaw(struct coop_flap *flap)
{
	struct coop_leaf *leaf = flap->leaf;
	const struct coop_claim *ours =
		coop_directory_find(&leaf->coop->directory, leaf->self, &flap->key);

	if (--leaf->frozen_count == 0)
		fault_clear(leaf->coop->bus, "coop-dampened", "endpoints");
	if (ours) {
		struct coop_claim claim = *ours;

		claim.version = flap->version;
		coop_leaf_claim(leaf, &claim);
	}
}

static void release(struct timer *timer)
{
	struct coop_flap *flap = CONTAINER_OF(timer, struct coop_flap, timer);

	if (flap->frozen)
		thaw(flap);
	timer_stop(timer);
	hash_remove(&flap->leaf->flaps, flap);
	free(flap);
}

void coop_dampening_release_all(struct coop_leaf *leaf)
{
	HASH_FOR_EACH(struct coop_flap, flap, &leaf->flaps)
		release(&flap->timer);
}

static struct coop_flap *begin_counting(struct coop_leaf *leaf, const struct coop_claim *claim)
{
	struct coop_flap *flap = NEW(struct coop_flap);

	flap->key = claim->key;
	flap->leaf = leaf;
	flap->version = claim->version;
	timer_init(&flap->timer, leaf->coop->clock, release);
	timer_start(&flap->timer, SECONDS(leaf->coop->config->dampening_window_seconds));
	hash_insert(&leaf->flaps, flap);
	return flap;
}

static void freeze(struct coop_flap *flap)
{
	struct coop *coop = flap->leaf->coop;

	flap->frozen = true;
	flap->leaf->frozen_count++;
	timer_start(&flap->timer, SECONDS(coop->config->dampening_freeze_seconds));
	log_warning("endpoint-dampened", "%s in VNI %u has left %u times",
		    coop_key_format(&flap->key).text, coop_key_vni(&flap->key), flap->moves);
	fault_raise(coop->bus, "coop-dampened", "endpoints",
		    "endpoints keep moving, as in a loop; `show coop dampening` lists them");
}

void coop_dampening_count_move(struct coop_leaf *leaf, const struct coop_claim *lost)
{
	uint32_t limit = leaf->coop->config->dampening_moves;
	struct coop_flap *flap = hash_find(&leaf->flaps, &lost->key);

	if (limit == 0)
		return;
	if (!flap && leaf->flaps.count == COOP_FLAP_LIMIT) {
		leaf->coop->counters[COOP_DROP_MOVE_NOT_TRACKED]++;
		return;
	}
	if (!flap)
		flap = begin_counting(leaf, lost);
	if (++flap->moves >= limit && !flap->frozen)
		freeze(flap);
}
