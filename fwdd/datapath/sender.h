/*
 * fwdd/datapath/sender.h - one packet socket that sends on every port, in batches.
 */
#pragma once

#include "fwdd/software/frame.h"
#include "lib/clock.h"

struct sender;

/* Frames are given `mark`, and failures counted in *failed. NULL and errno on failure. */
struct sender *sender_open(struct clock *clock, uint32_t mark, uint64_t *failed);
void sender_close(struct sender *sender);
/* The frame is copied, and leaves by the end of the loop's turn. */
void sender_queue(struct sender *sender, uint32_t ifindex, const struct frame *frame);
