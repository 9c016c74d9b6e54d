/*
 * The gateway's codecs, against real routers' frames and against damaged ones.
 */
#include <netinet/icmp6.h>

#include "fwdd/gateway/wire/dhcp.h"
#include "fwdd/gateway/wire/discovery.h"
#include "lib/random.h"
#include "lib/text.h"
#include "tests/support/capture.h"
#include "tests/support/hex.h"
#include "tests/support/test.h"

static bool decode_frame(struct cursor frame, struct host_datagram *datagram)
{
	struct ethernet_header ethernet;

	cursor_copy(&frame, &ethernet, sizeof(ethernet));
	return datagram_parse(&ethernet, frame, datagram);
}

/* From the IPv6 header's length on, since routers choose their own traffic class. */
static void encode_discovery_again(void *count, UNUSED int link_type, struct cursor frame)
{
	const size_t skipped = sizeof(struct ethernet_header) + 4;
	struct frame_buffer buffer;
	struct writer again = writer_over(&buffer, sizeof(buffer));
	struct host_datagram datagram;
	struct discovery message;

	if (!decode_frame(frame, &datagram) ||
	    (datagram.type != ND_NEIGHBOR_SOLICIT && datagram.type != ND_NEIGHBOR_ADVERT))
		return;
	ck_assert(neighbor_discovery_decode(&datagram, &message));
	message.to = broadcast_mac;
	discovery_encode(&again, &message);
	ck_assert_uint_eq(again.length, frame.left);
	ck_assert_mem_eq(again.start, frame.at, sizeof(struct ethernet_header));
	ck_assert_mem_eq(again.start + skipped, frame.at + skipped, frame.left - skipped);
	++*(int *)count;
}

CORPUS_TEST(captured_neighbor_discovery_is_written_as_it_was_read)
{
	int count = 0;

	capture_read("ipv6-nd-mld.pcap", encode_discovery_again, &count);
	ck_assert_int_eq(count, 7);
}

static void describe_dhcp(void *out, UNUSED int link_type, struct cursor frame)
{
	struct host_datagram datagram;
	struct dhcp_message message;

	ck_assert(decode_frame(frame, &datagram) && dhcp_decode(datagram.body, &message));
	ck_assert_str_eq(ip_format(&message.relay).text, "192.168.1.1");
	ck_assert_str_eq(mac_format(&message.client_mac).text, "cc03.0ba8.0000");
	text_printf(out, "%s %u %s%s\n", message.is_request ? "request" : "reply", message.hops,
		    ip_format(&message.offered).text, message.is_acknowledgement ? " ack" : "");
}

CORPUS_TEST(a_routers_relayed_exchange_is_understood)
{
	struct text out = { 0 };

	capture_read("dhcp-inter-vlan.pcap", describe_dhcp, &out);
	ck_assert_str_eq(out.bytes, "request 1 0.0.0.0\nreply 0 192.168.1.3\n"
				    "request 1 0.0.0.0\nreply 0 192.168.1.3 ack\n");
	text_free(&out);
}

static void count_lease(void *count, UNUSED const struct ip_address *address)
{
	++*(int *)count;
}

/* Every decoder is given the bytes, and what it accepts is encoded again. */
static int read_as_anything(struct cursor bytes)
{
	const struct ethernet_header ethernet = { .type = network16(ETHER_IPV4) };
	const struct relay_notes notes = { .circuit = 10, .vpn = "blue" };
	struct frame_buffer buffer;
	struct writer out = writer_over(&buffer, sizeof(buffer));
	struct host_datagram datagram = { .ttl = 255, .type = ND_NEIGHBOR_ADVERT, .body = bytes };
	struct discovery discovery;
	struct dhcp_message dhcp;
	struct dhcp6_message dhcp6;
	int accepted = arp_decode(&ethernet, bytes, &discovery);

	accepted += neighbor_discovery_decode(&datagram, &discovery);
	accepted += datagram_parse(&ethernet, bytes, &datagram);
	dhcp6_visit_leases(bytes, count_lease, &accepted);
	if (dhcp6_decode(bytes, &dhcp6) && dhcp6.inner.left > 0)
		accepted++;
	if (dhcp_decode(bytes, &dhcp)) {
		dhcp_encode_for_server(&out, &dhcp, &notes);
		ck_assert(out.failed || (dhcp_decode(cursor_over(out.start, out.length), &dhcp) &&
					 dhcp.circuit == 10));
		accepted++;
	}
	return accepted;
}

#define ZEROS_16 "00000000000000000000000000000000"
#define ZEROS_64 ZEROS_16 ZEROS_16 ZEROS_16 ZEROS_16

static const char *const samples[] = {
	"0001 0800 06 04 0001 020000000001 c0000201 000000000000 c0000202",
	"20000000 fd000000000000000000000000000001 02 01 020000000001",
	"4500 001c 0000 4000 40 01 b6dd c0000201 c0000202 08 00 f7ff 00000000",
	"07 000001 0003 0028 000000010000000000000000 0005 0018 " ZEROS_16 "0000003c 0000003c",
	"0d 00" ZEROS_16 ZEROS_16 "0012 0004 0000000a 0009 0004 07000001",
	"01 01 06 00 0000000000000000" ZEROS_16 ZEROS_16 ZEROS_64 ZEROS_64 ZEROS_64
	"63825363 350103 00 52 06 0104 0000000a ff",
};

/* The sanitizers judge the damaged ones, so each lies in memory of exactly its size. */
TEST_LOOP(damaged_messages_are_read_within_their_bounds, ARRAY_SIZE(samples))
{
	struct arena arena = { 0 };
	struct cursor sample = hex_parse(&arena, samples[_i]);
	struct random dice = { _i };

	ck_assert_int_eq(read_as_anything(sample), 1);
	ck_assert_int_eq(read_as_anything(cursor_over(sample.at, sample.left - 2)), 0);
	for (int round = 0; round < 5000; round++) {
		size_t size = round % 2 ? sample.left : 1 + random_below(&dice, sample.left);
		uint8_t *bytes = xmemdup(sample.at, size);

		bytes[size - 1 - random_below(&dice, MIN(size, 48))] = random_next(&dice);
		read_as_anything(cursor_over(bytes, size));
		free(bytes);
	}
	arena_free(&arena);
}
