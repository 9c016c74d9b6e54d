#include "lib/ip_packet.h"

#include <net/ethernet.h>
#include <netinet/in.h>

#define IPV4_HEADER_SIZE    20
#define IPV4_FRAGMENT_BITS  0x3fff
#define IPV6_EXTENSION_UNIT 8

uint16_t internet_checksum(uint32_t sum, struct cursor bytes)
{
	while (bytes.left >= 2)
		sum += cursor_uint(&bytes, 2);
	if (bytes.left)
		sum += cursor_uint(&bytes, 1) << 8;
	while (sum >> 16)
		sum = (sum >> 16) + (sum & 0xffff);
	return ~sum;
}

struct ip_address ip_read(struct cursor *cursor, enum ip_family family)
{
	struct ip_address address = { .family = family };

	cursor_copy(cursor, address.bytes, ip_size(&address));
	return address;
}

static bool decode_ipv4(struct cursor bytes, struct ip_packet *packet)
{
	struct cursor fields = bytes;
	unsigned int first = cursor_uint(&fields, 1);
	size_t header_size = (size_t)(first & 0xf) * 4;

	cursor_take(&fields, 1); /* Type of service. */
	packet->payload = cursor_take(&bytes, cursor_uint(&fields, 2));
	cursor_take(&fields, 2); /* Identification. */
	packet->is_fragment = cursor_uint(&fields, 2) & IPV4_FRAGMENT_BITS;

	packet->hop_limit = cursor_uint(&fields, 1);
	packet->protocol = cursor_uint(&fields, 1);
	cursor_take(&fields, 2); /* Checksum. */
	packet->source = ip_read(&fields, IP_V4);
	packet->destination = ip_read(&fields, IP_V4);
	struct cursor header = cursor_take(&packet->payload, header_size);

	return first >> 4 == 4 && header.left >= IPV4_HEADER_SIZE &&
	       internet_checksum(0, header) == 0;
}

static bool decode_ipv6(struct cursor bytes, struct ip_packet *packet)
{
	unsigned int version = cursor_uint(&bytes, 4) >> 28;
	size_t size = cursor_uint(&bytes, 2);
	struct cursor *payload = &packet->payload;

	packet->protocol = cursor_uint(&bytes, 1);
	packet->hop_limit = cursor_uint(&bytes, 1);
	packet->source = ip_read(&bytes, IP_V6);
	packet->destination = ip_read(&bytes, IP_V6);
	*payload = cursor_take(&bytes, size);
	if (packet->protocol == IPPROTO_HOPOPTS) {
		packet->protocol = cursor_uint(payload, 1);
		cursor_take(payload, (cursor_uint(payload, 1) + 1) * IPV6_EXTENSION_UNIT - 2);
	}
	return version == 6 && !payload->failed;
}

bool ip_packet_decode_any(uint16_t ethertype, struct cursor bytes, struct ip_packet *packet)
{
	*packet = (struct ip_packet){ 0 };
	if (ethertype == ETHERTYPE_IP)
		return decode_ipv4(bytes, packet);
	return ethertype == ETHERTYPE_IPV6 && decode_ipv6(bytes, packet);
}

bool ip_packet_decode(uint16_t ethertype, struct cursor bytes, struct ip_packet *packet)
{
	return ip_packet_decode_any(ethertype, bytes, packet) && !packet->is_fragment;
}
