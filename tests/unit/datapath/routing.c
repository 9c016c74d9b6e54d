/*
 * IP forwarding in the software path, and its errors.
 */
#include <netinet/in.h>

#include "fwdd/software/icmp.h"
#include "tests/unit/datapath/leaf.h"

#define ROUTED(...) FRAME(.to = PORT_MAC(UPLINK_1), .from = SPINE_1, __VA_ARGS__)

static const char *const far_away[] = { "10.9.0.1", "2001:db8:9::1" };

TEST_LOOP(transit_changes_only_the_macs_and_the_ttl, 2)
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	set_route(leaf, "10.9.0.0/24", VIA_SPINE_2);
	set_route(leaf, "2001:db8:9::/64", VIA_SPINE_2);
	for (int ttl = 2; ttl < 256; ttl++) {
		struct test_frame expected =
			FRAME(.to = SPINE_2, .from = PORT_MAC(UPLINK_2),
			      .destination = far_away[_i], .ttl = ttl - 1, .options = ttl % 2);

		leaf_receive(leaf, UPLINK_1,
			     ROUTED(.destination = far_away[_i], .ttl = ttl, .options = ttl % 2));
		ck_assert(frames_equal(leaf_sent(leaf, UPLINK_2), &expected));
	}
	leaf_free(leaf);
}
END_TEST

TEST(a_port_that_goes_down_is_passed_over)
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	set_port(leaf, UPLINK_2, false, 1550);
	for (uint16_t port = 1; port < 50; port++) {
		leaf_receive(leaf, UPLINK_1,
			     ROUTED(.destination = far_away[0], .source_port = port));
		leaf_sent(leaf, UPLINK_1);
	}
	set_port(leaf, UPLINK_1, false, 1550);
	leaf_receive(leaf, ACCESS, FRAME(.to = HOST_REMOTE, .from = HOST_A));
	assert_dropped(leaf, DROP_NO_PATH);
	leaf_free(leaf);
}
END_TEST

static const struct {
	struct shape shape;
	enum drop_reason reason;
	int type_and_code; /* Of the error, or 0 for none. */
	uint32_t mtu;
} failures[] = {
	{ { .destination = "10.9.0.1", .ttl = 1 }, DROP_TTL_EXPIRED, 0x0b00, 0 },
	{ { .destination = "2001:db8:9::1", .ttl = 1 }, DROP_TTL_EXPIRED, 0x0300, 0 },
	{ { .destination = "10.8.0.1" }, DROP_NO_ROUTE, 0x0300, 0 },
	{ { .destination = "2001:db8:8::1" }, DROP_NO_ROUTE, 0x0100, 0 },
	{ { .destination = "10.9.0.1", .payload_size = 1523, .fragment = 0x4000 },
	  DROP_TOO_BIG,
	  0x0304,
	  1550 },
	{ { .destination = "2001:db8:9::1", .payload_size = 1503 }, DROP_TOO_BIG, 0x0200, 1550 },
	{ { .destination = "10.8.0.1", .protocol = IPPROTO_ICMP, .source_port = 0x0800 },
	  DROP_NO_ROUTE,
	  0x0300,
	  0 },
	{ { .destination = "10.8.0.1", .protocol = IPPROTO_ICMP, .source_port = 0x0b00 },
	  DROP_NO_ROUTE,
	  0,
	  0 },
	{ { .destination = "2001:db8:8::1", .protocol = IPPROTO_ICMPV6, .source_port = 0x0300 },
	  DROP_NO_ROUTE,
	  0,
	  0 },
	{ { .destination = "10.8.0.1", .fragment = 185 }, DROP_NO_ROUTE, 0, 0 },
	{ { .destination = "127.0.0.1" }, DROP_MARTIAN, 0, 0 },
	{ { .destination = "10.9.0.1", .source = "224.0.0.1" }, DROP_MARTIAN, 0, 0 },
	{ { .destination = "2001:db8:9::1", .source = "fe80::1" }, DROP_MARTIAN, 0, 0 },
	{ { .destination = "10.7.0.1" }, DROP_DISCARD, 0, 0 },
	{ { .destination = "10.9.0.1", .tag = 10 }, DROP_UNKNOWN_VLAN, 0, 0 },
	{ { .destination = OUR_VTEP, .destination_port = 4789, .fragment = 0x2000 },
	  DROP_VXLAN_FRAGMENT,
	  0,
	  0 },
};

