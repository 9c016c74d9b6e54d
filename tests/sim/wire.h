/*
 * tests/sim/wire.h - a simulated cable or shared segment, on a virtual clock.
 *
 * A frame sent into one tap reaches each of the others after the wire's latency, unless the
 * seeded dice lose it. Frames keep their order. The fields may be changed at any time.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "lib/clock.h"
#include "lib/random.h"

struct wire_tap;

struct wire {
	microseconds latency;
	unsigned int loss_percent;
	bool cut; /* Everything is lost, frames in flight too. */
	uint64_t frames_sent;

	struct clock *clock;
	struct random dice;
	TAILQ_HEAD(, wire_tap) taps;
};

/* Lossless, with a latency of 100 microseconds. */
struct wire *wire_new(struct clock *clock, uint64_t seed);
/* Also frees its taps. */
void wire_free(struct wire *wire);

struct wire_tap *wire_attach(struct wire *wire,
			     void (*receive)(void *context, const uint8_t *frame, size_t size),
			     void *context);
void wire_detach(struct wire_tap *tap);
void wire_send(struct wire_tap *from, const void *frame, size_t size);
