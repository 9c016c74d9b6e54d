/*
 * fwdd/software/transmit.c - carry out a decision to send: rewrite, segment, fragment.
 *
 * The frame that arrived is never changed, so each copy of a flood starts from the same bytes.
 */
#include "fwdd/software/transmit.h"

#include <netinet/ip.h>
#include <string.h>

#include "fwdd/pipeline/rewrite.h"
#include "fwdd/software/checksum.h"
#include "fwdd/software/offload.h"
#include "lib/memory.h"

#define IPV4_SMALLEST_MTU 68
#define FRAGMENT_UNIT	  8

struct transmission {
	struct transmitter *transmitter;
	const struct packet *packet;
};

bool transmit_may_fragment(const struct packet *packet)
{
	return packet->routed && egress_room(&packet->egress) >= IPV4_SMALLEST_MTU &&
	       packet->headers.destination.family == IP_V4 &&
	       !(packet->headers.fragment & IPV4_DONT_FRAGMENT);
}

static bool needs_fragments(const struct packet *packet, size_t frame_size)
{
	return transmit_may_fragment(packet) &&
	       frame_size - packet->headers.network_start > egress_room(&packet->egress);
}

/* Blank the options that belong only in the first fragment (RFC 791, section 3.1). */
static void keep_copied_options(struct ipv4_header *ip)
{
	uint8_t *option = (uint8_t *)(ip + 1);
	uint8_t *end = (uint8_t *)ip + ipv4_header_size(ip);

	while (end - option >= 2 && option[0] != IPOPT_END) {
		size_t size = option[0] == IPOPT_NOOP ? 1 : option[1];

		if (size == 0 || size > (size_t)(end - option))
			break;
		if (!IPOPT_COPIED(option[0]))
			memset(option, IPOPT_NOOP, size);
		option += size;
	}
}

/* Turn the VXLAN that has been written into NVGRE, which is shorter. Returns the new start. */
static uint8_t *rewrite_as_nvgre(const struct packet *packet, uint8_t *bytes, const uint8_t *end)
{
	uint32_t family = packet->egress.tunnel_source.family;
	struct nvgre_header *nvgre = (struct nvgre_header *)(bytes + tunnel_size(family)) - 1;
	uint8_t *start = bytes + sizeof(struct udp_header);
	uint8_t *ip = start + sizeof(struct ethernet_header);

	memmove(start, bytes, (uint8_t *)nvgre - start);
	if (family == IP_V4)
		((struct ipv4_header *)ip)->protocol = PROTOCOL_GRE;
	else
		((struct ipv6_header *)ip)->protocol = PROTOCOL_GRE;
	ip_header_set_size(ip, end - ip);
	/* The flow's ID stays 0: Linux matches the whole key, and one link needs no entropy. */
	*nvgre = (struct nvgre_header){ network16(GRE_HAS_KEY), network16(ETHER_BRIDGED),
					network32(packet->egress.label << 8) };
	return start;
}

/* Put the link's headers before a packet, which has room for them, and send it. */
static void send_packet(const struct transmission *transmission, uint8_t *network, size_t size,
			struct offload offload)
{
	const struct packet *packet = transmission->packet;
	const struct software_output *output = &transmission->transmitter->output;
	uint8_t *bytes = network - rewrite_size(packet);

	rewrite(packet, bytes, network + size, size);
	if (packet->egress.needs_checksum)
		rewrite_tunnel6_checksum((void *)bytes, checksum_add(network, size));
	if (packet->egress.is_nvgre)
		bytes = rewrite_as_nvgre(packet, bytes, network + size);
	if (rewrite_tag(packet))
		bytes = frame_push_tag(bytes, ETHER_VLAN, rewrite_tag(packet));
	if (offload.checksum_start)
		offload.checksum_start += (network - bytes) - packet->headers.network_start;
	output->send(output->context, packet->egress.port,
		     &(struct frame){ bytes, network + size - bytes, offload });
}

/* Each piece of the payload is moved up behind the header in turn. */
static void send_fragments(const struct transmission *transmission, struct ipv4_header *ip)
{
	size_t header_size = ipv4_header_size(ip);
	size_t total = network16(ip->size) - header_size;
	size_t room = (egress_room(&transmission->packet->egress) - header_size) / FRAGMENT_UNIT *
		      FRAGMENT_UNIT;
	uint8_t *payload = (uint8_t *)ip + header_size;
	uint16_t fragment = network16(ip->fragment);
	size_t offset = 0;

	do {
		size_t size = MIN(room, total - offset);
		uint16_t more = offset + size < total ? IPV4_MORE_FRAGMENTS : 0;

		memmove(payload, payload + offset, size);
		ip->fragment = network16((fragment + offset / FRAGMENT_UNIT) | more);
		ip_header_set_size(ip, header_size + size);
		send_packet(transmission, (uint8_t *)ip, header_size + size, (struct offload){ 0 });
		keep_copied_options(ip);
		offset += size;
	} while (offset < total);
}

static void send_rewritten(const struct frame *frame, void *context)
{
	const struct transmission *transmission = context;
	const struct packet *packet = transmission->packet;
	size_t size = frame->size - packet->headers.network_start;
	uint8_t *network =
		transmission->transmitter->rewritten + VLAN_TAG_SIZE + rewrite_size(packet);

	memcpy(network, frame->bytes + packet->headers.network_start, size);
	rewrite_ttl(packet, network, network + size);
	rewrite_dscp(packet, network, network + size);
	if (needs_fragments(packet, frame->size) && frame->offload.segmentation == SEGMENT_NONE)
		send_fragments(transmission, (void *)network);
	else
		send_packet(transmission, network, size, frame->offload);
}

/* Work can be left to the port only for the first transport header of the frame that leaves. */
static bool must_finish(const struct packet *packet, const struct offload *offload)
{
	return offload->checksum_start &&
	       (packet->egress.rewrite == REWRITE_TUNNEL ||
		packet->egress.rewrite == REWRITE_FABRIC ||
		offload->checksum_start != packet->headers.transport_start ||
		offload->checksum_offset == SCTP_CHECKSUM_OFFSET ||
		needs_fragments(packet, packet->segment_size));
}

bool transmit(struct transmitter *transmitter, const struct packet *packet,
	      const struct frame *frame)
{
	struct transmission transmission = { transmitter, packet };
	struct frame source = *frame;

	/* The unfinished checksum may be that of a tunnel that ends here. */
	if (source.offload.checksum_start < packet->headers.network_start) {
		if (source.offload.segmentation != SEGMENT_NONE)
			return false;
		source.offload = (struct offload){ 0 };
	}
	if (must_finish(packet, &source.offload))
		return offload_finish(&source, transmitter->finished, send_rewritten,
				      &transmission);
	send_rewritten(&source, &transmission);
	return true;
}