TEST_LOOP(a_packet_that_cannot_be_routed_gets_the_right_error, ARRAY_SIZE(failures))
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct shape shape = failures[_i].shape;
	bool ipv6 = strchr(shape.destination, ':');
	size_t icmp = ipv6 ? 54 : 34;

	shape.to = PORT_MAC(UPLINK_1);
	shape.from = SPINE_1;

	struct test_frame frame = build_frame(shape);

	set_route(leaf, "10.7.0.0/16", 0);
	leaf_receive(leaf, UPLINK_1, frame);
	ck_assert_int_eq(leaf_dropped(leaf), failures[_i].reason);
	ck_assert_uint_eq(leaf->sent.count, failures[_i].type_and_code != 0);
	if (failures[_i].type_and_code) {
		const struct test_frame *error = leaf_sent(leaf, UPLINK_1);

		ck_assert_uint_eq(field(error, 0, 6), SPINE_1);
		ck_assert_uint_eq(field(error, icmp, 2), failures[_i].type_and_code);
		ck_assert_uint_eq(field(error, icmp + 4, 4), failures[_i].mtu);
		ck_assert_uint_eq(error->size, MIN(frame.size + icmp - 6, ipv6 ? 1294U : 590U));
		ck_assert_mem_eq(error->bytes + icmp + 8, frame.bytes + 14, error->size - icmp - 8);
		ck_assert(checksums_hold(error, 14));
	}
	leaf_free(leaf);
}
END_TEST

TEST(a_wrong_header_checksum_is_refused)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct test_frame frame = ROUTED(.destination = far_away[0], .options = true);

	frame.bytes[37] ^= 1;
	leaf_receive(leaf, UPLINK_1, frame);
	assert_dropped(leaf, DROP_MALFORMED);
	leaf_free(leaf);
}
END_TEST

TEST(errors_are_limited_in_rate)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	size_t errors = 0;

	for (int i = 0; i <= 1000; i++) {
		leaf_receive(leaf, UPLINK_1, ROUTED(.destination = "10.8.0.1"));
		errors += leaf->sent.count;
		clock_advance(leaf->clock, MILLISECONDS(1));
	}
	ck_assert_uint_eq(errors, ICMP_BURST + SECONDS(1) / ICMP_INTERVAL);
	leaf_free(leaf);
}
END_TEST

TEST(fragments_add_up_to_the_packet)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct test_frame whole =
		ROUTED(.destination = far_away[0], .payload_size = 4000, .options = true);
	size_t offset = 0;

	leaf_receive(leaf, UPLINK_1, whole);
	ck_assert_uint_eq(leaf->sent.count, 3);
	VECTOR_FOR_EACH(sent, &leaf->sent) {
		size_t size = sent->frame.size - 42;

		ck_assert_uint_le(sent->frame.size - 14, 1550);
		ck_assert_uint_eq(field(&sent->frame, 16, 2), 28 + size);
		ck_assert_uint_eq(field(&sent->frame, 20, 2),
				  offset / 8 | (offset + size < 4008 ? 0x2000 : 0));
		ck_assert_uint_eq(field(&sent->frame, 34, 8),
				  offset ? 0x9404000001010100 : 0x9404000007030400);
		ck_assert_mem_eq(sent->frame.bytes + 42, whole.bytes + 42 + offset, size);
		offset += size;
	}
	ck_assert_uint_eq(offset, 4008);
	leaf_free(leaf);
}
END_TEST

TEST(a_packet_waits_for_its_neighbor)
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	leaf_receive(leaf, UPLINK_1, ROUTED(.destination = "10.2.0.7"));
	ck_assert_uint_eq(leaf->punted_port, UPLINK_2);
	ck_assert_str_eq(ip_format(&leaf->punted).text, "10.2.0.7");
	clock_advance(leaf->clock, SECONDS(1));
	assert_dropped(leaf, DROP_NONE);
	set_host(leaf, "10.2.0.7", (struct address_entry){ .destination = VIA_SPINE_2 });
	clock_advance(leaf->clock, MILLISECONDS(50));
	ck_assert_uint_eq(field(leaf_sent(leaf, UPLINK_2), 0, 6), SPINE_2);
	ck_assert(clock_next_deadline(leaf->clock) == TIME_NEVER);
	leaf_free(leaf);
}
END_TEST

TEST(waiting_packets_are_limited_in_number_and_time)
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	for (int i = 0; i < 100; i++)
		leaf_receive(leaf, UPLINK_1, ROUTED(.destination = "10.2.0.7"));
	ck_assert_uint_eq(software_counters(leaf->path)->drops[DROP_NO_NEIGHBOR], 36);
	clock_advance(leaf->clock, SECONDS(4));
	ck_assert_uint_eq(software_counters(leaf->path)->drops[DROP_NO_NEIGHBOR], 100);
	ck_assert_uint_eq(field(&leaf->sent.items[0].frame, 34, 2), 0x0301);
	leaf_free(leaf);
}
END_TEST
