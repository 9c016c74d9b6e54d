/*
 * isisd/wire/frame.h - PDUs in Ethernet frames with an LLC header, as IS-IS for IP sends them.
 *
 * An 802.3 length cannot exceed 1500, so a longer frame has EtherType 0x8870 in its place.
 */
#pragma once

#include "lib/address.h"
#include "lib/cursor.h"
#include "lib/writer.h"

#define ISIS_LLC_SIZE	       3
#define ISIS_FRAME_HEADER_SIZE (14 + ISIS_LLC_SIZE)
#define ISIS_ETHERTYPE_JUMBO   0x8870

/* The first two are numbered as their levels. */
enum isis_group { ISIS_ALL_LEVEL_1, ISIS_ALL_LEVEL_2, ISIS_ALL_SYSTEMS, ISIS_GROUPS };

extern const struct mac_address isis_groups[ISIS_GROUPS];

struct isis_frame {
	struct mac_address destination;
	struct mac_address source;
	struct cursor pdu;
};

/* False if the frame does not carry IS-IS. */
bool isis_frame_decode(struct cursor bytes, struct isis_frame *frame);
void isis_frame_encode(struct writer *out, const struct isis_frame *frame);
