/*
 * fwdd/pipeline/gateway.h - pick out, of a domain's frames, those that concern its router.
 */
#pragma once

#include "fwdd/pipeline/directory.h"
#include "fwdd/pipeline/route.h"

#define ICMPV6_FIRST_DISCOVERY 133
#define ICMPV6_LAST_DISCOVERY  137

/* ARP, neighbour discovery and DHCP. */
PIPELINE_INLINE bool tells_of_addresses(const struct headers *headers)
{
	uint16_t port = headers->destination_port;

	if (headers->protocol == PROTOCOL_UDP)
		return headers->destination.family == IP_V4
			       ? port == DHCP_SERVER_PORT || port == DHCP_CLIENT_PORT
			       : port == DHCPV6_SERVER_PORT || port == DHCPV6_CLIENT_PORT;
	return headers->ethernet.type == network16(ETHER_ARP) ||
	       (headers->icmpv6_type >= ICMPV6_FIRST_DISCOVERY &&
		headers->icmpv6_type <= ICMPV6_LAST_DISCOVERY);
}

/* Whether the frame was sent to the domain's router. It may be inspected either way. */
PIPELINE_APART bool meet_gateway(struct packet *packet)
{
	if (!packet)
		return false;

	const struct domain_entry *domain = find_domain(packet, packet->domain);
	const struct mac_address *to = &packet->headers.ethernet.destination;

	if (!domain || !(domain->flags & (DOMAIN_ROUTES | DOMAIN_INSPECTED)))
		return false;
	packet->vrf = domain->vrf;
	packet->inspected = tells_of_addresses(&packet->headers) ||
			    (is_private(packet->domain) && mac_is_group(to));
	return domain->flags & DOMAIN_ROUTES && mac_bits(to) == mac_bits(&domain->mac);
}

/* A private domain bridges nothing, so a frame that is not the router's ends here. */
PIPELINE_INLINE bool refuse_bridging(struct packet *packet)
{
	bool is_group = mac_is_group(&packet->headers.ethernet.destination);

	return drop(packet, is_group ? DROP_UNCLAIMED : DROP_FOREIGN_MAC);
}

/* An address of the link's own subnet is news, unless it is attached there with this MAC. */
PIPELINE_INLINE bool source_is_new(struct packet *packet)
{
	struct host_key key = { packet->vrf, packet->headers.source };
	const struct address_entry *entry = find_entry(packet, TABLE_HOST, &key);

	if (entry && entry->domain == packet->domain &&
	    mac_bits(&entry->mac) == mac_bits(&packet->headers.ethernet.source)) {
		packet->directory.source_is_endpoint = true;
		return false;
	}
	if (entry && !(entry->flags & HOST_MOBILE))
		return false;
	entry = find_route(packet, &key);
	packet->directory.source_is_endpoint = entry && entry->domain == packet->domain;
	return packet->directory.source_is_endpoint;
}

/* For IP that was sent to the router's MAC. */
PIPELINE_APART bool enter_vrf(struct packet *packet)
{
	if (!packet)
		return false;
	if (is_link_scoped(&packet->headers.destination))
		return packet->port ? settle(packet, ACTION_LOCAL) : drop(packet, DROP_MARTIAN);
	if (packet->domain && !is_private(packet->domain) && !is_tunnel(packet->source))
		packet->new_source = source_is_new(packet);

	struct host_key key = { packet->vrf, packet->headers.destination };
	const struct address_entry *host = find_entry(packet, TABLE_HOST, &key);
	uint32_t tunnel = host ? 0 : route_by_directory(packet);

	if (tunnel && is_tunnel(packet->source))
		return pass_on(packet, tunnel);
	return look_up_address(packet, &key, tunnel ? &packet->route : host);
}

PIPELINE_INLINE bool ingress_gateway(struct packet *packet, struct view view)
{
	uint16_t type = network16(packet->headers.ethernet.type);

	if (packet->headers.destination.family == IP_NONE)
		return drop(packet, type == ETHER_IPV4 || type == ETHER_IPV6 ? DROP_MALFORMED
									     : DROP_UNCLAIMED);
	return verify_ipv4_checksum(packet, view) && enter_vrf(packet);
}
