/*
 * fwdd/pipeline/counters.h - what became of the frames that one path was given.
 */
#pragma once

#include <stdint.h>

#include "fwdd/pipeline/drop.h"

struct path_counters {
	uint64_t forwarded;   /* A flood counts once. */
	uint64_t handed_over; /* By eBPF to software, or by software to the control side. */
	uint64_t drops[DROP_REASON_COUNT];
};
