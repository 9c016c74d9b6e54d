/*
 * fwdd/software/frame.h - an Ethernet frame, with the work that offloads have left undone.
 */
#pragma once

#include <string.h>

#include "fwdd/pipeline/wire.h"

enum segmentation { SEGMENT_NONE, SEGMENT_TCP_IPV4, SEGMENT_TCP_IPV6, SEGMENT_UDP };

/* All zero for a finished frame. */
struct offload {
	/* If not 0, the checksum at start + offset holds only the sum of its pseudo-header. */
	uint16_t checksum_start;
	uint16_t checksum_offset;
	/* The frame stands for several, each with `segment_size` bytes of its payload. */
	uint16_t segment_size;
	uint8_t segmentation; /* enum segmentation */
};

/* The bytes are as on the wire, VLAN tag included. They start at an even address, and are lent. */
struct frame {
	const uint8_t *bytes;
	size_t size;
	struct offload offload;
};

/* The priority and ID in the first tag of a frame that has one. */
static inline uint16_t frame_tag(const uint8_t *bytes)
{
	const uint8_t *tag = bytes + sizeof(struct ethernet_header);

	return tag[0] << 8 | tag[1];
}

/* Insert a tag, using the VLAN_TAG_SIZE bytes before the frame. Returns the new start. */
static inline uint8_t *frame_push_tag(uint8_t *bytes, uint16_t type, uint16_t tag)
{
	uint16_t words[] = { network16(type), network16(tag) };
	size_t addresses = offsetof(struct ethernet_header, type);
	uint8_t *start = memmove(bytes - VLAN_TAG_SIZE, bytes, addresses);

	memcpy(start + addresses, words, sizeof(words));
	return start;
}
