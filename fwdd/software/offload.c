/*
 * fwdd/software/offload.c - checksums and segmentation in software.
 *
 * The offload's checksum_start finds the innermost transport header. If another header follows
 * the frame's first IP header, the frame is a tunnel's, ours or a tenant's, and the inner IP
 * header is the one just before the transport header.
 */
#include "fwdd/software/offload.h"

#include <endian.h>
#include <netinet/in.h>
#include <string.h>

#include "fwdd/software/checksum.h"
#include "lib/memory.h"

#define TCP_FIN_AND_PUSH   0x09
#define TCP_WINDOW_REDUCED 0x80

/* Offsets of the headers that differ from segment to segment. */
struct layers {
	size_t tunnel_ip;  /* 0 if there is no tunnel. */
	size_t tunnel_udp; /* 0 unless it runs over UDP. */
	size_t ip;
	size_t transport;
	size_t payload;
};

/* 0 if the transport header is cut short. */
static size_t payload_start(const struct frame *frame)
{
	size_t start = frame->offload.checksum_start;

	if (frame->offload.segmentation == SEGMENT_UDP)
		return start + sizeof(struct udp_header);
	if (start + sizeof(struct tcp_header) > frame->size)
		return 0;

	size_t size = tcp_header_size((const void *)(frame->bytes + start));

	return size < sizeof(struct tcp_header) ? 0 : start + size;
}

size_t offload_segment_size(const struct frame *frame)
{
	const struct offload *offload = &frame->offload;
	size_t checksum_end = offload->checksum_start + offload->checksum_offset + sizeof(uint16_t);

	if (offload->checksum_start % 2 || (offload->checksum_start && checksum_end > frame->size))
		return 0;
	if (offload->segmentation == SEGMENT_NONE)
		return frame->size;
	if (offload->checksum_start == 0 || offload->segment_size == 0)
		return 0;

	size_t start = payload_start(frame);

	if (start == 0 || start >= frame->size)
		return 0;
	return MIN(frame->size, start + offload->segment_size);
}

/* Past any VLAN tags and FabricPath header. */
static size_t network_start(const struct frame *frame)
{
	size_t at = offsetof(struct ethernet_header, type);

	while (at + sizeof(uint16_t) <= frame->size) {
		uint16_t type = frame->bytes[at] << 8 | frame->bytes[at + 1];

		if (type == ETHER_FABRICPATH)
			at += sizeof(struct fabric_header);
		else if (type == ETHER_VLAN || type == ETHER_SERVICE_VLAN)
			at += VLAN_TAG_SIZE;
		else
			break;
	}
	return at + sizeof(uint16_t);
}

/* The IP header that ends at `transport`, begins no earlier than `limit`, and has no options. */
static size_t find_inner_ip(const struct frame *frame, size_t limit, size_t transport)
{
	if (transport >= limit + sizeof(struct ipv4_header)) {
		const struct ipv4_header *ip =
			(const void *)(frame->bytes + transport - sizeof(*ip));

		if (ip->version_and_words == IPV4_PLAIN && ipv4_checksum(ip) == 0)
			return transport - sizeof(*ip);
	}
	if (transport >= limit + sizeof(struct ipv6_header) &&
	    ip_header_version(frame->bytes + transport - sizeof(struct ipv6_header)) == 6)
		return transport - sizeof(struct ipv6_header);
	return 0;
}

static bool find_layers(const struct frame *frame, struct layers *layers)
{
	size_t first = network_start(frame);
	size_t transport = frame->offload.checksum_start;

	if (first + sizeof(struct ipv4_header) > transport)
		return false;

	const struct ipv4_header *ipv4 = (const void *)(frame->bytes + first);
	const struct ipv6_header *ipv6 = (const void *)ipv4;
	bool is_ipv4 = ip_header_version(ipv4) == 4;
	size_t next = first + (is_ipv4 ? ipv4_header_size(ipv4) : sizeof(*ipv6));
	uint8_t protocol = is_ipv4 ? ipv4->protocol : ipv6->protocol;

	if ((!is_ipv4 && ip_header_version(ipv6) != 6) || next < first + sizeof(*ipv4) ||
	    next > transport)
		return false;
	*layers = (struct layers){ .ip = first,
				   .transport = transport,
				   .payload = payload_start(frame) };
	if (next == transport || protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_DSTOPTS)
		return true;
	layers->tunnel_ip = first;
	if (protocol == PROTOCOL_UDP) {
		layers->tunnel_udp = next;
		next += sizeof(struct udp_header);
	}
	layers->ip = find_inner_ip(frame, next, transport);
	return layers->ip != 0;
}

