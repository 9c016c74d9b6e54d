/*
 * fwdd/pipeline/parse.h - the first stage: read a frame's headers, and hash its flow.
 *
 * A bad IP header is no error here, since a bridge carries anything. It leaves the addresses
 * empty, and routing then refuses the frame.
 */
#pragma once

#include "fwdd/pipeline/packet.h"

/* Whether *header lies within the bytes at hand. */
#define AT_HAND(view, header) ((const uint8_t *)((header) + 1) <= (view).end)

PIPELINE_INLINE bool mac_is_group(const struct mac_address *mac)
{
	return mac->bytes[0] & 1;
}

/* In no particular byte order: good for comparing and hashing. */
PIPELINE_INLINE uint64_t mac_bits(const struct mac_address *mac)
{
	const struct {
		uint16_t at[3];
	} ON_THE_WIRE *words = (const void *)mac;

	return (uint64_t)words->at[0] << 32 | (uint64_t)words->at[1] << 16 | words->at[2];
}

PIPELINE_INLINE bool is_fragment(const struct headers *headers)
{
	return headers->fragment & (IPV4_MORE_FRAGMENTS | IPV4_OFFSET_MASK);
}

PIPELINE_INLINE bool is_vxlan(const struct headers *headers)
{
	return headers->protocol == PROTOCOL_UDP && headers->destination_port == VXLAN_PORT;
}

PIPELINE_INLINE void parse_ports(struct packet *packet, struct view view,
				 const struct udp_header *transport)
{
	struct headers *headers = &packet->headers;
	uint8_t protocol = headers->protocol;

	if (protocol == PROTOCOL_ICMPV6 && AT_HAND(view, transport))
		headers->icmpv6_type = *(const uint8_t *)transport;
	if (protocol != PROTOCOL_TCP && protocol != PROTOCOL_UDP && protocol != PROTOCOL_SCTP)
		return;
	if ((headers->fragment & IPV4_OFFSET_MASK) || !AT_HAND(view, transport))
		return;
	headers->source_port = network16(transport->source_port);
	headers->destination_port = network16(transport->destination_port);
}

PIPELINE_INLINE void parse_ipv4(struct packet *packet, struct view view,
				const struct ipv4_header *ip)
{
	struct headers *headers = &packet->headers;

	if (!AT_HAND(view, ip) || ip->version_and_words >> 4 != 4)
		return;
	uint32_t header_size = ipv4_header_size(ip);
	uint32_t size = network16(ip->size);

	if (header_size < sizeof(*ip) || size < header_size ||
	    headers->network_start + size > packet->size)
		return;
	headers->transport_start = headers->network_start + header_size;
	headers->network_end = headers->network_start + size;
	headers->fragment = network16(ip->fragment);
	headers->protocol = ip->protocol;
	headers->ttl = ip->ttl;
	headers->traffic_class = ip->traffic_class;
	headers->source.family = headers->destination.family = IP_V4;
	headers->source.words[0] = ip->source;
	headers->destination.words[0] = ip->destination;
	parse_ports(packet, view, (const void *)((const uint8_t *)ip + header_size));
}

/* Extension headers are not followed: such a flow is hashed by its addresses. */
PIPELINE_INLINE void parse_ipv6(struct packet *packet, struct view view,
				const struct ipv6_header *ip)
{
	struct headers *headers = &packet->headers;

	if (!AT_HAND(view, ip) || network32(ip->version_class_flow) >> 28 != 6 ||
	    headers->network_start + sizeof(*ip) + network16(ip->payload_size) > packet->size)
		return;
	headers->transport_start = headers->network_start + sizeof(*ip);
	headers->network_end = headers->transport_start + network16(ip->payload_size);
	headers->protocol = ip->protocol;
	headers->ttl = ip->ttl;
	headers->traffic_class = network32(ip->version_class_flow) >> 20;
	headers->source.family = headers->destination.family = IP_V6;
	for (int i = 0; i < 4; i++) {
		headers->source.words[i] = ip->source[i];
		headers->destination.words[i] = ip->destination[i];
	}
	parse_ports(packet, view, (const void *)(ip + 1));
}

/* Read the frame that begins `start` bytes in. */
PIPELINE_INLINE bool parse(struct packet *packet, struct view view, uint32_t start,
			   uint32_t tag_size)
{
	struct headers *headers = &packet->headers;
	const struct ethernet_header *ethernet = (const void *)(view.bytes + start);
	const struct ethernet_header *past_tag = (const void *)(view.bytes + start + tag_size);

	if (!AT_HAND(view, past_tag))
		return drop(packet, DROP_MALFORMED);
	*headers = (struct headers){ .network_start = start + tag_size + sizeof(*ethernet) };
	headers->ethernet = *ethernet;
	headers->ethernet.type = past_tag->type;
	if (past_tag->type == network16(ETHER_IPV4))
		parse_ipv4(packet, view, (const void *)(past_tag + 1));
	else if (past_tag->type == network16(ETHER_IPV6))
		parse_ipv6(packet, view, (const void *)(past_tag + 1));
	return true;
}

PIPELINE_INLINE uint64_t hash_step(uint64_t hash, uint64_t word)
{
	hash = (hash ^ word) * 0x9e3779b97f4a7c15;
	return hash ^ hash >> 32;
}

/* A first fragment's ports are left out, so that it goes the way of the others. */
PIPELINE_INLINE uint32_t hash_flow(const struct headers *headers)
{
	uint64_t ports = (uint32_t)headers->source_port << 16 | headers->destination_port;
	uint64_t hash = hash_step(headers->protocol, is_fragment(headers) ? 0 : ports << 8);

	if (headers->source.family == IP_NONE) {
		hash = hash_step(hash, mac_bits(&headers->ethernet.source));
		hash = hash_step(hash, mac_bits(&headers->ethernet.destination));
	}
	for (int i = 0; i < 4; i++)
		hash = hash_step(hash, (uint64_t)headers->source.words[i] << 32 |
					       headers->destination.words[i]);
	return hash;
}
