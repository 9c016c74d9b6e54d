#include "fwdd/gateway/wire/datagram.h"

#include "fwdd/software/checksum.h"

#define ICMP_HEADER_SIZE 4

const struct mac_address broadcast_mac = { { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff } };

struct mac_address ipv6_group_mac(const struct ip_address *group)
{
	const uint8_t *low = group->bytes + 12;

	return (struct mac_address){ { 0x33, 0x33, low[0], low[1], low[2], low[3] } };
}

bool ip_is_unspecified(const struct ip_address *address)
{
	return ip_equal(address, &(struct ip_address){ .family = address->family });
}

static uint8_t icmp_of(enum ip_family family)
{
	return family == IP_V4 ? PROTOCOL_ICMP : PROTOCOL_ICMPV6;
}

static uint64_t transport_sum(const void *ip, uint8_t protocol, const void *payload, size_t size)
{
	uint64_t sum = checksum_add(payload, size);

	return protocol == PROTOCOL_ICMP ? sum : sum + checksum_pseudo_header(ip, protocol, size);
}

bool datagram_parse(const struct ethernet_header *ethernet, struct cursor packet,
		    struct host_datagram *datagram)
{
	struct cursor *body = &datagram->body;
	struct ip_packet ip;

	if (!ip_packet_decode(network16(ethernet->type), packet, &ip))
		return false;
	*datagram = (struct host_datagram){ .from = ethernet->source,
					    .to = ethernet->destination,
					    .source = ip.source,
					    .destination = ip.destination,
					    .ttl = ip.hop_limit,
					    .body = ip.payload };
	datagram->is_udp = ip.protocol == PROTOCOL_UDP;
	if (datagram->is_udp) {
		datagram->source_port = cursor_uint(body, 2);
		datagram->destination_port = cursor_uint(body, 2);
		if (cursor_uint(body, 2) != ip.payload.left)
			return false;
	} else if (ip.protocol == icmp_of(datagram->source.family)) {
		datagram->type = cursor_uint(body, 1);
		datagram->code = cursor_uint(body, 1);
	} else {
		return false;
	}

	bool unsummed = cursor_uint(body, 2) == 0 && datagram->is_udp && ip.source.family == IP_V4;

	return !body->failed &&
	       (unsummed || checksum_fold(transport_sum(packet.at, ip.protocol, ip.payload.at,
							ip.payload.left)) == 0);
}

void ethernet_encode(struct writer *frame, const struct mac_address *to,
		     const struct mac_address *from, uint16_t type)
{
	writer_bytes(frame, to, sizeof(*to));
	writer_bytes(frame, from, sizeof(*from));
	writer_uint(frame, 2, type);
}

/* Without its size. */
static void encode_ip_header(struct writer *frame, const struct host_datagram *datagram,
			     uint8_t protocol)
{
	if (datagram->source.family == IP_V4) {
		writer_uint(frame, 1, IPV4_PLAIN);
		writer_zeros(frame, 5);
		writer_uint(frame, 2, IPV4_DONT_FRAGMENT);
		writer_uint(frame, 1, datagram->ttl);
		writer_uint(frame, 1, protocol);
		writer_zeros(frame, 2);
	} else {
		writer_uint(frame, 1, 6 << 4);
		writer_zeros(frame, 5);
		writer_uint(frame, 1, protocol);
		writer_uint(frame, 1, datagram->ttl);
	}
	writer_bytes(frame, datagram->source.bytes, ip_size(&datagram->source));
	writer_bytes(frame, datagram->destination.bytes, ip_size(&datagram->source));
}

void datagram_write(struct writer *frame, const struct host_datagram *datagram)
{
	enum ip_family family = datagram->source.family;
	uint8_t protocol = datagram->is_udp ? PROTOCOL_UDP : icmp_of(family);
	size_t size = datagram->body.left +
		      (datagram->is_udp ? sizeof(struct udp_header) : ICMP_HEADER_SIZE);

	ethernet_encode(frame, &datagram->to, &datagram->from,
			family == IP_V4 ? ETHER_IPV4 : ETHER_IPV6);

	uint8_t *ip = frame->start + frame->length;

	encode_ip_header(frame, datagram, protocol);

	uint8_t *payload = frame->start + frame->length;

	if (datagram->is_udp) {
		writer_uint(frame, 2, datagram->source_port);
		writer_uint(frame, 2, datagram->destination_port);
		writer_uint(frame, 2, size);
	} else {
		writer_uint(frame, 1, datagram->type);
		writer_uint(frame, 1, datagram->code);
	}

	size_t checksum_at = frame->length;

	writer_zeros(frame, 2);
	writer_bytes(frame, datagram->body.at, datagram->body.left);
	if (frame->failed)
		return;
	ip_header_set_size(ip, payload + size - ip);
	writer_patch(frame, checksum_at, 2,
		     network16(checksum_transport(transport_sum(ip, protocol, payload, size))));
}
