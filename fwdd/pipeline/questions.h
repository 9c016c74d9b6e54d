/*
 * fwdd/pipeline/questions.h - COOP: ARP and neighbour solicitations that go to their target alone.
 *
 * The question crosses the fabric in its VLAN's VNI, but the proxy knows addresses by their VRF's.
 * So on the way its destination MAC ends in that VNI. Only software sees these frames.
 */
#pragma once

#include "fwdd/pipeline/bridge.h"

#define ARP_REQUEST		     1
#define ICMPV6_NEIGHBOR_SOLICITATION 135

/* The start of that MAC says who is to answer: the target, or its leaf with proxy ARP. */
enum question_kind { QUESTION_FOR_HOST = 0x030c0c, QUESTION_FOR_LEAF = 0x030c0d };

struct arp_packet {
	uint8_t formats[6];
	uint16_t operation;
	struct mac_address sender_mac;
	uint32_t sender;
	struct mac_address target_mac;
	uint32_t target;
} ON_THE_WIRE;

struct neighbor_solicitation {
	uint8_t header[8];
	uint32_t target[4];
} ON_THE_WIRE;

/* None unless one host asks for another. All must hear an announcement or a test for duplicates. */
static inline struct table_address question_target(const struct packet *packet, struct view view)
{
	const struct headers *headers = &packet->headers;
	const struct arp_packet *arp = (const void *)(view.bytes + headers->network_start);
	const struct neighbor_solicitation *solicitation =
		(const void *)(view.bytes + headers->transport_start);
	struct table_address target = { 0 };

	if (headers->ethernet.type == network16(ETHER_ARP) && AT_HAND(view, arp) &&
	    arp->operation == network16(ARP_REQUEST) && arp->sender && arp->sender != arp->target)
		return (struct table_address){ IP_V4, { arp->target } };
	if (headers->icmpv6_type != ICMPV6_NEIGHBOR_SOLICITATION || !AT_HAND(view, solicitation) ||
	    !headers->source.words[0])
		return target;
	target.family = IP_V6;
	for (int i = 0; i < 4; i++)
		target.words[i] = solicitation->target[i];
	return target;
}

static inline bool is_question_for(const struct mac_address *mac, enum question_kind kind)
{
	return (uint32_t)(mac->bytes[0] << 16 | mac->bytes[1] << 8 | mac->bytes[2]) == kind;
}

/* The VNI that a directed question's MAC carries, or 0. */
static inline uint32_t question_vni(const struct mac_address *mac)
{
	if (!is_question_for(mac, QUESTION_FOR_HOST) && !is_question_for(mac, QUESTION_FOR_LEAF))
		return 0;
	return mac->bytes[3] << 16 | mac->bytes[4] << 8 | mac->bytes[5];
}

static inline struct mac_address question_mac(enum question_kind kind, uint32_t vni)
{
	return (struct mac_address){ { kind >> 16, kind >> 8 & 0xff, kind & 0xff, vni >> 16,
				       vni >> 8, vni } };
}

/* As the host sent it: broadcast, or the MAC of an IPv6 group (RFC 2464, section 7). */
static inline void restore_question(struct headers *headers)
{
	const uint8_t *group = (const uint8_t *)&headers->destination.words[3];

	if (headers->destination.family == IP_V6)
		headers->ethernet.destination =
			(struct mac_address){ { 0x33, 0x33, group[0], group[1], group[2],
						group[3] } };
	else
		__builtin_memset(&headers->ethernet.destination, 0xff, sizeof(struct mac_address));
}

/* The port of the host that has the address in the packet's VLAN, or 0. */
static inline uint32_t port_of_host(struct packet *packet, const struct host_key *key)
{
	const struct address_entry *host = find_entry(packet, TABLE_HOST, key);
	const struct endpoint_entry *mac =
		host && host->domain == packet->domain ? find_mac(packet, &host->mac) : NULL;

	return mac ? mac->destination : 0;
}

/* The one destination of a question that is sent to a group, or 0 if it floods. */
static inline uint32_t direct_question(struct packet *packet, struct view view)
{
	const struct scope_entry *scope = &packet->directory.scope;
	struct host_key key = { packet->vrf, question_target(packet, view) };
	bool is_directed = question_vni(&packet->headers.ethernet.destination);

	if (key.address.family == IP_NONE || !enter_scope(packet, packet->domain))
		return 0;
	if (is_directed)
		restore_question(&packet->headers);
	if (is_tunnel(packet->source))
		return is_directed ? port_of_host(packet, &key) : 0;
	if (!(scope->flags & SCOPE_DIRECTS_QUESTIONS))
		return 0;

	uint32_t port = port_of_host(packet, &key);
	const struct address_entry *subnet = find_route(packet, &key);

	/* The directory has only what is on the gateway's subnets for certain. */
	if (port || !subnet || subnet->domain != packet->domain)
		return port;
	packet->headers.ethernet.destination = question_mac(QUESTION_FOR_HOST, scope->address_vni);
	return scope->proxy;
}
