/*
 * fwdd/pipeline/route.h - sort out what arrives on a routed port, and look up any packet's address.
 *
 * fwdd/datapath/guard.c must let through to Linux what is settled here as ACTION_LINUX.
 */
#pragma once

#include "fwdd/pipeline/classify.h"

/* Multicast, broadcast and IPv6 link-local addresses: the business of the link's own ends. */
PIPELINE_INLINE bool is_link_scoped(const struct table_address *address)
{
	uint32_t first = network32(address->words[0]);

	if (address->family == IP_V4)
		return first >> 28 == 0xe || first == 0xffffffff;
	return first >> 24 == 0xff || first >> 22 == 0xfe80 >> 6;
}

/* Unspecified and loopback addresses, and IPv4's link-local ones (RFC 3927, section 7). */
PIPELINE_INLINE bool is_martian(const struct table_address *address)
{
	uint32_t first = network32(address->words[0]);

	if (address->family == IP_V4)
		return first >> 24 == 0 || first >> 24 == 127 || first >> 16 == 0xa9fe;
	return first == 0;
}

/* Go on only with sound unicast IP that was sent to this port's MAC. */
PIPELINE_INLINE bool admit_routed(struct packet *packet, const struct port_entry *port)
{
	const struct headers *headers = &packet->headers;
	uint16_t type = network16(headers->ethernet.type);

	if (mac_is_group(&headers->ethernet.destination) ||
	    (type != ETHER_IPV4 && type != ETHER_IPV6))
		return settle(packet, ACTION_LINUX);
	if (mac_bits(&headers->ethernet.destination) != mac_bits(&port->mac))
		return drop(packet, DROP_FOREIGN_MAC);
	if (headers->destination.family == IP_NONE)
		return drop(packet, DROP_MALFORMED);
	return !is_link_scoped(&headers->destination) || settle(packet, ACTION_LINUX);
}

PIPELINE_INLINE bool verify_ipv4_checksum(struct packet *packet, struct view view)
{
	/* The cast loses nothing, and shows the verifier a bound. */
	const struct ipv4_header *ip =
		(const void *)(view.bytes + (uint8_t)packet->headers.network_start);

	if (packet->headers.destination.family != IP_V4 || !AT_HAND(view, ip))
		return true;

	const uint16_t *options = (const void *)(ip + 1);
	uint32_t count = (ipv4_header_size(ip) - sizeof(*ip)) / sizeof(*options);
	uint64_t sum = (uint16_t)~ipv4_checksum(ip);

	if (count > 0 && !HANDLES_IP_OPTIONS) {
		packet->incomplete = true;
		return false;
	}
	for (uint32_t i = 0; i < count; i++)
		sum += options[i];
	return checksum_fold(sum) == 0 || drop(packet, DROP_MALFORMED);
}

/* Fill in packet->route. `host` is the host table's answer for `key`. */
PIPELINE_INLINE bool look_up_address(struct packet *packet, const struct host_key *key,
				     const struct address_entry *host)
{
	const struct headers *headers = &packet->headers;

	packet->routed = true;
	if (host && host->flags & (HOST_LOCAL | HOST_OWN))
		return settle(packet, ACTION_LOCAL);
	if (is_link_scoped(&headers->source) || is_martian(&headers->source) ||
	    is_martian(&headers->destination))
		return drop(packet, DROP_MARTIAN);

	const struct address_entry *entry = host ? host : find_route(packet, key);

	if (!entry)
		return drop(packet, DROP_NO_ROUTE);
	packet->route = *entry;
	if (!packet->route.destination && !packet->route.domain)
		return drop(packet, DROP_DISCARD);
	return headers->ttl > 1 || !packet->port || drop(packet, DROP_TTL_EXPIRED);
}
