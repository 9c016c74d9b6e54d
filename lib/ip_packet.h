/*
 * lib/ip_packet.h - reading an IPv4 or IPv6 header, for the protocols that get whole frames.
 */
#pragma once

#include "lib/address.h"
#include "lib/cursor.h"

struct ip_packet {
	struct ip_address source;
	struct ip_address destination;
	uint8_t protocol; /* That after any hop-by-hop options. */
	uint8_t hop_limit;
	bool is_fragment;
	struct cursor payload;
};

/*
 * False for another EtherType, a header that is unsound, and an IPv4 fragment. The family of the
 * addresses is set whenever it is known.
 */
bool ip_packet_decode(uint16_t ethertype, struct cursor bytes, struct ip_packet *packet);
/* The same, but it takes fragments too. */
bool ip_packet_decode_any(uint16_t ethertype, struct cursor bytes, struct ip_packet *packet);
/* The next address of this family. */
struct ip_address ip_read(struct cursor *cursor, enum ip_family family);
/* RFC 1071, on top of `sum`. It is zero over bytes that hold their own right checksum. */
uint16_t internet_checksum(uint32_t sum, struct cursor bytes);
