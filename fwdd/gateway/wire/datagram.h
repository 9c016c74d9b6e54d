/*
 * fwdd/gateway/wire/datagram.h - UDP and ICMP in a frame, over either family of IP.
 */
#pragma once

#include "fwdd/pipeline/wire.h"
#include "lib/ip_packet.h"
#include "lib/writer.h"

/* Room for any frame that the gateway sends: the largest MTU, and an Ethernet header. */
#define GATEWAY_FRAME_LIMIT (9216 + sizeof(struct ethernet_header))

struct frame_buffer {
	_Alignas(8) uint8_t bytes[GATEWAY_FRAME_LIMIT];
};

struct host_datagram {
	struct mac_address from;
	struct mac_address to;
	struct ip_address source;
	struct ip_address destination;
	uint8_t ttl;
	bool is_udp; /* Or else the ICMP of its family. */
	uint16_t source_port;
	uint16_t destination_port;
	uint8_t type;
	uint8_t code;
	struct cursor body; /* What follows the checksum. */
};

extern const struct mac_address broadcast_mac;

/* False for another protocol, a fragment, or a wrong length or checksum. */
bool datagram_parse(const struct ethernet_header *ethernet, struct cursor packet,
		    struct host_datagram *datagram);
/* The writer must be at an even address. */
void datagram_write(struct writer *frame, const struct host_datagram *datagram);

void ethernet_encode(struct writer *frame, const struct mac_address *to,
		     const struct mac_address *from, uint16_t type);
/* Where frames for an IPv6 group go (RFC 2464, section 7). */
struct mac_address ipv6_group_mac(const struct ip_address *group);
bool ip_is_unspecified(const struct ip_address *address);
