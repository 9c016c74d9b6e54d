#include "pimd/wire/datagram.h"

#include <net/ethernet.h>

#define IPV4_HEADER_SIZE    20
#define IPV4_TTL_AT	    8
#define IPV6_HOP_LIMIT_AT   7
#define IPV4_CHECKSUM_AT    10
#define PAYLOAD_CHECKSUM_AT 2
#define NETWORK_CONTROL	    0xc0
#define IPV4_ALERT_OPTION   0x94040000	   /* RFC 2113. */
#define IPV6_ALERT_OPTION   0x050200000100 /* RFC 2711, for MLD, and two bytes of padding. */
#define IPV6_EXTENSION_UNIT 8

static uint32_t address_sum(const struct ip_address *address)
{
	return (uint16_t)~internet_checksum(0, cursor_over(address->bytes, ip_size(address)));
}

/* Only IPv6 has a pseudo-header here. */
uint16_t datagram_checksum(const struct datagram *datagram)
{
	uint32_t sum = 0;

	if (datagram->source.family == IP_V6)
		sum = address_sum(&datagram->source) + address_sum(&datagram->destination) +
		      datagram->payload.left + datagram->protocol;
	return internet_checksum(sum, datagram->payload);
}

bool datagram_decode_packet(struct cursor bytes, struct datagram *datagram)
{
	struct cursor first = bytes;
	struct ip_packet ip;
	bool is_sound = ip_packet_decode_any(
		cursor_uint(&first, 1) >> 4 == 6 ? ETHERTYPE_IPV6 : ETHERTYPE_IP, bytes, &ip);

	*datagram =
		(struct datagram){ ip.source,	 ip.destination, ip.protocol,
				   ip.hop_limit, ip.payload,	 .is_fragment = ip.is_fragment };
	if (is_sound)
		datagram->packet =
			cursor_over(bytes.at, ip.payload.at - bytes.at + ip.payload.left);
	return is_sound;
}

bool datagram_decode_data(struct cursor frame, struct datagram *datagram)
{
	cursor_take(&frame, offsetof(struct ether_header, ether_type));
	unsigned int type = cursor_uint(&frame, 2);

	return datagram_decode_packet(frame, datagram) &&
	       type == (datagram->source.family == IP_V6 ? ETHERTYPE_IPV6 : ETHERTYPE_IP);
}

enum multicast_drop datagram_decode(struct cursor frame, struct datagram *datagram)
{
	if (!datagram_decode_data(frame, datagram) || datagram->is_fragment)
		return MULTICAST_DROP_IP_HEADER;
	return datagram_checksum(datagram) ? MULTICAST_DROP_CHECKSUM : MULTICAST_ACCEPTED;
}

/* RFC 1112, section 6.4, and RFC 2464, section 7. */
void datagram_encode_ethernet(struct writer *out, const struct mac_address *sender,
			      const struct ip_address *group)
{
	if (group->family == IP_V6) {
		writer_uint(out, 2, 0x3333);
		writer_bytes(out, group->bytes + 12, 4);
	} else {
		writer_uint(out, 3, 0x01005e);
		writer_uint(out, 3, ip_to_number(group) & 0x7fffff);
	}
	writer_bytes(out, sender->bytes, sizeof(sender->bytes));
	writer_uint(out, 2, group->family == IP_V6 ? ETHERTYPE_IPV6 : ETHERTYPE_IP);
}

static void write_addresses(struct writer *out, const struct datagram *datagram)
{
	writer_bytes(out, datagram->source.bytes, ip_size(&datagram->source));
	writer_bytes(out, datagram->destination.bytes, ip_size(&datagram->destination));
}

static void set_ipv4_checksum(struct writer *out, size_t start, size_t header_size)
{
	writer_patch(out, start + IPV4_CHECKSUM_AT, 2, 0);
	if (!out->failed)
		writer_patch(out, start + IPV4_CHECKSUM_AT, 2,
			     internet_checksum(0, cursor_over(out->start + start, header_size)));
}

void datagram_encode_forwarded(struct writer *out, const struct datagram *datagram)
{
	bool is_ipv6 = datagram->source.family == IP_V6;
	size_t start = out->length;

	writer_bytes(out, datagram->packet.at, datagram->packet.left);
	writer_patch(out, start + (is_ipv6 ? IPV6_HOP_LIMIT_AT : IPV4_TTL_AT), 1,
		     datagram->hop_limit - 1);
	if (!is_ipv6)
		set_ipv4_checksum(out, start, datagram->packet.left - datagram->payload.left);
}

static void encode_ipv4(struct writer *out, const struct datagram *datagram, bool alerts)
{
	size_t header_size = IPV4_HEADER_SIZE + (alerts ? 4 : 0);
	size_t start = out->length;

	writer_uint(out, 1, 4 << 4 | header_size / 4);
	writer_uint(out, 1, NETWORK_CONTROL);
	writer_uint(out, 2, header_size + datagram->payload.left);
	writer_zeros(out, 4); /* Identification and fragment. */
	writer_uint(out, 1, datagram->hop_limit);
	writer_uint(out, 1, datagram->protocol);
	writer_zeros(out, 2);
	write_addresses(out, datagram);
	if (alerts)
		writer_uint(out, 4, IPV4_ALERT_OPTION);
	set_ipv4_checksum(out, start, header_size);
}

static void encode_ipv6(struct writer *out, const struct datagram *datagram, bool alerts)
{
	writer_uint(out, 4, 6U << 28 | NETWORK_CONTROL << 20);
	writer_uint(out, 2, (alerts ? IPV6_EXTENSION_UNIT : 0) + datagram->payload.left);
	writer_uint(out, 1, alerts ? IPPROTO_HOPOPTS : datagram->protocol);
	writer_uint(out, 1, datagram->hop_limit);
	write_addresses(out, datagram);
	if (!alerts)
		return;
	writer_uint(out, 1, datagram->protocol);
	writer_uint(out, 1, 0); /* No further units. */
	writer_uint(out, 6, IPV6_ALERT_OPTION);
}

void datagram_encode_packet(struct writer *out, const struct datagram *datagram)
{
	bool alerts = datagram->protocol == IPPROTO_IGMP || datagram->protocol == IPPROTO_ICMPV6;

	(datagram->destination.family == IP_V6 ? encode_ipv6 : encode_ipv4)(out, datagram, alerts);
	size_t start = out->length;

	writer_bytes(out, datagram->payload.at, datagram->payload.left);
	if (datagram->payload.left > 0)
		writer_patch(out, start + PAYLOAD_CHECKSUM_AT, 2, datagram_checksum(datagram));
}

void datagram_encode(struct writer *out, const struct mac_address *sender,
		     const struct datagram *datagram)
{
	datagram_encode_ethernet(out, sender, &datagram->destination);
	datagram_encode_packet(out, datagram);
}
