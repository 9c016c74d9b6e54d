/*
 * lib/clock.h - time and timers, real or virtual.
 *
 * Protocol cores learn the time only from a clock. In a daemon the loop drives a real one; a
 * test drives a virtual one with clock_advance(). Timers with equal deadlines fire in the order
 * in which they were started, so a seeded run repeats exactly.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An instant on a monotonic scale, or a duration. */
typedef int64_t microseconds;

#define MILLISECONDS(count) ((microseconds)(count)*1000)
#define SECONDS(count)	    ((microseconds)(count)*1000000)
#define TIME_NEVER	    INT64_MAX

struct clock;

/* Embedded in its owner, which the callback finds with CONTAINER_OF. */
struct timer {
	struct clock *clock;
	void (*fire)(struct timer *timer);
	microseconds deadline;
	uint64_t order;
	size_t slot; /* Place in the clock's heap, from 1; 0 while stopped. */
};

struct clock *clock_new_real(void);
struct clock *clock_new_virtual(void);
void clock_free(struct clock *clock);

/* Always above zero, so that zero can mean "not yet". */
microseconds clock_now(const struct clock *clock);
/* Since 1970. It can jump, so use it for calendars only. */
microseconds clock_wall_time(const struct clock *clock);
/* TIME_NEVER if no timer runs. */
microseconds clock_next_deadline(const struct clock *clock);
/* Fire the timers that are due. Those that they start wait for the next call. */
void clock_fire_due(struct clock *clock);
/* Move a virtual clock forward, firing each timer at its deadline. */
void clock_advance(struct clock *clock, microseconds duration);

void timer_init(struct timer *timer, struct clock *clock, void (*fire)(struct timer *timer));
/* Start or restart. A delay of zero defers work until pending input has been read. */
void timer_start(struct timer *timer, microseconds delay);
/* Fire no later than after `delay`: an earlier deadline is kept. */
void timer_start_within(struct timer *timer, microseconds delay);
/* Harmless on a stopped or zeroed timer. A timer must be stopped before it is freed. */
void timer_stop(struct timer *timer);
bool timer_running(const struct timer *timer);
/* Zero if stopped or due. */
microseconds timer_remaining(const struct timer *timer);