static void finish_ip(uint8_t *ip, size_t size, size_t index)
{
	struct ipv4_header *ipv4 = (void *)ip;

	if (ip_header_version(ip) == 4)
		ipv4->id = network16(network16(ipv4->id) + index);
	ip_header_set_size(ip, size);
}

static void finish_udp(const uint8_t *ip, struct udp_header *udp, size_t size, bool with_checksum)
{
	udp->size = network16(size);
	udp->checksum = 0;
	if (with_checksum)
		udp->checksum = checksum_transport(checksum_pseudo_header(ip, PROTOCOL_UDP, size) +
						   checksum_add(udp, size));
}

/* The segment's payload begins `offset` bytes into the whole. */
static void finish_tcp(const uint8_t *ip, struct tcp_header *tcp, size_t size, size_t offset,
		       bool is_last)
{
	tcp->sequence = network32(network32(tcp->sequence) + offset);
	if (offset > 0)
		tcp->flags &= ~TCP_WINDOW_REDUCED;
	if (!is_last)
		tcp->flags &= ~TCP_FIN_AND_PUSH;
	tcp->checksum = 0;
	tcp->checksum = checksum_fold(checksum_pseudo_header(ip, PROTOCOL_TCP, size) +
				      checksum_add(tcp, size));
}

/* Returns its size. */
static size_t build_segment(const struct frame *frame, const struct layers *layers, size_t index,
			    uint8_t *bytes)
{
	size_t offset = index * frame->offload.segment_size;
	size_t left = frame->size - layers->payload - offset;
	size_t payload_size = MIN(left, frame->offload.segment_size);
	size_t size = layers->payload + payload_size;
	void *transport = bytes + layers->transport;

	memcpy(bytes, frame->bytes, layers->payload);
	memcpy(bytes + layers->payload, frame->bytes + layers->payload + offset, payload_size);
	finish_ip(bytes + layers->ip, size - layers->ip, index);
	if (frame->offload.segmentation == SEGMENT_UDP)
		finish_udp(bytes + layers->ip, transport, size - layers->transport, true);
	else
		finish_tcp(bytes + layers->ip, transport, size - layers->transport, offset,
			   payload_size == left);
	if (layers->tunnel_ip)
		finish_ip(bytes + layers->tunnel_ip, size - layers->tunnel_ip, index);
	if (layers->tunnel_udp) {
		struct udp_header *udp = (void *)(bytes + layers->tunnel_udp);

		finish_udp(bytes + layers->tunnel_ip, udp, size - layers->tunnel_udp,
			   udp->checksum != 0);
	}
	return size;
}

static void finish_checksum(uint8_t *bytes, size_t size, const struct offload *offload)
{
	uint8_t *start = bytes + offload->checksum_start;
	size_t covered = size - offload->checksum_start;

	if (offload->checksum_offset == SCTP_CHECKSUM_OFFSET &&
	    covered >= SCTP_CHECKSUM_OFFSET + sizeof(uint32_t)) {
		uint32_t crc = htole32(crc32c(start, covered));

		memcpy(start + offload->checksum_offset, &crc, sizeof(crc));
	} else {
		uint16_t checksum = checksum_transport(checksum_add(start, covered));

		memcpy(start + offload->checksum_offset, &checksum, sizeof(checksum));
	}
}

bool offload_finish(const struct frame *frame, uint8_t *scratch,
		    void (*emit)(const struct frame *finished, void *context), void *context)
{
	const struct offload *offload = &frame->offload;
	struct frame finished = { .bytes = scratch, .size = frame->size };
	struct layers layers;

	if (offload->segmentation == SEGMENT_NONE) {
		memcpy(scratch, frame->bytes, frame->size);
		if (offload->checksum_start)
			finish_checksum(scratch, frame->size, offload);
		emit(&finished, context);
		return true;
	}
	if (!find_layers(frame, &layers))
		return false;
	for (size_t index = 0; layers.payload + index * offload->segment_size < frame->size;
	     index++) {
		finished.size = build_segment(frame, &layers, index, scratch);
		emit(&finished, context);
	}
	return true;
}
