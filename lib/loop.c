#include "lib/loop.h"

#include <signal.h>

#include "lib/memory.h"

struct loop {
	struct event_base *base;
	struct clock *clock;
	struct event *alarm; /* Ends the wait for input at the clock's next deadline. */
	bool stopped;
};

static void end_wait(evutil_socket_t descriptor UNUSED, short what UNUSED, void *context UNUSED)
{
}

struct loop *loop_new(void)
{
	struct loop *loop = NEW(struct loop);
	struct event_config *options = must_allocate(event_config_new());

	/* libevent's default clock is coarse, and would wake us milliseconds early or late. */
	event_config_set_flag(options, EVENT_BASE_FLAG_PRECISE_TIMER);
	loop->base = must_allocate(event_base_new_with_config(options));
	event_config_free(options);
	loop->alarm = must_allocate(evtimer_new(loop->base, end_wait, NULL));
	loop->clock = clock_new_real();
	signal(SIGPIPE, SIG_IGN);
	return loop;
}

void loop_free(struct loop *loop)
{
	event_free(loop->alarm);
	event_base_free(loop->base);
	clock_free(loop->clock);
	free(loop);
}

struct event_base *loop_base(const struct loop *loop)
{
	return loop->base;
}

struct clock *loop_clock(const struct loop *loop)
{
	return loop->clock;
}

static struct event *add_event(struct loop *loop, int source, short what, event_callback_fn ready,
			       void *context)
{
	struct event *event = event_new(loop->base, source, what | EV_PERSIST, ready, context);

	event_add(must_allocate(event), NULL);
	return event;
}

struct event *loop_watch(struct loop *loop, int descriptor, event_callback_fn ready, void *context)
{
	return add_event(loop, descriptor, EV_READ, ready, context);
}

struct event *loop_signal(struct loop *loop, int number, event_callback_fn ready, void *context)
{
	return add_event(loop, number, EV_SIGNAL, ready, context);
}

void loop_turn(struct loop *loop, microseconds patience)
{
	microseconds until_timer = clock_next_deadline(loop->clock) - clock_now(loop->clock);
	microseconds wait = MAX(MIN(until_timer, patience), 0);
	struct timeval timeout = { .tv_sec = wait / SECONDS(1), .tv_usec = wait % SECONDS(1) };

	evtimer_add(loop->alarm, &timeout);
	event_base_loop(loop->base, EVLOOP_ONCE);
	clock_fire_due(loop->clock);
}

void loop_run(struct loop *loop)
{
	while (!loop->stopped)
		loop_turn(loop, SECONDS(3600));
	loop->stopped = false;
}

void loop_stop(struct loop *loop)
{
	loop->stopped = true;
}
