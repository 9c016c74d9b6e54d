#include "lib/random.h"

#include <stdlib.h>
#include <sys/random.h>

/* SplitMix64: one word of state, and no bad seeds. */
uint64_t random_next(struct random *random)
{
	uint64_t mixed = random->state += UINT64_C(0x9e3779b97f4a7c15);

	mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
	return mixed ^ mixed >> 31;
}

uint64_t random_below(struct random *random, uint64_t limit)
{
	return limit > 0 ? random_next(random) % limit : 0;
}

int64_t random_jitter(struct random *random, int64_t interval)
{
	return interval - (int64_t)random_below(random, interval / 4 + 1);
}

uint64_t random_seed(void)
{
	uint64_t seed;

	/* GRND_INSECURE, because a switch must not wait for entropy at boot. */
	if (getrandom(&seed, sizeof(seed), GRND_INSECURE) != sizeof(seed))
		abort();
	return seed;
}
