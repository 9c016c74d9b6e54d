/*
 * bfdd/wire/packet.h - the BFD control packet (RFC 5880, section 4), with keyed SHA-1.
 */
#pragma once

#include "bfdd/drop.h"
#include "lib/cursor.h"
#include "lib/writer.h"

#define BFD_SINGLE_HOP_PORT 3784
#define BFD_MULTIHOP_PORT   4784
#define BFD_TTL		    255
/* The length field is one byte. */
#define BFD_PACKET_LIMIT 255
#define BFD_SHA1_SIZE	 20

enum bfd_state { BFD_ADMIN_DOWN, BFD_DOWN, BFD_INIT, BFD_UP, BFD_STATE_COUNT };

enum bfd_diagnostic {
	BFD_NO_DIAGNOSTIC = 0,
	BFD_DETECTION_EXPIRED = 1,
	BFD_NEIGHBOR_SIGNALED_DOWN = 3,
	BFD_PATH_DOWN = 5,
	BFD_ADMINISTRATIVELY_DOWN = 7,
};

enum bfd_flag {
	BFD_POLL = 0x20,
	BFD_FINAL = 0x10,
	BFD_CONTROL_PLANE_INDEPENDENT = 0x08,
	BFD_AUTHENTICATED = 0x04,
	BFD_DEMAND = 0x02,
	BFD_MULTIPOINT = 0x01,
};

/* Intervals are in microseconds. */
struct bfd_packet {
	uint8_t diagnostic;
	uint8_t state;
	uint8_t flags;
	uint8_t multiplier;
	uint32_t my_discriminator;
	uint32_t your_discriminator;
	uint32_t desired_transmit;
	uint32_t required_receive;
	uint32_t required_echo;
	uint32_t sequence; /* Of the authentication section. */
};

struct bfd_key {
	bool in_use;
	uint8_t id;
	uint8_t secret[BFD_SHA1_SIZE]; /* Padded with zeros. */
};

/* Makes those checks of section 6.8.6 that need no session. */
enum bfd_drop bfd_packet_decode(struct cursor bytes, struct bfd_packet *packet);
/* Checks a decoded packet's bytes against the session's key, and fills in packet->sequence. */
enum bfd_drop bfd_packet_authenticate(struct cursor bytes, const struct bfd_key *key,
				      struct bfd_packet *packet);
/* The writer must be empty. */
void bfd_packet_encode(struct writer *out, const struct bfd_packet *packet,
		       const struct bfd_key *key);

const char *bfd_state_name(enum bfd_state state);
const char *bfd_diagnostic_name(unsigned int diagnostic);
