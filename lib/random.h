/*
 * lib/random.h - seeded, repeatable numbers for jitter and simulation. Not for secrets.
 */
#pragma once

#include <stdint.h>

/* Any value is a good seed. */
struct random {
	uint64_t state;
};

uint64_t random_next(struct random *random);
/* From 0 to limit - 1. */
uint64_t random_below(struct random *random, uint64_t limit);
/* From 75% to 100% of an interval, so that neighbours' timers do not fall into step. */
int64_t random_jitter(struct random *random, int64_t interval);
/* A seed from the kernel, for a daemon's main(). */
uint64_t random_seed(void);
