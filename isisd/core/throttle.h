/*
 * isisd/core/throttle.h - work that runs at once, and backs off only under churn.
 *
 * Each run adds one to the throttle's heat, and each tenth of a second with nothing to do halves
 * it. The first ISIS_THROTTLE_BURST units are free; each one more lengthens the wait by a step.
 */
#pragma once

#include "lib/clock.h"

#define ISIS_THROTTLE_BURST 10

struct isis_backoff {
	microseconds initial; /* From a request to its run, even when cold. */
	microseconds step;
	microseconds longest;
};

struct isis_throttle {
	struct timer timer;
	void (*run)(struct isis_throttle *throttle);
	struct isis_backoff backoff;
	microseconds last_run;
	unsigned int heat;
};

void isis_throttle_init(struct isis_throttle *throttle, struct clock *clock,
			void (*run)(struct isis_throttle *throttle));
/* Requests made before the run merge into it. */
void isis_throttle_request(struct isis_throttle *throttle);
void isis_throttle_cancel(struct isis_throttle *throttle);
