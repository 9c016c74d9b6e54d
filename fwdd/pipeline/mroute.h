/*
 * fwdd/pipeline/mroute.h - find a multicast packet's route, and check where it came from.
 */
#pragma once

#include "fwdd/pipeline/route.h"
#include "fwdd/pipeline/trees.h"

#define PROTOCOL_HOP_BY_HOP 0
#define IPV6_LINK_SCOPE	    2

PIPELINE_INLINE bool is_group_address(const struct table_address *address)
{
	uint32_t first = network32(address->words[0]);

	return address->family == IP_V4 ? first >> 28 == 0xe : first >> 24 == 0xff;
}

PIPELINE_INLINE bool is_ip_multicast(const struct headers *headers)
{
	return mac_is_group(&headers->ethernet.destination) &&
	       mac_bits(&headers->ethernet.destination) != 0xffffffffffff &&
	       is_group_address(&headers->destination);
}

/* RFC 1112, section 6.4, and RFC 2464, section 7. */
PIPELINE_INLINE struct mac_address group_mac(const struct table_address *group)
{
	const uint8_t *bytes = (const uint8_t *)group->words;

	if (group->family == IP_V4)
		return (struct mac_address){ { 0x01, 0x00, 0x5e, bytes[1] & 0x7f, bytes[2],
					       bytes[3] } };
	return (struct mac_address){ { 0x33, 0x33, bytes[12], bytes[13], bytes[14], bytes[15] } };
}

/* It is never routed. Routing protocols and neighbour discovery need it whether or not it is
 * reported. */
PIPELINE_INLINE bool is_link_group(const struct table_address *group)
{
	uint32_t first = network32(group->words[0]);

	return group->family == IP_V4 ? first >> 8 == 0xe00000
				      : (first >> 16 & 0xf) <= IPV6_LINK_SCOPE;
}

/* MLD hides behind an extension header, which only the software path follows. */
PIPELINE_INLINE bool may_be_group_control(const struct headers *headers)
{
	return headers->protocol == PROTOCOL_PIM ||
	       headers->protocol ==
		       (headers->destination.family == IP_V4 ? PROTOCOL_IGMP : PROTOCOL_HOP_BY_HOP);
}

PIPELINE_INLINE uint32_t arrival_leg(const struct packet *packet)
{
	return packet->origin.domain ? leg_of_domain(packet->origin.domain) : packet->port;
}

/* The interface that it came in by, if the frame is for multicast routing there. Otherwise NULL. */
PIPELINE_INLINE const struct leg_entry *meet_group_router(struct packet *packet)
{
	const struct headers *headers = &packet->headers;

	if (!is_ip_multicast(headers) ||
	    (is_link_group(&headers->destination) && !may_be_group_control(headers)))
		return NULL;

	struct leg_key key = { arrival_leg(packet), headers->destination.family };
	const struct leg_entry *leg = find_entry(packet, TABLE_LEG, &key);

	if (leg || tree_of_group(&headers->destination) >= FTAG_TREE_LIMIT)
		return leg;
	key.family = IP_NONE;
	return find_entry(packet, TABLE_LEG, &key);
}

PIPELINE_INLINE bool is_routable_group_data(const struct headers *headers)
{
	return !is_link_group(&headers->destination) && !is_link_scoped(&headers->source) &&
	       !is_martian(&headers->source);
}

PIPELINE_INLINE const struct mroute_entry *find_mroute(struct packet *packet, uint32_t vrf,
						       const struct table_address *source,
						       const struct table_address *group)
{
	uint32_t tree = tree_of_group(group);
	struct mroute_key key = { vrf, *source, tree_as_group(tree) };
	const struct mroute_entry *route =
		tree < FTAG_TREE_LIMIT ? find_entry(packet, TABLE_MROUTE, &key) : NULL;

	if (route)
		return route;
	key.group = *group;
	route = find_entry(packet, TABLE_MROUTE, &key);
	if (route)
		return route;
	key.source = (struct table_address){ 0 };
	return find_entry(packet, TABLE_MROUTE, &key);
}
