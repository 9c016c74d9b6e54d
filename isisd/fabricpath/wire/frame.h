/*
 * isisd/fabricpath/wire/frame.h - PDUs in Ethernet frames, as Layer 2 IS-IS sends them (RFC 6325).
 *
 * The PDU follows the EtherType, with no LLC header and no FabricPath header.
 */
#pragma once

#include "isisd/wire/frame.h"

#define FABRICPATH_ISIS_ETHERTYPE 0x22f4

extern const struct mac_address fabricpath_isis_group;

/* False if the frame has another EtherType. */
bool fabricpath_frame_decode(struct cursor bytes, struct isis_frame *frame);
void fabricpath_frame_encode(struct writer *out, const struct mac_address *source,
			     struct cursor pdu);
