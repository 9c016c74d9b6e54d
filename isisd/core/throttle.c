#include "isisd/core/throttle.h"

#include "lib/memory.h"

#define HALF_LIFE MILLISECONDS(100)

/* The least time between two runs. */
static microseconds spacing(const struct isis_throttle *throttle)
{
	if (throttle->heat <= ISIS_THROTTLE_BURST)
		return 0;
	return MIN(throttle->backoff.step * (throttle->heat - ISIS_THROTTLE_BURST),
		   throttle->backoff.longest);
}

static void fire(struct timer *timer)
{
	struct isis_throttle *throttle = CONTAINER_OF(timer, struct isis_throttle, timer);

	if (spacing(throttle) < throttle->backoff.longest)
		throttle->heat++;
	throttle->last_run = clock_now(timer->clock);
	throttle->run(throttle);
}

void isis_throttle_init(struct isis_throttle *throttle, struct clock *clock,
			void (*run)(struct isis_throttle *throttle))
{
	*throttle = (struct isis_throttle){ .run = run };
	timer_init(&throttle->timer, clock, fire);
}

void isis_throttle_request(struct isis_throttle *throttle)
{
	if (timer_running(&throttle->timer))
		return;
	microseconds idle = clock_now(throttle->timer.clock) - throttle->last_run;

	throttle->heat >>= MIN(idle / HALF_LIFE, 31);
	timer_start(&throttle->timer, MAX(throttle->backoff.initial, spacing(throttle) - idle));
}

void isis_throttle_cancel(struct isis_throttle *throttle)
{
	timer_stop(&throttle->timer);
}
