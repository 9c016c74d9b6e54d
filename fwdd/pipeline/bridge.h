/*
 * fwdd/pipeline/bridge.h - learn a frame's source, and look up its destination MAC.
 */
#pragma once

#include "fwdd/pipeline/directory.h"

PIPELINE_INLINE struct endpoint_entry *find_mac(struct packet *packet,
						const struct mac_address *mac)
{
	return find_entry(packet, TABLE_MAC,
			  &(struct mac_key){ .domain = packet->domain, .mac = *mac });
}

/* 0180.c200.0000 to 000f are for the link alone (IEEE 802.1Q, table 8-1). */
PIPELINE_INLINE bool mac_is_reserved(const struct mac_address *mac)
{
	const uint8_t *bytes = mac->bytes;

	return bytes[0] == 0x01 && bytes[1] == 0x80 && bytes[2] == 0xc2 &&
	       (bytes[3] | bytes[4] | bytes[5] >> 4) == 0;
}

PIPELINE_INLINE bool mac_is_broadcast(const struct mac_address *mac)
{
	return mac_bits(mac) == 0xffffffffffff;
}

PIPELINE_INLINE bool check_source_mac(struct packet *packet)
{
	const struct mac_address *mac = &packet->headers.ethernet.source;

	return (!mac_is_group(mac) && mac_bits(mac) != 0) || drop(packet, DROP_BAD_SOURCE_MAC);
}

/* Refresh or move the source's entry. If there is none, make one only if `creates` says so. */
PIPELINE_INLINE void hear_source(struct packet *packet, bool creates)
{
	struct endpoint_entry *entry = find_mac(packet, &packet->headers.ethernet.source);

	if (!entry)
		packet->unlearnt = creates;
	else if (entry->destination != packet->source)
		packet->unlearnt = true;
	else if (!entry->hit) /* A needless write would make processors fight over the entry. */
		entry->hit = true;
}

/* What lies behind a tunnel is for the control plane to say, unless the VNI has none. */
PIPELINE_INLINE bool learn(struct packet *packet)
{
	if (!check_source_mac(packet))
		return false;
	if ((is_port(packet->source) || packet->tunnel_teaches) && !is_private(packet->domain))
		hear_source(packet, true);
	if (packet->tunnel.in_fabric)
		learn_remote(packet);
	return true;
}

PIPELINE_INLINE bool look_up_mac(struct packet *packet, uint32_t *destination)
{
	const struct mac_address *mac = &packet->headers.ethernet.destination;

	if (mac_is_group(mac))
		return mac_is_reserved(mac) ? drop(packet, DROP_RESERVED_MAC)
					    : settle(packet, ACTION_FLOOD);

	const struct endpoint_entry *entry = find_mac(packet, mac);

	if (!entry) {
		bool found = bridge_by_directory(packet);

		*destination = packet->destination;
		return found;
	}
	*destination = entry->destination;
	packet->policy.mac_class = entry->class;
	return *destination || drop(packet, DROP_DISCARD);
}
