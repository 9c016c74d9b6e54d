/*
 * fwdd/pipeline/edge_tunnel.h - VXLAN and NVGRE between a switched port and the host on it.
 *
 * Such a tunnel is to its port what a VLAN tag is: a label for a domain. The frame inside counts
 * as the port's own, so it is learnt, classed and judged like any other, and the host cannot name
 * a VNI or a class of the fabric. BPF hands both directions over.
 */
#pragma once

#include "fwdd/pipeline/directory.h"
#include "fwdd/pipeline/route.h"

/* The label in the tunnel's header, or 0 if that is malformed. Moves *start past the header. */
static inline uint32_t read_edge_label(const struct headers *headers, struct view view,
				       uint32_t *start)
{
	if (is_vxlan(headers)) {
		const struct vxlan_header *vxlan =
			(const void *)(view.bytes + *start + sizeof(struct udp_header));

		*start += sizeof(struct udp_header) + sizeof(*vxlan);
		return AT_HAND(view, vxlan) && vxlan->flags & VXLAN_HAS_VNI
			       ? LABEL_VXLAN | network32(vxlan->vni) >> 8
			       : 0;
	}

	const struct nvgre_header *nvgre = (const void *)(view.bytes + *start);

	*start += sizeof(*nvgre);
	return AT_HAND(view, nvgre) && (network16(nvgre->flags) & GRE_FLAGS_MASK) == GRE_HAS_KEY &&
			       nvgre->type == network16(ETHER_BRIDGED)
		       ? LABEL_NVGRE | network32(nvgre->key) >> 8
		       : 0;
}

/* After classify_vlan(). A frame that is in no tunnel to us goes on as it is. */
static inline bool classify_edge_tunnel(struct packet *packet, struct view view)
{
	const struct headers *headers = &packet->headers;

	if (!is_vxlan(headers) && headers->protocol != PROTOCOL_GRE)
		return true;

	const struct edge_entry *edge = find_entry(packet, TABLE_EDGE, &packet->port);
	uint32_t start = headers->transport_start;

	if (!edge || edge->domain != packet->domain ||
	    !same_address(&headers->destination, &edge->source))
		return true;
	if (!same_address(&headers->source, &edge->remote))
		return drop(packet, DROP_UNKNOWN_VTEP);
	if (is_fragment(headers))
		return drop(packet, DROP_VXLAN_FRAGMENT);
	if (!verify_ipv4_checksum(packet, view))
		return false;

	struct segment_key key = { packet->port, read_edge_label(headers, view, &start) };
	const struct segment_entry *segment = find_entry(packet, TABLE_SEGMENT, &key);

	if (!key.label)
		return drop(packet, DROP_MALFORMED);
	if (!segment)
		return drop(packet, DROP_UNKNOWN_VNI);
	packet->domain = segment->domain;
	return parse(packet, view, start, 0) &&
	       (headers->ethernet.type != network16(ETHER_VLAN) || drop(packet, DROP_NESTED_TAG));
}

/* Find the host's MAC, and the tag of the tunnel's VLAN. */
static inline bool reach_edge_host(struct packet *packet, const struct edge_entry *edge)
{
	const struct domain_entry *link = find_domain(packet, edge->domain);
	const struct member_entry *outer = find_entry(
		packet, TABLE_MEMBER, &(struct member_key){ edge->domain, packet->egress.port });

	if (!link || !outer)
		return drop(packet, DROP_NO_PATH);

	const struct address_entry *host =
		find_entry(packet, TABLE_HOST, &(struct host_key){ link->vrf, edge->remote });

	if (!host || !mac_bits(&host->mac)) {
		packet->egress.link = edge->domain;
		return settle(packet, ACTION_GLEAN);
	}
	packet->egress.outer_vlan = outer->label;
	packet->egress.port_mac = link->mac;
	packet->egress.neighbor_mac = host->mac;
	return true;
}

/* For a port whose label for the domain is a tunnel's. */
static inline bool egress_edge_tunnel(struct packet *packet, uint32_t port)
{
	const struct edge_entry *edge = find_entry(packet, TABLE_EDGE, &port);
	struct egress *egress = &packet->egress;

	if (packet->headers.ethernet.type == network16(ETHER_VLAN))
		return drop(packet, DROP_NESTED_TAG);
	if (!use_port(packet, port))
		return drop(packet, DROP_EGRESS_DOWN);
	if (!edge)
		return drop(packet, DROP_NO_PATH);
	egress->rewrite = REWRITE_TUNNEL;
	egress->is_nvgre = egress->label & LABEL_NVGRE;
	egress->label &= LABEL_ID_MASK;
	egress->tunnel_source = edge->source;
	egress->target = edge->remote;
	egress->needs_checksum = edge->remote.family == IP_V6 && !egress->is_nvgre;
	/* egress_room() counts VXLAN's headers, and NVGRE has no UDP among its own. */
	egress->mtu += egress->is_nvgre ? sizeof(struct udp_header) : 0;
	packet->flow_hash = hash_flow(&packet->headers);
	return reach_edge_host(packet, edge);
}
