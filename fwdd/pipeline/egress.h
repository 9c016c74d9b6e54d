/*
 * fwdd/pipeline/egress.h - follow a destination to a port, and to the rewrite that it needs.
 *
 * The chain has a fixed depth, so no table can make it loop: tunnel, ECMP group, neighbour, port.
 */
#pragma once

#include "fwdd/pipeline/edge_tunnel.h"
#include "fwdd/pipeline/fabric_out.h"
#include "fwdd/pipeline/mroute.h"
#include "fwdd/pipeline/next_hop.h"

PIPELINE_INLINE bool egress_port(struct packet *packet, uint32_t port)
{
	if (is_tunnel_label(packet->egress.label)) {
		packet->incomplete |= !HANDLES_EDGE_TUNNELS;
		return HANDLES_EDGE_TUNNELS && egress_edge_tunnel(packet, port);
	}
	/* Sent untagged, it would be taken for a frame of the inner tag's VLAN. */
	if (packet->egress.label == 0 && packet->headers.ethernet.type == network16(ETHER_VLAN))
		return drop(packet, DROP_NESTED_TAG);
	packet->egress.rewrite = REWRITE_BRIDGE;
	return use_port(packet, port) || drop(packet, DROP_EGRESS_DOWN);
}

/* A relay keeps the first leaf's address, and a checksum only if the packet came with one. */
PIPELINE_INLINE void enter_fabric(struct packet *packet)
{
	if (packet->directory.relays) {
		packet->egress.tunnel_source = packet->tunnel.vtep;
		packet->egress.needs_checksum =
			packet->tunnel_checksum && packet->tunnel_family == IP_V6;
	} else if (packet->routed && (packet->domain || !packet->directory.source_is_endpoint)) {
		packet->group.flags |= GROUP_DONT_LEARN;
	}
}

/* Of those that have a bit set, the one that scores highest. Losing a tree moves only its flows. */
static inline uint32_t choose_tree(uint32_t trees, uint32_t flow_hash)
{
	uint32_t best = 0;
	uint64_t highest = 0;

	for (uint32_t tree = 0; tree < FTAG_TREE_LIMIT; tree++) {
		uint64_t score = hash_step(hash_step(flow_hash, (uint64_t)tree << 32), tree);

		if (trees >> tree & 1 && score >= highest) {
			highest = score;
			best = tree;
		}
	}
	return best;
}

/* Replaces the tunnel with the underlay destination that leads to its far end. */
PIPELINE_INLINE bool enter_tunnel(struct packet *packet, uint32_t *destination)
{
	const struct destination_entry *entry = find_destination(packet, *destination);

	if (!entry || entry->kind != DESTINATION_TUNNEL || entry->tunnel.remote.family == IP_NONE)
		return drop(packet, DROP_NO_PATH);
	packet->egress.rewrite = REWRITE_TUNNEL;
	packet->egress.tunnel_source = entry->tunnel.source;
	packet->egress.needs_checksum = entry->tunnel.needs_checksum;
	packet->egress.takes_tags = entry->tunnel.takes_tags;
	packet->egress.target = entry->tunnel.remote;
	if (HANDLES_FLOODS && entry->tunnel.trees)
		packet->egress.target =
			tree_group(entry->tunnel.remote.family, packet->egress.label,
				   choose_tree(entry->tunnel.trees, hash_flow(&packet->headers)));
	*destination = entry->tunnel.underlay;
	if (entry->tunnel.learns)
		enter_fabric(packet);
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

	if (member) {
		packet->egress.label = member->label;
		return true;
	}
	/* Every VTEP of a COOP fabric is a member, and needs no entry. */
	if (is_port(destination) || !enter_scope(packet, packet->domain))
		return drop(packet, DROP_NOT_MEMBER);
	packet->egress.label = packet->directory.scope.vni;
	if (HANDLES_FLOODS && packet->action == ACTION_FLOOD)
		packet->egress.journey = JOURNEY_FLOODED;
	return true;
}

PIPELINE_INLINE bool check_size(struct packet *packet)
{
	uint32_t size = packet->segment_size - packet->headers.network_start;

	return size <= egress_room(&packet->egress) || drop(packet, DROP_TOO_BIG);
}

/* A tunnel to a group has no one port. The group's route decides, once the frame is inside. */
PIPELINE_INLINE bool reach_group(struct packet *packet)
{
	packet->egress.port = 0;
	packet->egress.mtu = UINT16_MAX;
	packet->egress.neighbor_mac = group_mac(&packet->egress.target);
	return true;
}

/* Without a domain the packet has been routed: into a tunnel, or else to a port already. */
PIPELINE_INLINE bool follow_destination(struct packet *packet, uint32_t destination)
{
	if (!packet->domain) {
		if (!destination)
			return true;
	} else if (is_fabric(destination)) {
		return egress_fabric(packet, destination);
	} else if (!leave_domain(packet, destination)) {
		return false;
	} else if (is_port(destination)) {
		return egress_port(packet, destination);
	}
	if (!enter_tunnel(packet, &destination))
		return false;
	if (packet->domain)
		packet->flow_hash = hash_flow(&packet->headers);
	if (HANDLES_FLOODS && is_group_address(&packet->egress.target))
		return reach_group(packet);
	return reach_neighbor(packet, choose_hop(packet, destination));
}
