#include "tests/sim/wire.h"

#include <string.h>

#include "lib/memory.h"

struct flight {
	TAILQ_ENTRY(flight) link;
	microseconds arrival;
	size_t size;
	uint8_t frame[];
};

struct wire_tap {
	TAILQ_ENTRY(wire_tap) link;
	struct wire *wire;
	void (*receive)(void *context, const uint8_t *frame, size_t size);
	void *context;
	TAILQ_HEAD(, flight) incoming;
	struct timer next_arrival;
};

struct wire *wire_new(struct clock *clock, uint64_t seed)
{
	struct wire *wire = NEW(struct wire);

	wire->latency = 100;
	wire->clock = clock;
	wire->dice.state = seed;
	TAILQ_INIT(&wire->taps);
	return wire;
}

void wire_free(struct wire *wire)
{
	while (!TAILQ_EMPTY(&wire->taps))
		wire_detach(TAILQ_FIRST(&wire->taps));
	free(wire);
}

static void await_first_flight(struct wire_tap *tap)
{
	const struct flight *first = TAILQ_FIRST(&tap->incoming);

	if (first)
		timer_start_within(&tap->next_arrival,
				   first->arrival - clock_now(tap->wire->clock));
}

static void arrive(struct timer *timer)
{
	struct wire_tap *tap = CONTAINER_OF(timer, struct wire_tap, next_arrival);
	struct flight *flight = TAILQ_FIRST(&tap->incoming);

	TAILQ_REMOVE(&tap->incoming, flight, link);
	await_first_flight(tap);
	if (!tap->wire->cut)
		tap->receive(tap->context, flight->frame, flight->size);
	free(flight);
}

struct wire_tap *wire_attach(struct wire *wire,
			     void (*receive)(void *context, const uint8_t *frame, size_t size),
			     void *context)
{
	struct wire_tap *tap = NEW(struct wire_tap);

	tap->wire = wire;
	tap->receive = receive;
	tap->context = context;
	TAILQ_INIT(&tap->incoming);
	timer_init(&tap->next_arrival, wire->clock, arrive);
	TAILQ_INSERT_TAIL(&wire->taps, tap, link);
	return tap;
}

void wire_detach(struct wire_tap *tap)
{
	struct flight *flight, *next;

	TAILQ_FOREACH_SAFE(flight, &tap->incoming, link, next)
		free(flight);
	timer_stop(&tap->next_arrival);
	TAILQ_REMOVE(&tap->wire->taps, tap, link);
	free(tap);
}

void wire_send(struct wire_tap *from, const void *frame, size_t size)
{
	struct wire *wire = from->wire;
	struct wire_tap *to;

	wire->frames_sent++;
	TAILQ_FOREACH(to, &wire->taps, link) {
		if (to == from || wire->cut || random_below(&wire->dice, 100) < wire->loss_percent)
			continue;
		struct flight *flight = xcalloc(1, sizeof(*flight) + size);

		flight->arrival = clock_now(wire->clock) + wire->latency;
		flight->size = size;
		memcpy(flight->frame, frame, size);
		TAILQ_INSERT_TAIL(&to->incoming, flight, link);
		await_first_flight(to);
	}
}
