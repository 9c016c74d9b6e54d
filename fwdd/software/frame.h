/*
 * fwdd/software/frame.h - an Ethernet frame, with the work that offloads have left undone.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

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

/* The bytes are as on the wire, VLAN tag included, and belong to whoever passed the frame. */
struct frame {
	const uint8_t *bytes;
	size_t size;
	struct offload offload;
};
