/*
 * fwdd/pipeline/rewrite.h - the last stage: write the headers that a frame leaves with.
 *
 * All that came before the network header is written anew. The back end makes the room, and
 * adds the VLAN tag, since each does that in its own way.
 */
#pragma once

#include "fwdd/pipeline/packet.h"

#define FIRST_DYNAMIC_PORT 0xc000
/* From a tunnel's UDP header to the tenant's network header. */
#define VXLAN_OVERHEAD \
	(sizeof(struct udp_header) + sizeof(struct vxlan_header) + sizeof(struct ethernet_header))

/* The bytes that go before the network header, less any outer VLAN tag. */
PIPELINE_INLINE uint32_t rewrite_size(const struct packet *packet)
{
	bool tunnel = packet->egress.rewrite == REWRITE_TUNNEL;

	if (packet->egress.rewrite == REWRITE_FABRIC)
		return sizeof(struct fabric_headers);
	return sizeof(struct ethernet_header) +
	       (tunnel ? tunnel_size(packet->egress.tunnel_source.family) : 0);
}

/* The tag to leave with, which keeps the priority that the frame came with; or 0. */
PIPELINE_INLINE uint16_t rewrite_tag(const struct packet *packet)
{
	const struct egress *egress = &packet->egress;
	uint16_t vlan = egress->rewrite == REWRITE_BRIDGE ? egress->label : egress->outer_vlan;

	return vlan ? (packet->tag & ~VLAN_ID_MASK) | vlan : 0;
}

PIPELINE_INLINE void rewrite_next_hop(const struct packet *packet, struct ethernet_header *ethernet)
{
	ethernet->destination = packet->egress.neighbor_mac;
	ethernet->source = packet->egress.port_mac;
}

/* `size` counts from the tenant's network header. */
PIPELINE_INLINE void rewrite_vxlan(const struct packet *packet, struct udp_header *udp,
				   uint32_t size)
{
	struct vxlan_header *vxlan = (void *)(udp + 1);
	struct ethernet_header *inner = (void *)(vxlan + 1);

	*udp = (struct udp_header){
		.source_port = network16(FIRST_DYNAMIC_PORT | packet->flow_hash),
		.destination_port = network16(VXLAN_PORT),
		.size = network16(size + VXLAN_OVERHEAD),
	};
	*vxlan = (struct vxlan_header){
		.flags = VXLAN_HAS_VNI,
		.vni = network32(packet->egress.label << 8),
	};
	if (packet->egress.takes_tags &&
	    (packet->group.class || packet->group.flags || packet->egress.journey)) {
		vxlan->flags |= VXLAN_HAS_GROUP;
		vxlan->policy_flags = packet->group.flags | packet->egress.journey;
		vxlan->class = network16(packet->group.class);
	}
	*inner = packet->headers.ethernet;
}

/*
 * The DSCP is copied outward but ECN is not, because the far end may not copy it back (RFC 6040,
 * section 4.3).
 */
PIPELINE_INLINE bool rewrite_tunnel(const struct packet *packet, struct tunnel_headers *outer,
				    const uint8_t *end, uint32_t size)
{
	if ((uint8_t *)(outer + 1) + sizeof(struct ethernet_header) > end)
		return false;
	rewrite_next_hop(packet, &outer->ethernet);
	outer->ethernet.type = network16(ETHER_IPV4);
	outer->ip = (struct ipv4_header){
		.version_and_words = IPV4_PLAIN,
		.traffic_class = packet->headers.traffic_class & DSCP_MASK,
		.size = network16(size + VXLAN_OVERHEAD + sizeof(outer->ip)),
		.fragment = network16(IPV4_DONT_FRAGMENT),
		.ttl = tunnel_ttl(packet),
		.protocol = PROTOCOL_UDP,
		.source = packet->egress.tunnel_source.words[0],
		.destination = packet->egress.target.words[0],
	};
	outer->ip.checksum = ipv4_checksum(&outer->ip);
	rewrite_vxlan(packet, &outer->udp, size);
	return true;
}

/* The flow label spreads flows for routers that do not look at ports (RFC 6438). */
PIPELINE_INLINE bool rewrite_tunnel6(const struct packet *packet, struct tunnel6_headers *outer,
				     const uint8_t *end, uint32_t size)
{
	uint32_t class = packet->headers.traffic_class & DSCP_MASK;

	if ((uint8_t *)(outer + 1) + sizeof(struct ethernet_header) > end)
		return false;
	rewrite_next_hop(packet, &outer->ethernet);
	outer->ethernet.type = network16(ETHER_IPV6);
	outer->ip.version_class_flow = network32(6U << 28 | class << 20 | packet->flow_hash >> 12);
	outer->ip.payload_size = network16(size + VXLAN_OVERHEAD);
	outer->ip.protocol = PROTOCOL_UDP;
	outer->ip.ttl = tunnel_ttl(packet);
	for (int i = 0; i < 4; i++) {
		outer->ip.source[i] = packet->egress.tunnel_source.words[i];
		outer->ip.destination[i] = packet->egress.target.words[i];
	}
	rewrite_vxlan(packet, &outer->udp, size);
	return true;
}

