/*
 * fwdd/pipeline/classes.h - which EPG a host is in, given where it is and its address.
 *
 * The class of a host at our own ports follows from the zone alone, and is stored with no endpoint.
 * So it is right from the first frame after a move, and changes with the rules in one step.
 */
#pragma once

#include "fwdd/pipeline/bridge.h"
#include "fwdd/pipeline/route.h"

/* Which of a packet's addresses is meant. BPF passes only numbers to a function that is apart. */
enum end { END_SOURCE, END_DESTINATION, END_NEITHER };

/* Make the domain's zone the packet's. False if no contracts hold there. */
PIPELINE_APART bool enter_zone(struct packet *packet, uint32_t domain)
{
	if (!packet)
		return false;

	const struct domain_entry *link = is_private(domain) ? find_domain(packet, domain) : NULL;
	const struct zone_entry *zone = find_entry(
		packet, TABLE_ZONE, &(uint32_t){ link ? DOMAIN_LIMIT + link->vrf : domain });

	packet->policy.zone = zone ? *zone : (struct zone_entry){ 0 };
	return packet->policy.zone.id;
}

PIPELINE_INLINE const struct class_entry *find_class(struct packet *packet, uint32_t domain,
						     uint32_t port)
{
	struct class_key key = { packet->policy.zone.id, domain, is_private(domain) ? 0 : port };

	return find_entry(packet, TABLE_CLASS, &key);
}

PIPELINE_INLINE const struct table_address *address_at(const struct packet *packet, enum end end)
{
	return end == END_SOURCE ? &packet->headers.source : &packet->headers.destination;
}

/* Whether the address says anything about where its owner is. */
PIPELINE_INLINE bool is_placeable(const struct packet *packet, enum end end)
{
	const struct table_address *address = address_at(packet, end);

	return end != END_NEITHER && address->family != IP_NONE && !is_link_scoped(address) &&
	       !is_martian(address);
}

/* The class of the longest prefix in the low half, and its domain, if any, in the high one. */
PIPELINE_APART uint32_t match_prefix(struct packet *packet, uint32_t set, uint32_t end)
{
	if (!packet)
		return 0;

	struct host_key key = { prefix_set_vrf(packet->policy.zone.id, set),
				*address_at(packet, end) };
	const struct address_entry *entry = find_route(packet, &key);

	return entry ? (uint32_t)entry->domain << 16 | entry->class : 0;
}

PIPELINE_INLINE uint16_t subnet_class(struct packet *packet, enum end end)
{
	return packet->policy.zone.flags & ZONE_SUBNETS && is_placeable(packet, end)
		       ? match_prefix(packet, PREFIXES_MATCHED, end)
		       : CLASS_NONE;
}

/* An address of one of the zone's VLANs is never outside, even under 0.0.0.0/0. */
PIPELINE_INLINE uint16_t outside_class(struct packet *packet, enum end end)
{
	uint32_t found = is_placeable(packet, end) ? match_prefix(packet, PREFIXES_PLACED, end) : 0;

	return found >> 16 ? CLASS_NONE : found;
}

/*
 * For a host at one of our ports. Its address can put it in a subnet's EPG only in the VLAN where
 * that address belongs, so a host cannot gain a class by borrowing an address from elsewhere.
 */
PIPELINE_APART uint32_t class_at_port(struct packet *packet, uint32_t domain, uint32_t port,
				      uint32_t end)
{
	if (!packet)
		return CLASS_NONE;

	const struct class_entry *found = find_class(packet, domain, port);

	if (!found)
		return CLASS_NONE;

	struct class_entry entry = *found;
	uint16_t class = is_private(domain) ? CLASS_NONE : subnet_class(packet, end);

	if (end == END_SOURCE && (!entry.class || entry.flags & CLASS_SERVES))
		packet->group.flags |= GROUP_DONT_LEARN;
	if (class && (!(entry.flags & CLASS_ADDRESSED) ||
		      match_prefix(packet, PREFIXES_PLACED, end) >> 16 == domain)) {
		if (end == END_SOURCE && !(entry.flags & CLASS_SERVES))
			packet->group.flags &= ~GROUP_DONT_LEARN;
		return class;
	}
	return entry.class ?: outside_class(packet, end);
}

/*
 * For a host behind a switch that takes no tags. Its address counts for more than the VLAN that
 * carries its frames, because that switch may have routed them into it.
 */
PIPELINE_APART uint32_t class_by_address(struct packet *packet, uint32_t domain, uint32_t end)
{
	if (!packet)
		return CLASS_NONE;

	const struct class_entry *vlan =
		domain && !is_private(domain) ? find_class(packet, domain, 0) : NULL;

	if (is_placeable(packet, end) && (!vlan || vlan->flags & CLASS_ADDRESSED))
		return (uint16_t)match_prefix(packet, PREFIXES_PLACED, end);
	return vlan ? vlan->class : CLASS_NONE;
}

/* What the control plane has said of the source, for a packet that came without a tag. */
PIPELINE_INLINE uint16_t announced_class(struct packet *packet)
{
	if (!is_private(packet->domain)) {
		const struct endpoint_entry *mac =
			find_mac(packet, &packet->headers.ethernet.source);

		return mac && mac->destination == packet->source ? mac->class : CLASS_NONE;
	}

	const struct domain_entry *link = find_domain(packet, packet->domain);
	struct host_key key = { link ? link->vrf : 0, packet->headers.source };
	const struct address_entry *host = find_entry(packet, TABLE_HOST, &key);

	return host ? host->class : CLASS_NONE;
}

/* Once the frame is in a domain: find its zone, and there its sender's class. */
PIPELINE_APART bool classify_source(struct packet *packet)
{
	if (!packet || !enter_zone(packet, packet->domain))
		return false;
	if (is_port(packet->source)) {
		packet->group.class =
			class_at_port(packet, packet->domain, packet->source, END_SOURCE);
	} else if (!packet->group.class) {
		packet->group.flags &= ~GROUP_APPLIED;
		packet->group.class = subnet_class(packet, END_SOURCE) ?: announced_class(packet) ?:
				      class_by_address(packet, packet->domain, END_SOURCE);
	}
	return true;
}

/* The EPG of the multicast group that the frame is for, if any. BPF is given no such frame. */
PIPELINE_INLINE uint16_t group_class(struct packet *packet)
{
	const struct headers *headers = &packet->headers;
	bool is_multicast = HANDLES_FLOODS && packet->policy.zone.flags & ZONE_GROUPS &&
			    mac_is_group(&headers->ethernet.destination) &&
			    headers->destination.family != IP_NONE &&
			    is_link_scoped(&headers->destination);

	return is_multicast ? match_prefix(packet, PREFIXES_MATCHED, END_DESTINATION) : CLASS_NONE;
}
