/*
 * fwdd/software/icmp.c - ICMP and ICMPv6 errors (RFC 1812, section 4.3; RFC 4443).
 */
#include "fwdd/software/icmp.h"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <string.h>

#include "fwdd/software/checksum.h"
#include "lib/memory.h"

/* The most that an error may take, its IP header included. */
#define IPV4_ERROR_LIMIT 576
#define NETWORK_CONTROL	 0xc0

struct icmp_header {
	uint8_t type;
	uint8_t code;
	uint16_t checksum;
	uint32_t mtu;
} ON_THE_WIRE;

static const struct {
	struct icmp_header ipv4;
	struct icmp_header ipv6;
} errors[DROP_REASON_COUNT] = {
	[DROP_NO_ROUTE] = { { .type = ICMP_DEST_UNREACH, .code = ICMP_NET_UNREACH },
			    { .type = ICMP6_DST_UNREACH, .code = ICMP6_DST_UNREACH_NOROUTE } },
	[DROP_NO_NEIGHBOR] = { { .type = ICMP_DEST_UNREACH, .code = ICMP_HOST_UNREACH },
			       { .type = ICMP6_DST_UNREACH, .code = ICMP6_DST_UNREACH_ADDR } },
	[DROP_TOO_BIG] = { { .type = ICMP_DEST_UNREACH, .code = ICMP_FRAG_NEEDED },
			   { .type = ICMP6_PACKET_TOO_BIG } },
	[DROP_TTL_EXPIRED] = { { .type = ICMP_TIME_EXCEEDED }, { .type = ICMP6_TIME_EXCEEDED } },
};

/* Neither an error nor a later fragment is ever answered with an error. */
static bool deserves_error(const struct packet *packet, const uint8_t *bytes)
{
	const struct headers *headers = &packet->headers;

	if (headers->fragment & IPV4_OFFSET_MASK)
		return false;
	if (headers->protocol != PROTOCOL_ICMP && headers->protocol != PROTOCOL_ICMPV6)
		return true;
	if (headers->transport_start >= packet->size)
		return false;

	uint8_t type = bytes[headers->transport_start];

	return headers->protocol == PROTOCOL_ICMP ? ICMP_INFOTYPE(type) : type & ICMP6_INFOMSG_MASK;
}

static bool limiter_allows(struct icmp_limiter *limiter, microseconds now)
{
	if (limiter->paid_until > now + (ICMP_BURST - 1) * ICMP_INTERVAL)
		return false;
	limiter->paid_until = MAX(limiter->paid_until, now) + ICMP_INTERVAL;
	return true;
}

/* Write the header and as much of the packet as fits in `room`. Returns the size. */
static size_t write_message(struct icmp_header *icmp, struct icmp_header header, size_t room,
			    const struct packet *packet, const uint8_t *bytes)
{
	size_t start = packet->headers.network_start;
	size_t quoted = MIN(packet->size - start, room - sizeof(*icmp));

	*icmp = header;
	if (packet->drop == DROP_TOO_BIG)
		icmp->mtu = network32(egress_room(&packet->egress));
	memcpy(icmp + 1, bytes + start, quoted);
	return sizeof(*icmp) + quoted;
}

static size_t write_ipv4(struct ipv4_header *ip, const struct table_address *source,
			 const struct packet *packet, const uint8_t *bytes)
{
	struct icmp_header *icmp = (void *)(ip + 1);
	size_t size = write_message(icmp, errors[packet->drop].ipv4, IPV4_ERROR_LIMIT - sizeof(*ip),
				    packet, bytes);

	*ip = (struct ipv4_header){
		.version_and_words = IPV4_PLAIN,
		.traffic_class = NETWORK_CONTROL,
		.fragment = network16(IPV4_DONT_FRAGMENT),
		.ttl = INITIAL_TTL,
		.protocol = PROTOCOL_ICMP,
		.source = source->words[0],
		.destination = packet->headers.source.words[0],
	};
	ip_header_set_size(ip, sizeof(*ip) + size);
	icmp->checksum = checksum_fold(checksum_add(icmp, size));
	return sizeof(*ip) + size;
}

static size_t write_ipv6(struct ipv6_header *ip, const struct table_address *source,
			 const struct packet *packet, const uint8_t *bytes)
{
	struct icmp_header *icmp = (void *)(ip + 1);
	size_t size = write_message(icmp, errors[packet->drop].ipv6, IPV6_ERROR_LIMIT - sizeof(*ip),
				    packet, bytes);

	*ip = (struct ipv6_header){
		.version_class_flow = network32(6U << 28 | NETWORK_CONTROL << 20),
		.payload_size = network16(size),
		.protocol = PROTOCOL_ICMPV6,
		.ttl = INITIAL_TTL,
	};
	memcpy(ip->source, source->words, sizeof(ip->source));
	memcpy(ip->destination, packet->headers.source.words, sizeof(ip->destination));
	icmp->checksum = checksum_fold(checksum_pseudo_header(ip, PROTOCOL_ICMPV6, size) +
				       checksum_add(icmp, size));
	return sizeof(*ip) + size;
}

bool icmp_error_is_due(struct icmp_limiter *limiter, microseconds now, const struct packet *packet,
		       const uint8_t *bytes)
{
	return drop_is_reported(packet) && deserves_error(packet, bytes) &&
	       limiter_allows(limiter, now);
}

struct frame icmp_write_error(struct icmp_error *error, const struct packet *packet,
			      const uint8_t *bytes, const struct table_address *source)
{
	size_t size = source->family == IP_V4
			      ? write_ipv4((void *)error->ip, source, packet, bytes)
			      : write_ipv6((void *)error->ip, source, packet, bytes);

	error->ethernet = (struct ethernet_header){ .destination = packet->origin.ethernet.source,
						    .type = packet->headers.ethernet.type };
	return (struct frame){ .bytes = (void *)error, .size = sizeof(error->ethernet) + size };
}
