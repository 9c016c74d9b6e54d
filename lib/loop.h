/*
 * lib/loop.h - libevent joined to a real clock. One per process, on its main thread.
 */
#pragma once

#include <event2/event.h>

#include "lib/clock.h"

struct loop;

/* Also ignores SIGPIPE, so that a closed socket is an error and not the end of the process. */
struct loop *loop_new(void);
void loop_free(struct loop *loop);

struct event_base *loop_base(const struct loop *loop);
struct clock *loop_clock(const struct loop *loop);

/* Call `ready` whenever the descriptor can be read, or the signal arrives, until event_free(). */
struct event *loop_watch(struct loop *loop, int descriptor, event_callback_fn ready, void *context);
struct event *loop_signal(struct loop *loop, int number, event_callback_fn ready, void *context);

/* Alternate between input and due timers until loop_stop(). */
void loop_run(struct loop *loop);
/* One turn: wait for input or a timer, but no longer than `patience`. */
void loop_turn(struct loop *loop, microseconds patience);
void loop_stop(struct loop *loop);
