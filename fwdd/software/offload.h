/*
 * fwdd/software/offload.h - do the work that a sender left to its hardware.
 *
 * A packet socket can pass such work on for plain TCP and UDP, but cannot describe it once there
 * is a tunnel around them. Then it is done here.
 */
#pragma once

#include <stdbool.h>

#include "fwdd/software/frame.h"

/* Linux offloads SCTP's CRC like a checksum, and only its place tells it apart. */
#define SCTP_CHECKSUM_OFFSET 8

/* The size of the largest frame that this one stands for, or 0 if its offload makes no sense. */
size_t offload_segment_size(const struct frame *frame);

/*
 * Pass each finished frame to `emit`. They are built in `scratch`, which has room for the whole
 * frame, and keep its layout. False, with none emitted, if the headers cannot be followed.
 */
bool offload_finish(const struct frame *frame, uint8_t *scratch,
		    void (*emit)(const struct frame *finished, void *context), void *context);
