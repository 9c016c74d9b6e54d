/*
 * Frames with unfinished checksums, and those that stand for several.
 */
#include <netinet/in.h>

#include "fwdd/software/checksum.h"
#include "tests/unit/datapath/leaf.h"

#define PAYLOAD_SIZE 3001
#define SEGMENT_SIZE 1000

static const struct {
	const char *destination;
	uint8_t protocol;
	enum segmentation segmentation;
	size_t transport;
	size_t payload;
} kinds[] = {
	{ "192.0.2.2", IPPROTO_TCP, SEGMENT_TCP_IPV4, 34, 54 },
	{ "2001:db8::2", IPPROTO_TCP, SEGMENT_TCP_IPV6, 54, 74 },
	{ "192.0.2.2", IPPROTO_UDP, SEGMENT_UDP, 34, 42 },
	{ "2001:db8::2", IPPROTO_UDP, SEGMENT_UDP, 54, 62 },
};

static struct test_frame unsegmented(int kind, uint64_t to, uint64_t from)
{
	struct test_frame frame =
		FRAME(.to = to, .from = from, .destination = kinds[kind].destination,
		      .protocol = kinds[kind].protocol, .payload_size = PAYLOAD_SIZE);

	leave_checksum_undone(&frame, 14);
	frame.offload.segmentation = kinds[kind].segmentation;
	frame.offload.segment_size = SEGMENT_SIZE;
	return frame;
}

/* What was sent must be the whole frame's segments, each finished and in VXLAN. */
static void assert_segments(const struct leaf *leaf, int kind, const struct test_frame *whole)
{
	size_t transport = 50 + kinds[kind].transport;

	ck_assert_uint_eq(leaf->sent.count, 4);
	for (size_t i = 0; i < 4; i++) {
		const struct test_frame *segment = &leaf->sent.items[i].frame;
		size_t size = i < 3 ? SEGMENT_SIZE : 1;

		ck_assert_uint_eq(segment->size, 50 + kinds[kind].payload + size);
		ck_assert_mem_eq(segment->bytes + 50 + kinds[kind].payload,
				 whole->bytes + kinds[kind].payload + i * SEGMENT_SIZE, size);
		ck_assert_uint_eq(segment->offload.checksum_start, 0);
		ck_assert_uint_eq(field(segment, 16, 2), segment->size - 14);
		ck_assert_uint_eq(field(segment, 38, 2), segment->size - 34);
		ck_assert(field(segment, 40, 2) == 0 || checksums_hold(segment, 14));
		ck_assert(checksums_hold(segment, 64));
		if (kinds[kind].protocol == IPPROTO_UDP) {
			ck_assert_uint_eq(field(segment, transport + 4, 2), 8 + size);
			continue;
		}
		ck_assert_uint_eq(field(segment, transport + 4, 4),
				  (uint32_t)(0xfffffc00 + i * SEGMENT_SIZE));
		ck_assert_uint_eq(field(segment, transport + 13, 1), i == 0  ? 0x90
								     : i < 3 ? 0x10
									     : 0x19);
	}
}

TEST_LOOP(a_frame_is_segmented_before_it_enters_a_tunnel, ARRAY_SIZE(kinds))
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct test_frame whole = unsegmented(_i, HOST_REMOTE, HOST_A);

	leaf_receive(leaf, ACCESS, whole);
	assert_segments(leaf, _i, &whole);
	leaf_free(leaf);
}
END_TEST

TEST_LOOP(unsegmented_vxlan_in_transit_is_segmented, ARRAY_SIZE(kinds))
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct test_frame whole = unsegmented(_i, HOST_REMOTE, HOST_A);
	struct shape outer = { .to = PORT_MAC(UPLINK_1),
			       .from = SPINE_1,
			       .destination = "10.9.0.1" };

	leaf_receive(leaf, UPLINK_1, build_vxlan(outer, VNI, &whole));
	assert_segments(leaf, _i, &whole);
	leaf_free(leaf);
}
END_TEST

TEST_LOOP(work_is_left_to_a_switched_port, ARRAY_SIZE(kinds))
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	leaf_receive(leaf, UPLINK_1, from_vtep(VTEP_1, VNI, unsegmented(_i, HOST_B, HOST_REMOTE)));

	const struct test_frame *sent = leaf_sent(leaf, TRUNK);

	ck_assert_uint_eq(sent->size, 4 + kinds[_i].payload + PAYLOAD_SIZE);
	ck_assert_uint_eq(sent->offload.checksum_start, 4 + kinds[_i].transport);
	ck_assert_uint_eq(sent->offload.segment_size, SEGMENT_SIZE);
	leaf_free(leaf);
}
END_TEST

TEST(the_mtu_applies_to_a_segment)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct test_frame frame = unsegmented(0, HOST_REMOTE, HOST_A);

	frame.offload.segment_size = 1460;
	leaf_receive(leaf, ACCESS, frame);
	ck_assert_uint_eq(leaf->sent.count, 3);
	frame.offload.segment_size++;
	leaf_receive(leaf, ACCESS, frame);
	assert_dropped(leaf, DROP_TOO_BIG);
	leaf_free(leaf);
}
END_TEST

TEST(a_tunnels_own_unfinished_checksum_ends_with_it)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct test_frame inner = FRAME(.to = HOST_A, .from = HOST_REMOTE);
	struct test_frame outer = from_vtep(VTEP_1, VNI, inner);

	leave_checksum_undone(&outer, 14);
	leaf_receive(leaf, UPLINK_1, outer);
	ck_assert(frames_equal(leaf_sent(leaf, ACCESS), &inner));
	ck_assert_uint_eq(leaf_sent(leaf, ACCESS)->offload.checksum_start, 0);
	leaf_free(leaf);
}
END_TEST

TEST(crc32c_gives_its_published_check_value)
{
	ck_assert_uint_eq(crc32c((const uint8_t *)"123456789", 9), 0xe3069283);
}
END_TEST
