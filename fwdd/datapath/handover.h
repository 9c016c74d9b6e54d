/*
 * fwdd/datapath/handover.h - the TAP device by which eBPF hands frames to the software path.
 *
 * It has no offloads, so Linux finishes checksums and segments on the way. It lives only as long
 * as this process.
 */
#pragma once

#include "fwdd/datapath/receiver.h"
#include "lib/loop.h"

struct handover;

/* NULL and errno on failure. */
struct handover *handover_open(struct loop *loop, struct receiver *receiver);
void handover_close(struct handover *handover);

uint32_t handover_ifindex(const struct handover *handover);
/* Bring the receiver's count of frames lost to a full queue up to date. */
void handover_count_drops(struct handover *handover);
