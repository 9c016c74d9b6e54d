/*
 * fwdd/pipeline/classify.h - admit a frame to a bridge domain, from a port or from a tunnel.
 */
#pragma once

#include "fwdd/pipeline/find.h"
#include "fwdd/pipeline/parse.h"

PIPELINE_INLINE const struct port_entry *find_port(struct packet *packet, uint32_t port)
{
	return find_entry(packet, TABLE_PORT, &port);
}

PIPELINE_INLINE const struct domain_entry *find_domain(struct packet *packet, uint32_t domain)
{
	return find_entry(packet, TABLE_DOMAIN, &domain);
}

/* Make it the egress port, if it is up. */
PIPELINE_INLINE bool use_port(struct packet *packet, uint32_t number)
{
	const struct port_entry *port = find_port(packet, number);

	if (!port || !port->up)
		return false;
	packet->egress.port = number;
	packet->egress.ifindex = port->ifindex;
	packet->egress.mtu = port->mtu;
	packet->egress.port_mac = port->mac;
	return true;
}

PIPELINE_INLINE const struct member_entry *find_member(struct packet *packet, uint32_t destination)
{
	return find_entry(packet, TABLE_MEMBER,
			  &(struct member_key){ packet->domain, destination });
}

PIPELINE_INLINE bool classify_vlan(struct packet *packet)
{
	struct segment_key key = { packet->port, packet->tag & VLAN_ID_MASK };
	const struct segment_entry *segment = find_entry(packet, TABLE_SEGMENT, &key);

	if (!segment)
		return drop(packet, DROP_UNKNOWN_VLAN);
	packet->domain = segment->domain;
	packet->source = packet->port;
	return find_member(packet, packet->source) || drop(packet, DROP_NOT_MEMBER);
}

PIPELINE_INLINE bool classify_vni(struct packet *packet)
{
	struct segment_key key = { .label = packet->tunnel.vni };
	const struct segment_entry *segment = find_entry(packet, TABLE_SEGMENT, &key);

	if (!segment)
		return drop(packet, DROP_UNKNOWN_VNI);
	packet->domain = segment->domain;
	packet->tunnel_teaches = segment->learns;
	packet->tunnel_is_open = segment->is_open;
	packet->tunnel.in_fabric = segment->in_fabric;
	return true;
}

/* An L3 VNI has no members: a VTEP may route into it by a leaked route. */
PIPELINE_INLINE bool admits_vtep(struct packet *packet, const struct tunnel_entry *tunnel)
{
	if (packet->tunnel.in_fabric || packet->directory.is_proxy)
		return tunnel->in_fabric;
	return is_private(packet->domain) || find_member(packet, tunnel->destination);
}

/*
 * End VXLAN that is addressed to us, and go on with the frame inside. Reserved bits are ignored
 * and the UDP checksum is not verified, as RFC 7348, section 5, allows.
 */
PIPELINE_INLINE bool classify_vxlan(struct packet *packet, struct view view, uint32_t udp_start)
{
	const struct udp_header *udp = (const void *)(view.bytes + udp_start);
	const struct vxlan_header *vxlan = (const void *)(udp + 1);

	if (is_fragment(&packet->headers))
		return drop(packet, DROP_VXLAN_FRAGMENT);
	if (!AT_HAND(view, vxlan) || !(vxlan->flags & VXLAN_HAS_VNI))
		return drop(packet, DROP_MALFORMED);

	packet->tunnel = (struct tunnel_arrival){ .vtep = packet->headers.source,
						  .vni = network32(vxlan->vni) >> 8,
						  .ttl = packet->headers.ttl };
	if (!packet->directory.is_proxy && !classify_vni(packet))
		return false;
	packet->tunnel_family = packet->headers.source.family;
	packet->tunnel_checksum = udp->checksum != 0;
	if (vxlan->flags & VXLAN_HAS_GROUP)
		packet->group = (struct group_tag){ network16(vxlan->class),
						    vxlan->policy_flags &
							    (GROUP_APPLIED | GROUP_DONT_LEARN) };

	const struct tunnel_entry *tunnel =
		find_entry(packet, TABLE_TUNNEL, &packet->headers.source);

	if (tunnel && admits_vtep(packet, tunnel)) {
		packet->source = tunnel->destination;
	} else if (packet->tunnel_is_open) {
		packet->source = UNKNOWN_TUNNEL;
		packet->new_vtep = packet->tunnel_teaches;
		packet->tunnel_teaches = false;
	} else {
		return drop(packet, DROP_UNKNOWN_VTEP);
	}
	if (packet->tunnel.in_fabric && vxlan->flags & VXLAN_HAS_GROUP)
		packet->tunnel.journey = vxlan->policy_flags & (JOURNEY_RELAYED | JOURNEY_FLOODED);
	return parse(packet, view, udp_start + sizeof(struct udp_header) + sizeof(*vxlan), 0);
}
