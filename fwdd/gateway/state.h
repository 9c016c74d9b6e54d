/*
 * fwdd/gateway/state.h - what the gateway keeps, besides the endpoints.
 */
#pragma once

#include "fwdd/gateway/counters.h"
#include "lib/hash.h"
#include "lib/random.h"

struct gateway {
	uint64_t counters[GATEWAY_COUNTER_COUNT];
	struct hash_table advertisers;
	struct random jitter;
};
