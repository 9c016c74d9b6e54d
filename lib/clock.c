#include "lib/clock.h"

#include <assert.h>
#include <time.h>

#include "lib/vector.h"

#define VIRTUAL_START SECONDS(1)
/* 2026-01-01, so that simulated calendars look real. */
#define VIRTUAL_EPOCH SECONDS(1767225600)

struct clock {
	microseconds virtual_now; /* Zero in a real clock. */
	uint64_t next_order;
	/* A binary heap with the earliest timer first. Slot N is items[N - 1]. */
	VECTOR(struct timer *) heap;
};

struct clock *clock_new_real(void)
{
	return NEW(struct clock);
}

struct clock *clock_new_virtual(void)
{
	struct clock *clock = NEW(struct clock);

	clock->virtual_now = VIRTUAL_START;
	return clock;
}

void clock_free(struct clock *clock)
{
	VECTOR_FREE(&clock->heap);
	free(clock);
}

static microseconds read_system_clock(clockid_t which)
{
	struct timespec now;

	clock_gettime(which, &now);
	return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

microseconds clock_now(const struct clock *clock)
{
	return clock->virtual_now ? clock->virtual_now : read_system_clock(CLOCK_MONOTONIC);
}

microseconds clock_wall_time(const struct clock *clock)
{
	if (clock->virtual_now)
		return VIRTUAL_EPOCH + clock->virtual_now - VIRTUAL_START;
	return read_system_clock(CLOCK_REALTIME);
}

static struct timer *timer_at(const struct clock *clock, size_t slot)
{
	return slot >= 1 && slot <= clock->heap.count ? clock->heap.items[slot - 1] : NULL;
}

static void place(struct timer *timer, size_t slot)
{
	timer->clock->heap.items[slot - 1] = timer;
	timer->slot = slot;
}

/* No timer counts as later than any. */
static bool is_earlier(const struct timer *one, const struct timer *other)
{
	if (!one || !other)
		return one;
	return one->deadline != other->deadline ? one->deadline < other->deadline
						: one->order < other->order;
}

/* Move a timer up or down from `slot` to where its deadline belongs. */
static void settle(struct timer *timer, size_t slot)
{
	const struct clock *clock = timer->clock;

	for (; slot > 1 && is_earlier(timer, timer_at(clock, slot / 2)); slot /= 2)
		place(timer_at(clock, slot / 2), slot);
	for (;;) {
		size_t child = 2 * slot;

		child += is_earlier(timer_at(clock, child + 1), timer_at(clock, child));
		if (!is_earlier(timer_at(clock, child), timer))
			break;
		place(timer_at(clock, child), slot);
		slot = child;
	}
	place(timer, slot);
}

microseconds clock_next_deadline(const struct clock *clock)
{
	return clock->heap.count > 0 ? timer_at(clock, 1)->deadline : TIME_NEVER;
}

void clock_fire_due(struct clock *clock)
{
	microseconds now = clock_now(clock);
	uint64_t first_new = clock->next_order;

	while (clock_next_deadline(clock) <= now && timer_at(clock, 1)->order < first_new) {
		struct timer *timer = timer_at(clock, 1);

		timer_stop(timer);
		timer->fire(timer);
	}
}

void clock_advance(struct clock *clock, microseconds duration)
{
	assert(clock->virtual_now);
	microseconds end = clock->virtual_now + duration;

	while (clock_next_deadline(clock) <= end) {
		clock->virtual_now = clock_next_deadline(clock);
		clock_fire_due(clock);
	}
	clock->virtual_now = end;
}

void timer_init(struct timer *timer, struct clock *clock, void (*fire)(struct timer *timer))
{
	*timer = (struct timer){ .clock = clock, .fire = fire };
}

static microseconds deadline_after(const struct clock *clock, microseconds delay)
{
	microseconds now = clock_now(clock);

	return now + MIN(MAX(delay, 0), TIME_NEVER - now);
}

void timer_start(struct timer *timer, microseconds delay)
{
	struct clock *clock = timer->clock;

	timer->deadline = deadline_after(clock, delay);
	timer->order = clock->next_order++;
	if (!timer_running(timer)) {
		VECTOR_APPEND(&clock->heap, timer);
		timer->slot = clock->heap.count;
	}
	settle(timer, timer->slot);
}

void timer_start_within(struct timer *timer, microseconds delay)
{
	if (!timer_running(timer) || timer->deadline > deadline_after(timer->clock, delay))
		timer_start(timer, delay);
}

void timer_stop(struct timer *timer)
{
	if (!timer_running(timer))
		return;
	struct timer *last = timer->clock->heap.items[--timer->clock->heap.count];

	if (last != timer)
		settle(last, timer->slot);
	timer->slot = 0;
}

bool timer_running(const struct timer *timer)
{
	return timer->slot != 0;
}

microseconds timer_remaining(const struct timer *timer)
{
	if (!timer_running(timer))
		return 0;
	microseconds remaining = timer->deadline - clock_now(timer->clock);

	return MAX(remaining, 0);
}
