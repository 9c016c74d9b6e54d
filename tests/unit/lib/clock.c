#include "lib/clock.h"

#include "lib/memory.h"
#include "lib/random.h"
#include "tests/support/test.h"

struct alarm {
	struct timer timer;
	microseconds expected; /* Zero while it must not fire. */
	unsigned int firings;
};

static void ring(struct timer *timer)
{
	struct alarm *alarm = CONTAINER_OF(timer, struct alarm, timer);

	ck_assert_int_eq(clock_now(timer->clock), alarm->expected);
	alarm->expected = 0;
}

TEST_LOOP(timers_fire_exactly_at_their_deadlines, 5)
{
	struct clock *clock = clock_new_virtual();
	struct random random = { _i };
	struct alarm alarms[100] = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(alarms); i++)
		timer_init(&alarms[i].timer, clock, ring);
	for (int step = 0; step < 5000; step++) {
		struct alarm *alarm = &alarms[random_below(&random, ARRAY_SIZE(alarms))];
		microseconds delay = random_below(&random, 1000);

		if (delay % 4 == 0) {
			timer_stop(&alarm->timer);
			alarm->expected = 0;
		} else {
			timer_start(&alarm->timer, delay);
			alarm->expected = clock_now(clock) + delay;
		}
		clock_advance(clock, random_below(&random, 10));
	}
	clock_advance(clock, 1000);
	for (size_t i = 0; i < ARRAY_SIZE(alarms); i++)
		ck_assert_int_eq(alarms[i].expected, 0);
	clock_free(clock);
}

static void ring_again(struct timer *timer)
{
	CONTAINER_OF(timer, struct alarm, timer)->firings++;
	timer_start(timer, 0);
}

TEST(deferred_work_leaves_room_for_input)
{
	struct clock *clock = clock_new_virtual();
	struct alarm alarm = { 0 };

	timer_init(&alarm.timer, clock, ring_again);
	timer_start(&alarm.timer, 0);
	clock_fire_due(clock);
	ck_assert_uint_eq(alarm.firings, 1);
	clock_free(clock);
}

TEST(an_earlier_deadline_is_kept)
{
	struct clock *clock = clock_new_virtual();
	struct timer timer;

	timer_init(&timer, clock, ring);
	timer_start_within(&timer, 50);
	timer_start_within(&timer, 80);
	ck_assert_int_eq(timer_remaining(&timer), 50);
	timer_start_within(&timer, 20);
	ck_assert_int_eq(timer_remaining(&timer), 20);
	clock_free(clock);
}
