/*
 * pimd/wire/datagram.h - the Ethernet and IP headers around IGMP, MLD and PIM.
 *
 * All three keep the Internet checksum in their third and fourth bytes, so it is handled here.
 */
#pragma once

#include <netinet/in.h>

#include "lib/ip_packet.h"
#include "lib/writer.h"
#include "pimd/wire/drop.h"

struct datagram {
	struct ip_address source;
	struct ip_address destination;
	uint8_t protocol;
	uint8_t hop_limit;
	struct cursor payload;
	/* Only decoding sets these. */
	struct cursor packet; /* From its IP header on. */
	bool is_fragment;
};

/* Of a frame without a VLAN tag. The family of the addresses is set whenever it is known. */
enum multicast_drop datagram_decode(struct cursor frame, struct datagram *datagram);
/* Of an IP packet with any payload, which is not checked. */
bool datagram_decode_packet(struct cursor bytes, struct datagram *datagram);
/* The same for one in a frame. */
bool datagram_decode_data(struct cursor frame, struct datagram *datagram);
/* It is zero if the payload holds its own right checksum. */
uint16_t datagram_checksum(const struct datagram *datagram);

/* The Ethernet header of a frame for a group. */
void datagram_encode_ethernet(struct writer *out, const struct mac_address *sender,
			      const struct ip_address *group);
/* A decoded packet as a router would pass it on, with one hop less. */
void datagram_encode_forwarded(struct writer *out, const struct datagram *datagram);
/* As datagram_encode(), but from the IP header on. */
void datagram_encode_packet(struct writer *out, const struct datagram *datagram);
/* To a group. All but PIM has the Router Alert option. The payload's checksum must be zero. */
void datagram_encode(struct writer *out, const struct mac_address *sender,
		     const struct datagram *datagram);
