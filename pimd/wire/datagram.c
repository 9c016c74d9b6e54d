#include "pimd/wire/datagram.h"

#include <net/ethernet.h>

#define IPV4_HEADER_SIZE    20
#define IPV4_FRAGMENT_BITS  0x3fff
#define IPV4_CHECKSUM_AT    10
#define PAYLOAD_CHECKSUM_AT 2
#define NETWORK_CONTROL	    0xc0
#define IPV4_ALERT_OPTION   0x94040000	   /* RFC 2113. */
#define IPV6_ALERT_OPTION   0x050200000100 /* RFC 2711, for MLD, and two bytes of padding. */
#define IPV6_EXTENSION_UNIT 8

/* RFC 1071. It is zero over bytes that hold their own right checksum. */
static uint16_t internet_checksum(uint32_t sum, struct cursor bytes)
{
	while (bytes.left >= 2)
		sum += cursor_uint(&bytes, 2);
	if (bytes.left)
		sum += cursor_uint(&bytes, 1) << 8;
	while (sum >> 16)
		sum = (sum >> 16) + (sum & 0xffff);
	return ~sum;
}

static uint32_t address_sum(const struct ip_address *address)
{
	return (uint16_t)~internet_checksum(0, cursor_over(address->bytes, ip_size(address)));
}

/* Only IPv6 has a pseudo-header here. */
static uint16_t payload_checksum(const struct datagram *datagram)
{
	uint32_t sum = 0;

	if (datagram->source.family == IP_V6)
		sum = address_sum(&datagram->source) + address_sum(&datagram->destination) +
		      datagram->payload.left + datagram->protocol;
	return internet_checksum(sum, datagram->payload);
}

struct ip_address datagram_read_address(struct cursor *cursor, enum ip_family family)
{
	struct ip_address address = { .family = family };

	cursor_copy(cursor, address.bytes, ip_size(&address));
	return address;
}

static bool decode_ipv4(struct cursor packet, struct datagram *datagram)
{
	struct cursor fields = packet;
	unsigned int first = cursor_uint(&fields, 1);
	size_t header_size = (size_t)(first & 0xf) * 4;

	cursor_take(&fields, 1); /* Type of service. */
	datagram->payload = cursor_take(&packet, cursor_uint(&fields, 2));
	cursor_take(&fields, 2); /* Identification. */
	bool is_fragment = cursor_uint(&fields, 2) & IPV4_FRAGMENT_BITS;

	datagram->hop_limit = cursor_uint(&fields, 1);
	datagram->protocol = cursor_uint(&fields, 1);
	cursor_take(&fields, 2); /* Checksum. */
	datagram->source = datagram_read_address(&fields, IP_V4);
	datagram->destination = datagram_read_address(&fields, IP_V4);
	struct cursor header = cursor_take(&datagram->payload, header_size);

	return first >> 4 == 4 && header.left >= IPV4_HEADER_SIZE && !is_fragment &&
	       internet_checksum(0, header) == 0;
}

static bool decode_ipv6(struct cursor packet, struct datagram *datagram)
{
	unsigned int version = cursor_uint(&packet, 4) >> 28;
	size_t size = cursor_uint(&packet, 2);
	struct cursor *payload = &datagram->payload;

	datagram->protocol = cursor_uint(&packet, 1);
	datagram->hop_limit = cursor_uint(&packet, 1);
	datagram->source = datagram_read_address(&packet, IP_V6);
	datagram->destination = datagram_read_address(&packet, IP_V6);
	*payload = cursor_take(&packet, size);
	if (datagram->protocol == IPPROTO_HOPOPTS) {
		datagram->protocol = cursor_uint(payload, 1);
		cursor_take(payload, (cursor_uint(payload, 1) + 1) * IPV6_EXTENSION_UNIT - 2);
	}
	return version == 6 && !payload->failed;
}

enum multicast_drop datagram_decode(struct cursor frame, struct datagram *datagram)
{
	*datagram = (struct datagram){ 0 };
	cursor_take(&frame, offsetof(struct ether_header, ether_type));
	unsigned int type = cursor_uint(&frame, 2);

	if (!(type == ETHERTYPE_IP && decode_ipv4(frame, datagram)) &&
	    !(type == ETHERTYPE_IPV6 && decode_ipv6(frame, datagram)))
		return MULTICAST_DROP_IP_HEADER;
	return payload_checksum(datagram) ? MULTICAST_DROP_CHECKSUM : MULTICAST_ACCEPTED;
}

static void write_addresses(struct writer *out, const struct datagram *datagram)
{
	writer_bytes(out, datagram->source.bytes, ip_size(&datagram->source));
	writer_bytes(out, datagram->destination.bytes, ip_size(&datagram->destination));
}

static void encode_ipv4(struct writer *out, const struct mac_address *sender,
			const struct datagram *datagram)
{
	const size_t header_size = IPV4_HEADER_SIZE + 4;

	/* RFC 1112, section 6.4. */
	writer_uint(out, 3, 0x01005e);
	writer_uint(out, 3, ip_to_number(&datagram->destination) & 0x7fffff);
	writer_bytes(out, sender->bytes, sizeof(sender->bytes));
	writer_uint(out, 2, ETHERTYPE_IP);
	size_t start = out->length;

	writer_uint(out, 1, 4 << 4 | header_size / 4);
	writer_uint(out, 1, NETWORK_CONTROL);
	writer_uint(out, 2, header_size + datagram->payload.left);
	writer_zeros(out, 4); /* Identification and fragment. */
	writer_uint(out, 1, datagram->hop_limit);
	writer_uint(out, 1, datagram->protocol);
	writer_zeros(out, 2);
	write_addresses(out, datagram);
	writer_uint(out, 4, IPV4_ALERT_OPTION);
	writer_patch(out, start + IPV4_CHECKSUM_AT, 2,
		     internet_checksum(0, cursor_over(out->start + start, out->length - start)));
}

static void encode_ipv6(struct writer *out, const struct mac_address *sender,
			const struct datagram *datagram)
{
	/* RFC 2464, section 7. */
	writer_uint(out, 2, 0x3333);
	writer_bytes(out, datagram->destination.bytes + 12, 4);
	writer_bytes(out, sender->bytes, sizeof(sender->bytes));
	writer_uint(out, 2, ETHERTYPE_IPV6);

	writer_uint(out, 4, 6U << 28 | NETWORK_CONTROL << 20);
	writer_uint(out, 2, IPV6_EXTENSION_UNIT + datagram->payload.left);
	writer_uint(out, 1, IPPROTO_HOPOPTS);
	writer_uint(out, 1, datagram->hop_limit);
	write_addresses(out, datagram);
	writer_uint(out, 1, datagram->protocol);
	writer_uint(out, 1, 0); /* No further units. */
	writer_uint(out, 6, IPV6_ALERT_OPTION);
}

void datagram_encode(struct writer *out, const struct mac_address *sender,
		     const struct datagram *datagram)
{
	if (datagram->destination.family == IP_V4)
		encode_ipv4(out, sender, datagram);
	else
		encode_ipv6(out, sender, datagram);
	size_t start = out->length;

	writer_bytes(out, datagram->payload.at, datagram->payload.left);
	writer_patch(out, start + PAYLOAD_CHECKSUM_AT, 2, payload_checksum(datagram));
}