/* For an egress that needs it, once all else is written. The rest of the frame adds up to `sum`. */
PIPELINE_INLINE void rewrite_tunnel6_checksum(struct tunnel6_headers *outer, uint64_t sum)
{
	/* The pseudo-header's addresses lie just before the UDP header. */
	const struct {
		uint16_t at[(2 * sizeof(outer->ip.source) + VXLAN_OVERHEAD) / 2];
	} ON_THE_WIRE *words =
		(const void *)((uint8_t *)outer + offsetof(struct tunnel6_headers, ip.source));

	sum += outer->udp.size + network16(PROTOCOL_UDP);
	for (uint32_t i = 0; i < sizeof(words->at) / sizeof(words->at[0]); i++)
		sum += words->at[i];
	outer->udp.checksum = checksum_fold(sum) ?: 0xffff;
}

PIPELINE_INLINE bool rewrite_fabric(const struct packet *packet, struct fabric_headers *headers,
				    const uint8_t *end)
{
	if ((uint8_t *)(headers + 1) > end)
		return false;
	headers->outer = packet->fabric;
	headers->inner = packet->headers.ethernet;
	headers->inner.type = network16(ETHER_VLAN);
	headers->tag = network16((packet->tag & ~VLAN_ID_MASK) | packet->domain);
	headers->type = packet->headers.ethernet.type;
	return true;
}

/* The checksum is adjusted, not computed (RFC 1624, equation 3). */
PIPELINE_INLINE void rewrite_ipv4_ttl(struct ipv4_header *ip)
{
	ip->ttl--;
	ip->checksum = checksum_fold((uint16_t)~ip->checksum + (uint16_t)~network16(0x0100));
}

/*
 * `bytes` has rewrite_size() bytes of room and then `size` bytes, from the network header on.
 * False if the headers do not lie before `end`, which only BPF's verifier can doubt.
 */
PIPELINE_INLINE bool rewrite(const struct packet *packet, uint8_t *bytes, const uint8_t *end,
			     uint32_t size)
{
	struct ethernet_header *ethernet = (void *)bytes;

	if (packet->egress.rewrite == REWRITE_FABRIC)
		return rewrite_fabric(packet, (void *)bytes, end);
	if (packet->egress.rewrite == REWRITE_TUNNEL)
		return packet->egress.tunnel_source.family == IP_V6
			       ? rewrite_tunnel6(packet, (void *)bytes, end, size)
			       : rewrite_tunnel(packet, (void *)bytes, end, size);
	if ((uint8_t *)(ethernet + 1) > end)
		return false;
	*ethernet = packet->headers.ethernet;
	if (packet->egress.rewrite == REWRITE_ROUTE)
		rewrite_next_hop(packet, ethernet);
	return true;
}

/* Count this hop, if the packet was routed and is not the switch's own. False as for rewrite(). */
PIPELINE_INLINE bool rewrite_ttl(const struct packet *packet, uint8_t *network, const uint8_t *end)
{
	struct ipv4_header *ip = (void *)network;

	if (!packet->routed || !packet->port)
		return true;
	if ((uint8_t *)(ip + 1) > end)
		return false;
	if (packet->headers.destination.family == IP_V4)
		rewrite_ipv4_ttl(ip);
	else
		((struct ipv6_header *)ip)->ttl--;
	return true;
}

/* Write the DSCP that a rule has set. False as for rewrite(). */
PIPELINE_INLINE bool rewrite_dscp(const struct packet *packet, uint8_t *network, const uint8_t *end)
{
	struct ipv4_header *ip = (void *)network;
	struct ipv6_header *ipv6 = (void *)network;
	uint32_t class = packet->headers.traffic_class;

	if (!packet->policy.remarked)
		return true;
	if ((uint8_t *)(ip + 1) > end)
		return false;
	if (packet->headers.destination.family == IP_V6) {
		ipv6->version_class_flow &= ~network32(0xffU << 20);
		ipv6->version_class_flow |= network32(class << 20);
		return true;
	}
	ip->checksum = checksum_fold((uint16_t)~ip->checksum +
				     (uint16_t)~network16(ip->traffic_class) + network16(class));
	ip->traffic_class = class;
	return true;
}
