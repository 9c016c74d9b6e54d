/*
 * tests/support/bus_pair.h - a bus joined to its hub in memory, on a virtual clock.
 *
 * Objects cross when the clock runs; clock_advance(clock, 0) is enough.
 */
#pragma once

#include "lib/ipc/bus.h"

struct bus_pair;

struct bus_pair *bus_pair_new(struct clock *clock, struct bus *hub, struct bus *client);
/* As if the client had died: the hub keeps its objects as stale. */
void bus_pair_free(struct bus_pair *pair);
