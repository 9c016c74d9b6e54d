#include "fwdd/software/multicast.h"

#include <netinet/icmp6.h>
#include <netinet/igmp.h>

#include "fwdd/pipeline/gateway.h"
#include "fwdd/pipeline/mroute.h"
#include "lib/cursor.h"
#include "lib/memory.h"

#define IGMP_V3_REPORT 0x22
#define MLD_V2_REPORT  143
#define PIM_V2_HELLO   0x20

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

static bool has_listener(const struct packet *packet, const struct listener_key *key)
{
	return tables_find(packet->tables, TABLE_LISTENER, key);
}

bool multicast_is_wanted_at(const struct packet *packet, uint32_t tunnel)
{
	const struct headers *headers = &packet->headers;
	const struct destination_entry *entry =
		tables_find(packet->tables, TABLE_DESTINATION, &tunnel);
	const struct member_entry *member = tables_find(
		packet->tables, TABLE_MEMBER, &(struct member_key){ packet->domain, tunnel });

	if (!entry || !member)
		return true;

	struct listener_key key = { member->label, entry->tunnel.remote,
				    .group.family = headers->destination.family };

	if (!has_listener(packet, &key))
		return true;
	key.group.family = IP_NONE;
	if (has_listener(packet, &key))
		return true;
	key.group = headers->destination;
	if (has_listener(packet, &key))
		return true;
	key.source = headers->source;
	return has_listener(packet, &key);
}

static bool is_routed_at_edge(const struct packet *packet)
{
	const struct leg_entry *leg =
		tables_find(packet->tables, TABLE_LEG,
			    &(struct leg_key){ leg_of_domain(packet->domain),
					       packet->headers.destination.family });

	return leg && leg->routes_at_edge;
}

/* A report that crossed would silence the older hosts of other VTEPs. */
bool multicast_stays_at_edge(const struct packet *packet, enum multicast_kind kind)
{
	return kind != MULTICAST_OTHER && (kind != MULTICAST_CONTROL || !packet->source) &&
	       is_routed_at_edge(packet);
}

bool multicast_source_is_new(struct packet *packet)
{
	return packet->action == ACTION_FLOOD && is_port(packet->source) &&
	       is_ip_multicast(&packet->headers) && is_routable_group_data(&packet->headers) &&
	       is_routed_at_edge(packet) && source_is_new(packet);
}
