/*
 * tests/unit/datapath/frames.h - build and check frames, with none of the datapath's own code.
 */
#pragma once

#include "fwdd/software/frame.h"

#define TEST_FRAME_LIMIT 10000
#define BROADCAST	 0xffffffffffff

struct test_frame {
	size_t size;
	struct offload offload;
	_Alignas(8) uint8_t bytes[TEST_FRAME_LIMIT];
};

/* Whatever is left zero takes a plain value. */
struct shape {
	uint64_t to; /* MACs, as numbers. */
	uint64_t from;
	uint16_t tag;
	uint16_t type; /* For a frame that is not IP. */
	const char *source;
	const char *destination;
	uint8_t protocol;
	uint8_t ttl;
	uint8_t traffic_class;
	uint16_t fragment;
	bool options;
	uint16_t source_port;
	uint16_t destination_port;
	size_t payload_size;
	const uint8_t *payload;
};

struct mac_address mac_of(uint64_t number);
struct test_frame build_frame(struct shape shape);
#define FRAME(...) build_frame((struct shape){ __VA_ARGS__ })
/* `outer` needs only its MACs and addresses. */
struct test_frame build_vxlan(struct shape outer, uint32_t vni, const struct test_frame *inner);

/* The big-endian number at that offset. */
uint64_t field(const struct test_frame *frame, size_t offset, size_t size);
/* Whether the IP header at `ip`, and the TCP, UDP or ICMP after it, have right checksums. */
bool checksums_hold(const struct test_frame *frame, size_t ip);
/* Put back the pseudo-header's sum, as a sender with checksum offload leaves it. */
void leave_checksum_undone(struct test_frame *frame, size_t ip);
bool frames_equal(const struct test_frame *left, const struct test_frame *right);
