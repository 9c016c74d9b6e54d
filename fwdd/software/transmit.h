/*
 * fwdd/software/transmit.h - carry out a decision to send: rewrite, segment, fragment.
 */
#pragma once

#include "fwdd/pipeline/packet.h"
#include "fwdd/software/software.h"

/* Only the pages that frames reach are ever touched. */
struct transmitter {
	struct software_output output;
	_Alignas(8) uint8_t finished[FRAME_LIMIT];
	_Alignas(8) uint8_t rewritten[FRAME_LIMIT + sizeof(struct tunnel6_headers) + VLAN_TAG_SIZE];
};

/* Whether a packet that is too big may be sent all the same, in fragments. */
bool transmit_may_fragment(const struct packet *packet);
/* Send the frame as the packet's egress says. False if its offload work could not be done. */
bool transmit(struct transmitter *transmitter, const struct packet *packet,
	      const struct frame *frame);
