/*
 * fwdd/pipeline/egress.h - follow a destination to a port, and to the rewrite that it needs.
 *
 * The chain has a fixed depth, so no table can make it loop: tunnel, ECMP group, neighbour, port.
 */
#pragma once

#include "fwdd/pipeline/classify.h"
#include "fwdd/pipeline/fabric_out.h"

PIPELINE_INLINE const struct destination_entry *find_destination(struct packet *packet, uint32_t id)
{
	return find_entry(packet, TABLE_DESTINATION, &id);
}

/* Whether the entry is a next hop, and on a port that is up. */
PIPELINE_INLINE bool use_hop(struct packet *packet, const struct destination_entry *hop)
{
	if (hop && hop->kind == DESTINATION_NEIGHBOR)
		return use_port(packet, hop->neighbor.port);
	return hop && hop->kind == DESTINATION_GLEAN && use_port(packet, hop->glean.port);
}

/* The flow's own path or, if that is down, the next that is up. Other flows stay put. */
PIPELINE_INLINE const struct destination_entry *choose_hop(struct packet *packet,
							   const struct ecmp_destination *group)
{
	uint32_t count = group->count;
	uint32_t first = (hash_step(packet->salt, packet->flow_hash) >> 32) * count >> 32;

	for (uint32_t i = 0; i < count; i++) {
		if (i == PATHS_TRIED) {
			packet->incomplete = true;
			break;
		}

		const struct destination_entry *hop = find_destination(
			packet, group->paths[(first + i) % count & (ECMP_LIMIT - 1)]);

		if (use_hop(packet, hop))
			return hop;
	}
	return NULL;
}

PIPELINE_INLINE bool egress_routed(struct packet *packet, uint32_t destination)
{
	const struct destination_entry *hop = find_destination(packet, destination);

	if (hop && hop->kind == DESTINATION_ECMP)
		hop = choose_hop(packet, &hop->ecmp);
	else if (!use_hop(packet, hop))
		hop = NULL;
	if (!hop)
		return drop(packet, DROP_NO_PATH);
	if (hop->kind == DESTINATION_GLEAN) {
		if (hop->glean.next_hop.family != IP_NONE)
			packet->egress.target = hop->glean.next_hop;
		return settle(packet, ACTION_GLEAN);
	}
	packet->egress.neighbor_mac = hop->neighbor.mac;
	return true;
}

PIPELINE_INLINE bool egress_port(struct packet *packet, uint32_t port)
{
	/* Sent untagged, it would be taken for a frame of the inner tag's VLAN. */
	if (packet->egress.label == 0 && packet->headers.ethernet.type == network16(ETHER_VLAN))
		return drop(packet, DROP_NESTED_TAG);
	packet->egress.rewrite = REWRITE_BRIDGE;
	return use_port(packet, port) || drop(packet, DROP_EGRESS_DOWN);
}

/* Replaces the tunnel with the underlay destination that leads to its far end. */
PIPELINE_INLINE bool enter_tunnel(struct packet *packet, uint32_t *destination)
{
	const struct destination_entry *entry = find_destination(packet, *destination);

	if (!entry || entry->kind != DESTINATION_TUNNEL || entry->tunnel.remote.family != IP_V4)
		return drop(packet, DROP_NO_PATH);
	packet->egress.rewrite = REWRITE_TUNNEL;
	packet->egress.tunnel_source = entry->tunnel.source.words[0];
	packet->egress.target = entry->tunnel.remote;
	*destination = entry->tunnel.underlay;
	return true;
}

/* Whether a bridged frame may go there, and with which label. */
PIPELINE_INLINE bool leave_domain(struct packet *packet, uint32_t destination)
{
	if (!is_port(destination) && !is_port(packet->source))
		return drop(packet, DROP_SPLIT_HORIZON);
	if (destination == packet->source)
		return drop(packet, DROP_SAME_PORT);

	const struct member_entry *member = find_member(packet, destination);

	if (!member)
		return drop(packet, DROP_NOT_MEMBER);
	packet->egress.label = member->label;
	return true;
}

PIPELINE_INLINE bool check_size(struct packet *packet)
{
	uint32_t size = packet->segment_size - packet->headers.network_start;

	if (packet->egress.rewrite == REWRITE_TUNNEL)
		size += sizeof(struct tunnel_headers);
	else if (packet->egress.rewrite == REWRITE_FABRIC)
		size += FABRIC_OVERHEAD;
	return size <= packet->egress.mtu || drop(packet, DROP_TOO_BIG);
}

PIPELINE_INLINE bool follow_destination(struct packet *packet, uint32_t destination)
{
	if (!packet->domain) {
		packet->egress.rewrite = REWRITE_ROUTE;
		packet->egress.target = packet->headers.destination;
	} else if (is_fabric(destination)) {
		return egress_fabric(packet, destination);
	} else if (!leave_domain(packet, destination)) {
		return false;
	} else if (is_port(destination)) {
		return egress_port(packet, destination);
	} else if (!enter_tunnel(packet, &destination)) {
		return false;
	}
	packet->flow_hash = hash_flow(&packet->headers);
	return egress_routed(packet, destination);
}
