#include "fwdd/gateway/wire/discovery.h"

#include <net/ethernet.h>
#include <net/if_arp.h>
#include <netinet/icmp6.h>

/* Ethernet and IPv4, and the sizes of their addresses. */
#define ARP_FORMAT     UINT64_C(0x000108000604)
#define OPTION_UNIT    8
#define FLAG_ROUTER    0x80
#define FLAG_SOLICITED 0x40
#define FLAG_OVERRIDE  0x20

const struct ip_address all_nodes = { IP_V6, { 0xff, 0x02, [15] = 0x01 } };

bool arp_decode(const struct ethernet_header *ethernet, struct cursor packet,
		struct discovery *message)
{
	uint64_t format = cursor_uint(&packet, 6);
	uint16_t operation = cursor_uint(&packet, 2);

	*message = (struct discovery){ .from = ethernet->source, .to = ethernet->destination };
	message->is_question = operation == ARPOP_REQUEST;
	cursor_copy(&packet, &message->sender_mac, sizeof(message->sender_mac));
	message->sender = ip_read(&packet, IP_V4);
	cursor_take(&packet, sizeof(struct mac_address));
	message->target = ip_read(&packet, IP_V4);
	if (ip_is_unspecified(&message->sender))
		message->sender = (struct ip_address){ 0 };
	return !packet.failed && format == ARP_FORMAT && mac_is_unicast(&message->sender_mac) &&
	       (message->is_question || operation == ARPOP_REPLY);
}

/* RFC 4861, sections 6.1 and 7.1. *mac is left alone unless there is an option of that type. */
static bool check_and_find_mac(const struct host_datagram *datagram, struct cursor options,
			       uint8_t type, struct mac_address *mac)
{
	while (options.left > 0) {
		uint8_t found = cursor_uint(&options, 1);
		size_t size = cursor_uint(&options, 1) * OPTION_UNIT;

		if (size == 0)
			return false;

		struct cursor value = cursor_take(&options, size - 2);

		if (found == type)
			cursor_copy(&value, mac, sizeof(*mac));
	}
	return !options.failed && datagram->ttl == DISCOVERY_HOP_LIMIT && datagram->code == 0 &&
	       mac_is_unicast(mac);
}

bool router_solicitation_is_valid(const struct host_datagram *datagram)
{
	struct cursor body = datagram->body;
	struct mac_address mac = datagram->from;

	cursor_take(&body, 4);
	return check_and_find_mac(datagram, body, ND_OPT_SOURCE_LINKADDR, &mac);
}

bool neighbor_discovery_decode(const struct host_datagram *datagram, struct discovery *message)
{
	struct cursor body = datagram->body;
	uint8_t flags = cursor_uint(&body, 4) >> 24;
	struct ip_address subject = ip_read(&body, IP_V6);
	bool to_group = ip_is_multicast(&datagram->destination);

	*message = (struct discovery){ .from = datagram->from,
				       .to = datagram->to,
				       .is_question = datagram->type == ND_NEIGHBOR_SOLICIT,
				       .sender_mac = datagram->from };
	if (message->is_question) {
		message->target = subject;
		if (!ip_is_unspecified(&datagram->source))
			message->sender = datagram->source;
		else if (!to_group)
			return false;
	} else {
		message->sender = subject;
		message->router = flags & FLAG_ROUTER;
		message->overrides = flags & FLAG_OVERRIDE;
		if (!to_group)
			message->target = datagram->destination;
		else if (flags & FLAG_SOLICITED)
			return false;
	}
	return ip_is_unicast(&subject) &&
	       check_and_find_mac(datagram, body,
				  message->is_question ? ND_OPT_SOURCE_LINKADDR
						       : ND_OPT_TARGET_LINKADDR,
				  &message->sender_mac);
}

static void encode_arp(struct writer *frame, const struct discovery *message)
{
	static const struct mac_address unknown;

	ethernet_encode(frame, &message->to, &message->from, ETHER_ARP);
	writer_uint(frame, 6, ARP_FORMAT);
	writer_uint(frame, 2, message->is_question ? ARPOP_REQUEST : ARPOP_REPLY);
	writer_bytes(frame, &message->sender_mac, sizeof(message->sender_mac));
	writer_bytes(frame, message->sender.bytes, 4);
	writer_bytes(frame, message->is_question ? &unknown : &message->to, sizeof(unknown));
	writer_bytes(frame, message->target.bytes, 4);
	writer_zeros(frame, ETH_ZLEN - frame->length);
}

static struct ip_address solicited_node(const struct ip_address *address)
{
	struct ip_address group = { IP_V6, { 0xff, 0x02, [11] = 0x01, 0xff } };

	memcpy(group.bytes + 13, address->bytes + 13, 3);
	return group;
}

static uint8_t answer_flags(const struct discovery *message)
{
	return (message->router ? FLAG_ROUTER : 0) | (message->overrides ? FLAG_OVERRIDE : 0) |
	       (message->target.family ? FLAG_SOLICITED : 0);
}

static void encode_neighbor_discovery(struct writer *frame, const struct discovery *message)
{
	bool asks = message->is_question;
	uint8_t bytes[sizeof(struct nd_neighbor_solicit) + OPTION_UNIT];
	struct writer body = writer_over(bytes, sizeof(bytes));
	struct host_datagram datagram = { .from = message->from,
					  .to = message->to,
					  .source = message->sender,
					  .destination = message->target,
					  .ttl = DISCOVERY_HOP_LIMIT,
					  .type = asks ? ND_NEIGHBOR_SOLICIT : ND_NEIGHBOR_ADVERT };

	if (!message->target.family || mac_equal(&message->to, &broadcast_mac)) {
		datagram.destination = asks ? solicited_node(&message->target) : all_nodes;
		datagram.to = ipv6_group_mac(&datagram.destination);
	}
	datagram.source.family = IP_V6;
	writer_uint(&body, 1, asks ? 0 : answer_flags(message));
	writer_zeros(&body, 3);
	writer_bytes(&body, asks ? message->target.bytes : message->sender.bytes, 16);
	if (message->sender.family) {
		writer_uint(&body, 1, asks ? ND_OPT_SOURCE_LINKADDR : ND_OPT_TARGET_LINKADDR);
		writer_uint(&body, 1, 1);
		writer_bytes(&body, &message->sender_mac, sizeof(message->sender_mac));
	}
	datagram.body = cursor_over(bytes, body.length);
	datagram_write(frame, &datagram);
}

void discovery_encode(struct writer *frame, const struct discovery *message)
{
	if (message->sender.family == IP_V4 || message->target.family == IP_V4)
		encode_arp(frame, message);
	else
		encode_neighbor_discovery(frame, message);
}
