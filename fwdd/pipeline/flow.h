/*
 * fwdd/pipeline/flow.h - read what a contract's filters match.
 *
 * Whatever could hide a port from a rule that denies it makes the flow opaque, and no filter
 * matches that: a second VLAN tag, a bad IP header, a transport header that is cut short.
 */
#pragma once

#include "fwdd/pipeline/find.h"
#include "fwdd/pipeline/parse.h"

#define TCP_RESET	0x04
#define TCP_ACKNOWLEDGE 0x10

#define IPV6_HOP_BY_HOP		 0
#define IPV6_ROUTING		 43
#define IPV6_FRAGMENT		 44
#define IPV6_DESTINATION_OPTIONS 60
#define PROTOCOL_AUTHENTICATION	 51
#define EXTENSION_UNIT		 8

#define ICMPV6_ECHO	     128
#define ICMPV6_SOLICITATION  135
#define ICMPV6_ADVERTISEMENT 136
/* Echo, timestamp, information and address mask, as bits. */
#define ICMP_REQUESTS (1U << 8 | 1U << 13 | 1U << 15 | 1U << 17)

PIPELINE_INLINE bool is_extension(const struct headers *headers, uint8_t protocol)
{
	return protocol == PROTOCOL_AUTHENTICATION ||
	       (headers->destination.family == IP_V6 &&
		(protocol == IPV6_HOP_BY_HOP || protocol == IPV6_ROUTING ||
		 protocol == IPV6_FRAGMENT || protocol == IPV6_DESTINATION_OPTIONS));
}

/* A later fragment that could overwrite the first one's TCP flags stays opaque (RFC 1858). */
PIPELINE_INLINE void read_later_fragment(struct flow *flow, uint32_t offset)
{
	flow->traits |= TRAIT_ANSWER;
	if (flow->protocol != PROTOCOL_TCP || offset > 1)
		flow->kind = FLOW_LATER_FRAGMENT;
}

/* Move *start to the transport header. False if the packet, which ends at `end`, has none. */
static inline bool skip_extensions(struct packet *packet, const uint8_t *bytes, uint32_t *start,
				   uint32_t end)
{
	struct flow *flow = &packet->policy.flow;

	while (is_extension(&packet->headers, flow->protocol)) {
		const uint8_t *header = bytes + *start;
		uint8_t type = flow->protocol;

		if (*start + EXTENSION_UNIT > end)
			return false;

		uint32_t offset = type == IPV6_FRAGMENT ? (header[2] << 8 | header[3]) >> 3 : 0;

		flow->protocol = header[0];
		if (offset) {
			read_later_fragment(flow, offset);
			return false;
		}
		if (type == PROTOCOL_AUTHENTICATION)
			*start += (header[1] + 2) * 4;
		else
			*start += (type == IPV6_FRAGMENT ? 1 : header[1] + 1) * EXTENSION_UNIT;
	}
	return *start <= end;
}

PIPELINE_INLINE void read_icmp(struct packet *packet, uint8_t type)
{
	struct flow *flow = &packet->policy.flow;
	bool ipv6 = flow->protocol == PROTOCOL_ICMPV6;

	flow->protocol = PROTOCOL_ICMP;
	if (ipv6 ? type == ICMPV6_ECHO : type < 32 && ICMP_REQUESTS >> type & 1)
		flow->traits &= ~TRAIT_ANSWER;
	if (packet->headers.icmpv6_type >= ICMPV6_SOLICITATION &&
	    packet->headers.icmpv6_type <= ICMPV6_ADVERTISEMENT && flow->ethertype == ETHER_IPV6)
		flow->kind = FLOW_DISCOVERY;
}

/* `size` is what the IP header leaves for the transport. */
PIPELINE_INLINE void read_transport(struct packet *packet, struct view view, const uint8_t *at,
				    uint32_t size)
{
	struct flow *flow = &packet->policy.flow;
	const struct udp_header *udp = (const void *)at;
	const struct tcp_header *tcp = (const void *)at;
	uint8_t protocol = flow->protocol;
	bool is_icmp = protocol == PROTOCOL_ICMP || protocol == PROTOCOL_ICMPV6;
	bool has_ports =
		protocol == PROTOCOL_TCP || protocol == PROTOCOL_UDP || protocol == PROTOCOL_SCTP;

	if (!is_icmp && !has_ports) {
		flow->kind = FLOW_WHOLE;
		flow->traits |= TRAIT_ANSWER;
		return;
	}
	if (size < sizeof(*udp) || !AT_HAND(view, udp))
		return;
	if (protocol == PROTOCOL_TCP) {
		if (size < sizeof(*tcp) || !AT_HAND(view, tcp))
			return;
		flow->traits |= tcp->flags;
	}
	flow->kind = FLOW_WHOLE;
	if (protocol != PROTOCOL_TCP || flow->traits & (TCP_ACKNOWLEDGE | TCP_RESET))
		flow->traits |= TRAIT_ANSWER;
	if (is_icmp) {
		read_icmp(packet, *at);
		return;
	}
	flow->source_port = network16(udp->source_port);
	flow->destination_port = network16(udp->destination_port);
}

PIPELINE_INLINE void read_other_flow(struct flow *flow)
{
	uint16_t type = flow->ethertype;

	flow->traits = TRAIT_ANSWER;
	if (type == ETHER_ARP)
		flow->kind = FLOW_DISCOVERY;
	else if (type != ETHER_IPV4 && type != ETHER_IPV6 && type != ETHER_VLAN &&
		 type != ETHER_SERVICE_VLAN)
		flow->kind = FLOW_WHOLE;
}

/* A back end that does not follow extension headers leaves such a flow opaque. */
PIPELINE_INLINE void read_flow(struct packet *packet, struct view view)
{
	const struct headers *headers = &packet->headers;
	struct flow *flow = &packet->policy.flow;
	uint32_t start =
		(uint8_t)headers->transport_start; /* The cast shows the verifier a bound. */

	*flow = (struct flow){ .ethertype = network16(headers->ethernet.type),
			       .traits = TRAIT_IP | TRAIT_PROTOCOL,
			       .protocol = headers->protocol,
			       .kind = FLOW_OPAQUE };
	if (headers->destination.family == IP_NONE)
		read_other_flow(flow);
	else if (headers->fragment & IPV4_OFFSET_MASK)
		read_later_fragment(flow, headers->fragment & IPV4_OFFSET_MASK);
	else if (HANDLES_IP_OPTIONS
			 ? skip_extensions(packet, view.bytes, &start, headers->network_end)
			 : !is_extension(headers, flow->protocol))
		read_transport(packet, view, view.bytes + start, headers->network_end - start);
	if (flow->protocol == PROTOCOL_ICMPV6)
		flow->protocol = PROTOCOL_ICMP;
}
