/*
 * fwdd/ebpf/replicate.h - copy an established stream from one routed port to others.
 *
 * It sends every copy or none, so that software can decide afresh about what is left to it.
 */
#pragma once

#include "fwdd/ebpf/fabric.h"
#include "fwdd/pipeline/counters.h"
#include "fwdd/pipeline/mroute.h"

#include <linux/pkt_cls.h>

#define NOT_REPLICATED TC_ACT_UNSPEC

/* NULL unless the packet has come the right way, and the control side need not see it. */
PIPELINE_INLINE const struct replication_entry *find_outgoing(struct packet *packet)
{
	const struct headers *headers = &packet->headers;
	const struct leg_entry *leg = meet_group_router(packet);

	if (!leg || packet->tag || headers->protocol != PROTOCOL_UDP || headers->ttl <= 1 ||
	    !is_routable_group_data(headers))
		return NULL;

	const struct mroute_entry *route =
		find_mroute(packet, leg->vrf, &headers->source, &headers->destination);

	/* While two trees bring the stream, only one queue keeps a packet from passing twice. */
	if (!route || route->flags || route->awaited || route->tunnels ||
	    route->incoming != packet->port || !route->outgoing)
		return NULL;
	return find_entry(packet, TABLE_REPLICATION,
			  &(struct replication_key){ route->outgoing, 0 });
}

PIPELINE_APART bool takes_plain_copy(struct packet *packet, uint32_t leg)
{
	return packet && is_port(leg) && use_port(packet, leg) &&
	       packet->size - packet->headers.network_start <= packet->egress.mtu;
}

/* A full part may be followed by another. */
PIPELINE_INLINE bool all_take_plain_copies(struct packet *packet,
					   const struct replication_entry *list)
{
	for (uint32_t i = 0; i < REPLICATION_PART_SIZE; i++) {
		if (i == list->count)
			return true;
		if (!takes_plain_copy(packet, list->destinations[i]))
			return false;
	}
	return false;
}

/* Send a clone by the port that the frame is addressed for, if any, and address it for this one. */
PIPELINE_APART bool turn_to_port(struct __sk_buff *skb, struct packet *packet, uint32_t port)
{
	struct path_counters *counters = find_counters();

	if (!packet || !counters || port == packet->port)
		return false;

	uint32_t previous = packet->egress.ifindex;

	if (!use_port(packet, port))
		return false;
	if (previous && bpf_clone_redirect(skb, previous, 0) != 0)
		counters->drops[DROP_SEND_FAILED]++;
	counters->forwarded++;

	struct mac_address macs[] = { group_mac(&packet->headers.destination),
				      packet->egress.port_mac };

	return bpf_skb_store_bytes(skb, 0, macs, sizeof(macs), BPF_F_RECOMPUTE_CSUM) == 0;
}

/* Returns TC's verdict, or NOT_REPLICATED with the frame unchanged. */
PIPELINE_APART int replicate(struct __sk_buff *skb, struct packet *packet)
{
	const struct replication_entry *list = packet ? find_outgoing(packet) : NULL;
	struct view view = { .bytes = FRAME_START(skb), .end = FRAME_END(skb) };

	if (!list || (list->count == 1 && list->destinations[0] == packet->port) ||
	    !all_take_plain_copies(packet, list) || !verify_ipv4_checksum(packet, view) ||
	    packet->incomplete)
		return NOT_REPLICATED;
	packet->routed = true;
	if (!rewrite_ttl(packet, FRAME_START(skb) + sizeof(struct ethernet_header), FRAME_END(skb)))
		return NOT_REPLICATED;
	packet->egress.ifindex = 0;
	skb->mark = settings.mark;
	for (uint32_t i = 0; i < REPLICATION_PART_SIZE && i < list->count; i++)
		turn_to_port(skb, packet, list->destinations[i]);
	return bpf_redirect(packet->egress.ifindex, 0);
}
