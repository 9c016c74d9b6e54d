/*
 * fwdd/ebpf/tunnel.h - making and removing the room for VXLAN, and its UDP checksum over IPv6.
 */
#pragma once

#include "fwdd/ebpf/fabric.h"
#include "fwdd/pipeline/parse.h"
#include "fwdd/pipeline/rewrite.h"

#define ENTER_TUNNEL_FLAGS                                                                      \
	(BPF_F_ADJ_ROOM_FIXED_GSO | BPF_F_ADJ_ROOM_ENCAP_L4_UDP | BPF_F_ADJ_ROOM_ENCAP_L2_ETH | \
	 BPF_F_ADJ_ROOM_ENCAP_L2(sizeof(struct ethernet_header)))

PIPELINE_INLINE bool add_tunnel(struct __sk_buff *skb, const struct packet *packet)
{
	uint32_t family = packet->egress.tunnel_source.family;
	uint64_t outer =
		family == IP_V6 ? BPF_F_ADJ_ROOM_ENCAP_L3_IPV6 : BPF_F_ADJ_ROOM_ENCAP_L3_IPV4;

	return bpf_skb_adjust_room(skb, tunnel_size(family), BPF_ADJ_ROOM_MAC,
				   ENTER_TUNNEL_FLAGS | outer) == 0;
}

/*
 * Before Linux 6.3, only bpf_skb_change_proto() can say that one family came out of the other. It
 * resizes the outer header to the inner family's.
 */
PIPELINE_INLINE bool remove_tunnel(struct __sk_buff *skb, const struct packet *packet)
{
	uint32_t inner = packet->headers.destination.family;
	int32_t size = tunnel_size(inner);

	if (inner != packet->tunnel_family &&
	    bpf_skb_change_proto(skb, network16(inner == IP_V6 ? ETHER_IPV6 : ETHER_IPV4), 0) != 0)
		return false;
	return bpf_skb_adjust_room(skb, -size, BPF_ADJ_ROOM_MAC, BPF_F_ADJ_ROOM_FIXED_GSO) == 0;
}

/* Whether the transport header has an Internet checksum of all `size` bytes that follow IP. */
PIPELINE_INLINE bool checksum_covers(struct __sk_buff *skb, const struct headers *headers,
				     uint32_t size)
{
	struct udp_header udp;

	if (headers->protocol == PROTOCOL_UDP)
		return bpf_skb_load_bytes(skb, headers->transport_start, &udp, sizeof(udp)) == 0 &&
		       udp.checksum && network16(udp.size) == size;
	return headers->protocol == PROTOCOL_TCP ||
	       headers->protocol ==
		       (headers->destination.family == IP_V4 ? PROTOCOL_ICMP : PROTOCOL_ICMPV6);
}

/*
 * What the tenant's packet will add up to on the wire, or -1 if its headers cannot tell.
 *
 * Its payload may be out of reach, and its checksum unfinished. But whatever a checksum covers adds
 * up to zero, which leaves the IPv6 header less the pseudo-header. So a packet with a wrong
 * checksum gets a wrong one outside too. Linux would copy one sum into all segments of a frame.
 */
PIPELINE_INLINE int64_t foretell_sum(struct __sk_buff *skb, const struct packet *packet)
{
	const struct headers *headers = &packet->headers;
	uint32_t size = packet->size - headers->transport_start;
	union {
		struct ipv4_header v4;
		struct ipv6_header v6;
	} ip;

	if (skb->gso_size || is_fragment(headers) || !checksum_covers(skb, headers, size) ||
	    bpf_skb_load_bytes(skb, headers->network_start, &ip, sizeof(ip.v4)) != 0)
		return -1;
	if (headers->destination.family == IP_V6) {
		uint8_t ttl = headers->ttl - packet->routed;

		if (network16(ip.v6.payload_size) != size)
			return -1;
		return (uint64_t)ip.v6.version_class_flow +
		       network16(headers->protocol << 8 | ttl) +
		       (uint16_t)~network16(headers->protocol);
	}
	if (network16(ip.v4.size) != packet->size - headers->network_start)
		return -1;
	if (headers->protocol == PROTOCOL_ICMP)
		return 0;
	return checksum_fold((uint64_t)ip.v4.source + ip.v4.destination +
			     network16(headers->protocol) + network16(size));
}

PIPELINE_INLINE bool set_tunnel_checksum(struct __sk_buff *skb, uint64_t sum)
{
	struct tunnel6_headers *outer = (void *)FRAME_START(skb);

	if ((uint8_t *)(outer + 1) + sizeof(struct ethernet_header) > FRAME_END(skb))
		return false;
	rewrite_tunnel6_checksum(outer, sum);
	return true;
}
