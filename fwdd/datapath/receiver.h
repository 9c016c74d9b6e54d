/*
 * fwdd/datapath/receiver.h - where the datapath's sources of frames deliver them.
 */
#pragma once

#include "fwdd/pipeline/drop.h"
#include "fwdd/software/frame.h"

/* Embedded in its owner. */
struct receiver {
	void (*receive)(struct receiver *receiver, uint32_t port, const struct frame *frame);
	/* Frames that were lost before or after the pipeline, by reason. */
	uint64_t drops[DROP_REASON_COUNT];
};
