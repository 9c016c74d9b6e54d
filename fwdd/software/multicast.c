#include "fwdd/software/multicast.h"

#include <netinet/icmp6.h>
#include <netinet/igmp.h>

#include "fwdd/pipeline/bridge.h"
#include "lib/cursor.h"
#include "lib/memory.h"

#define IGMP_V3_REPORT	0x22
#define MLD_V2_REPORT	143
#define PIM_V2_HELLO	0x20
#define IPV6_LINK_SCOPE 2

static bool is_ip_multicast(const struct headers *headers)
{
	uint32_t first = network32(headers->destination.words[0]);

	if (!mac_is_group(&headers->ethernet.destination) ||
	    mac_is_broadcast(&headers->ethernet.destination))
		return false;
	return headers->destination.family == IP_V4 ? IN_MULTICAST(first) : first >> 24 == 0xff;
}

/* Routing protocols and neighbour discovery must work whether or not their groups are reported. */
static bool is_link_group(const struct table_address *group)
{
	uint32_t first = network32(group->words[0]);

	return group->family == IP_V4 ? first <= INADDR_MAX_LOCAL_GROUP
				      : (first >> 16 & 0xf) <= IPV6_LINK_SCOPE;
}

static enum multicast_kind igmp_kind(uint8_t type)
{
	bool is_report = type == IGMP_V1_MEMBERSHIP_REPORT || type == IGMP_V2_MEMBERSHIP_REPORT ||
			 type == IGMP_V2_LEAVE_GROUP || type == IGMP_V3_REPORT;

	return is_report ? MULTICAST_REPORT : MULTICAST_CONTROL;
}

enum multicast_kind multicast_kind(const struct headers *headers, const struct frame *frame)
{
	if (!is_ip_multicast(headers))
		return MULTICAST_OTHER;

	struct cursor rest = cursor_over(frame->bytes, frame->size);
	bool ipv6 = headers->destination.family == IP_V6;
	uint8_t protocol = headers->protocol;

	cursor_take(&rest, headers->transport_start);
	/* MLD follows a router alert. */
	if (ipv6 && protocol == IPPROTO_HOPOPTS) {
		protocol = cursor_uint(&rest, 1);
		cursor_take(&rest, cursor_uint(&rest, 1) * 8 + 6);
	}

	uint8_t type = cursor_uint(&rest, 1);
	bool icmp = ipv6 && protocol == PROTOCOL_ICMPV6;

	if (!ipv6 && protocol == PROTOCOL_IGMP)
		return igmp_kind(type);
	if (icmp && (type == MLD_LISTENER_REPORT || type == MLD_LISTENER_REDUCTION ||
		     type == MLD_V2_REPORT))
		return MULTICAST_REPORT;
	if ((icmp && type == MLD_LISTENER_QUERY) ||
	    (protocol == PROTOCOL_PIM && type == PIM_V2_HELLO))
		return MULTICAST_CONTROL;
	return is_link_group(&headers->destination) ? MULTICAST_OTHER : MULTICAST_DATA;
}

/* False if there is no such entry. */
static bool add_listed(const struct tables *tables, const struct group_key *group,
		       struct port_set *ports)
{
	const struct group_entry *entry = tables_find(tables, TABLE_GROUP, group);
	struct replication_key key = { .list = entry ? entry->replication : 0 };
	const struct replication_entry *part;

	for (; (part = tables_find(tables, TABLE_REPLICATION, &key)); key.part++)
		for (uint32_t i = 0; i < part->count; i++)
			port_set_add(ports, part->destinations[i]);
	return entry;
}

void multicast_prune(const struct packet *packet, uint32_t ftag, struct port_set *ports)
{
	const struct headers *headers = &packet->headers;
	struct group_key key = { packet->domain, ftag,
				 .group.family = headers->destination.family };
	struct port_set wanted = { 0 };

	if (!add_listed(packet->tables, &key, &wanted))
		return;
	key.group = headers->destination;
	add_listed(packet->tables, &key, &wanted);
	key.source = headers->source;
	add_listed(packet->tables, &key, &wanted);
	for (size_t i = 0; i < ARRAY_SIZE(wanted.words); i++)
		ports->words[i] &= wanted.words[i];
}
