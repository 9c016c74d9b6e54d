/*
 * fwdd/software/verdicts.h - the parts of enforcing contracts that only software can do.
 */
#pragma once

#include "fwdd/software/multicast.h"
#include "fwdd/software/transmit.h"

/* Count the packet for the rules that it met, and copy it. True if one of them logs it. */
bool verdicts_carry_out(struct transmitter *transmitter, const struct packet *packet,
			const struct frame *frame);
/*
 * Judge, once for all its copies, a frame that is sent to a multicast EPG or asks to join one.
 * False if it is dropped.
 */
bool judge_flood(struct packet *packet, const struct frame *frame, enum multicast_kind kind);
