/*
 * pimd/setup.h - what main.c, or the simulator, gives to pimd's core.
 */
#pragma once

#include "lib/cursor.h"
#include "lib/ipc/bus.h"

struct pimd_setup {
	struct clock *clock;
	struct bus *bus;
	uint64_t seed;
	/* Keep these bytes for a successor. */
	void (*save)(void *context, struct cursor checkpoint);
	void *context;
	/* What a killed run saved last, or nothing. It need only last for pimd_new(). */
	struct cursor checkpoint;
};
