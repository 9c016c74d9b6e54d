/*
 * Bridging and VXLAN in the software path.
 */
#include "tests/unit/datapath/leaf.h"

static void assert_sent(const struct leaf *leaf, uint32_t port, struct test_frame expected)
{
	ck_assert(frames_equal(leaf_sent(leaf, port), &expected));
}

TEST(a_trunk_tags_all_but_its_native_vlan)
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	leaf_receive(leaf, ACCESS, FRAME(.to = HOST_B, .from = HOST_A));
	assert_sent(leaf, TRUNK, FRAME(.to = HOST_B, .from = HOST_A, .tag = 10));
	leaf_receive(leaf, TRUNK, FRAME(.to = HOST_A, .from = HOST_B, .tag = 10));
	assert_sent(leaf, ACCESS, FRAME(.to = HOST_A, .from = HOST_B));
	leaf_receive(leaf, OTHER_ACCESS, FRAME(.to = HOST_A, .from = HOST_B));
	assert_sent(leaf, TRUNK, FRAME(.to = HOST_A, .from = HOST_B));
	ck_assert_uint_eq(leaf->sent.count, 1);
	leaf_free(leaf);
}
END_TEST

TEST(a_priority_tag_keeps_its_priority)
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	leaf_receive(leaf, ACCESS, FRAME(.to = HOST_B, .from = HOST_A, .tag = 0xa000));
	assert_sent(leaf, TRUNK, FRAME(.to = HOST_B, .from = HOST_A, .tag = 0xa00a));
	leaf_free(leaf);
}
END_TEST

TEST(new_and_moved_sources_are_reported_and_known_ones_are_hit)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct mac_key key = { .domain = 10, .mac = mac_of(HOST_A) };

	leaf_receive(leaf, TRUNK, FRAME(.to = HOST_REMOTE, .from = HOST_A, .tag = 10));
	ck_assert_uint_eq(leaf->learnt_port, TRUNK);
	ck_assert_mem_eq(&leaf->learnt, &key, sizeof(key));
	ck_assert_uint_eq(leaf->sent.count, 1);
	ck_assert(!tables_take_hit(leaf->tables, TABLE_MAC, &key));

	leaf_receive(leaf, ACCESS, FRAME(.to = HOST_B, .from = HOST_A));
	ck_assert_uint_eq(leaf->learnt_port, 0);
	set_mac(leaf, 10, HOST_A, ACCESS);
	ck_assert(tables_take_hit(leaf->tables, TABLE_MAC, &key));
	ck_assert(!tables_take_hit(leaf->tables, TABLE_MAC, &key));

	leaf_receive(leaf, UPLINK_1,
		     from_vtep(VTEP_1, VNI, FRAME(.to = HOST_A, .from = HOST_UNKNOWN)));
	ck_assert_uint_eq(leaf->learnt_port, 0);
	leaf_free(leaf);
}
END_TEST

TEST(vxlan_is_as_rfc_7348_lays_it_out)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct test_frame inner = FRAME(.to = HOST_REMOTE, .from = HOST_B, .traffic_class = 0xba);
	uint8_t ethernet_and_ip[] = {
		2,   0, 0, 0,	 0xe0, 1,  2,  0,    0,	   0,  0xf0, UPLINK_1, 8, 0,  0x45, 0xb8, 0,
		110, 0, 0, 0x40, 0,    64, 17, 0x23, 0xc5, 10, 0,    1,	       1, 10, 0,    1,	  2,
	};
	uint8_t past_source_port[] = { 0x12, 0xb5, 0, 90, 0, 0, 8, 0, 0, 0, 0, 0x27, 0x1a, 0 };

	set_port(leaf, UPLINK_2, false, 1550);
	leaf_receive(leaf, TRUNK,
		     FRAME(.to = HOST_REMOTE, .from = HOST_B, .traffic_class = 0xba, .tag = 10));

	const struct test_frame *sent = leaf_sent(leaf, UPLINK_1);

	ck_assert_uint_eq(sent->size, 50 + inner.size);
	ck_assert_mem_eq(sent->bytes, ethernet_and_ip, 34);
	ck_assert_mem_eq(sent->bytes + 36, past_source_port, 14);
	ck_assert_mem_eq(sent->bytes + 50, inner.bytes, inner.size);
	leaf_free(leaf);
}
END_TEST

/* The uplink and the UDP source port, as one number. */
static uint32_t way_of(struct leaf *leaf, struct shape shape)
{
	shape.to = HOST_REMOTE;
	shape.from = HOST_A;
	leaf_receive(leaf, ACCESS, build_frame(shape));
	return leaf->sent.items[0].port << 16 | field(&leaf->sent.items[0].frame, 34, 2);
}

TEST(a_flow_keeps_its_way_and_flows_spread)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	bool *seen = xcalloc(65536, sizeof(bool));
	int by_first_uplink = 0;
	int source_ports = 0;

	for (uint16_t port = 1; port <= 1000; port++) {
		uint32_t way = way_of(leaf, (struct shape){ .source_port = port });

		if (way != way_of(leaf,
				  (struct shape){ .source_port = port, .payload_size = 99 }) ||
		    (way & 0xffff) < 49152)
			ck_abort_msg("the flow from port %u took the way %x", port, way);
		by_first_uplink += way >> 16 == UPLINK_1;
		source_ports += !seen[way & 0xffff];
		seen[way & 0xffff] = true;
	}
	ck_assert(by_first_uplink > 430 && by_first_uplink < 570);
	ck_assert_int_gt(source_ports, 940);
	ck_assert_uint_eq(way_of(leaf, (struct shape){ .source_port = 1, .fragment = 0x2000 }),
			  way_of(leaf, (struct shape){ .source_port = 2, .fragment = 185 }));
	free(seen);
	leaf_free(leaf);
}
END_TEST

TEST_LOOP(a_flood_reaches_each_other_member_once, 2)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	uint64_t to = _i ? BROADCAST : HOST_UNKNOWN;

	leaf_receive(leaf, ACCESS, FRAME(.to = to, .from = HOST_A, .type = 0x0806));
	ck_assert_uint_eq(leaf->sent.count, 3);
	assert_sent(leaf, TRUNK, FRAME(.to = to, .from = HOST_A, .type = 0x0806, .tag = 10));
	ck_assert_uint_eq(field(&leaf->sent.items[1].frame, 30, 4), 0x0a000102);
	ck_assert_uint_eq(field(&leaf->sent.items[2].frame, 30, 4), 0x0a000103);

	/* What came out of a tunnel goes into none. */
	leaf_receive(leaf, UPLINK_1, from_vtep(VTEP_1, VNI, FRAME(.to = to, .from = HOST_REMOTE)));
	ck_assert_uint_eq(leaf->sent.count, 2);
	assert_sent(leaf, ACCESS, FRAME(.to = to, .from = HOST_REMOTE));
	assert_sent(leaf, TRUNK, FRAME(.to = to, .from = HOST_REMOTE, .tag = 10));
	ck_assert_int_eq(leaf_dropped(leaf), DROP_NONE);
	leaf_free(leaf);
}
END_TEST

TEST(a_long_flood_list_is_followed_and_can_shrink)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	uint32_t list[2 * REPLICATION_PART_SIZE + 1];

	for (size_t i = 0; i < ARRAY_SIZE(list); i++)
		list[i] = TUNNEL_1;
	for (size_t count = ARRAY_SIZE(list); count > 0; count--) {
		tables_set_replication(leaf->tables, 10, list, count);
		leaf_receive(leaf, ACCESS, FRAME(.to = BROADCAST, .from = HOST_A));
		ck_assert_uint_eq(leaf->sent.count, count);
	}
	tables_set_replication(leaf->tables, 10, list, 0);
	leaf_receive(leaf, ACCESS, FRAME(.to = BROADCAST, .from = HOST_A));
	assert_dropped(leaf, DROP_NO_RECEIVER);
	leaf_free(leaf);
}
END_TEST

TEST(only_the_copy_that_lacked_a_next_hop_is_sent_later)
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	set_destination(leaf, TUNNEL_2,
			(struct destination_entry){
				DESTINATION_TUNNEL,
				.tunnel = { ON_LINK, address_of(OUR_VTEP), address_of(VTEP_2) } });
	leaf_receive(leaf, ACCESS, FRAME(.to = BROADCAST, .from = HOST_A));
	ck_assert_uint_eq(leaf->sent.count, 2);
	ck_assert_str_eq(ip_format(&leaf->punted).text, VTEP_2);
	set_neighbor(leaf, ON_LINK, UPLINK_2, SPINE_2);
	clock_advance(leaf->clock, SECONDS(10));
	ck_assert_uint_eq(leaf->sent.count, 3);
	ck_assert_uint_eq(field(&leaf->sent.items[2].frame, 30, 4), 0x0a000103);
	leaf_free(leaf);
}
END_TEST

static const struct {
	enum drop_reason reason;
	uint32_t port; /* Or else the frame comes in VXLAN. */
	uint32_t vni;
	const char *vtep;
	struct shape shape;
} refusals[] = {
	{ DROP_INGRESS_DOWN, 77, .shape = { HOST_B, HOST_A } },
	{ DROP_UNKNOWN_VLAN, ACCESS, .shape = { HOST_B, HOST_A, .tag = 20 } },
	{ DROP_UNKNOWN_VLAN, TRUNK, .shape = { HOST_A, HOST_B, .tag = 30 } },
	{ DROP_BAD_SOURCE_MAC, ACCESS, .shape = { HOST_B, BROADCAST } },
	{ DROP_BAD_SOURCE_MAC, ACCESS, .shape = { HOST_B, 0 } },
	{ DROP_RESERVED_MAC, ACCESS, .shape = { 0x0180c200000e, HOST_A } },
	{ DROP_SAME_PORT, ACCESS, .shape = { HOST_A, HOST_UNKNOWN } },
	{ DROP_NESTED_TAG, TRUNK, .shape = { HOST_A, HOST_B, .tag = 10, .type = 0x8100 } },
	{ DROP_TOO_BIG, ACCESS, .shape = { HOST_B, HOST_A, .payload_size = 1473 } },
	{ DROP_TOO_BIG, ACCESS, .shape = { HOST_REMOTE, HOST_A, .payload_size = 1473 } },
	{ DROP_NONE, ACCESS, .shape = { HOST_B, HOST_A, .payload_size = 1472 } },
	{ DROP_NONE, ACCESS, .shape = { HOST_REMOTE, HOST_A, .payload_size = 1472 } },
	{ DROP_UNKNOWN_VNI, 0, 999, VTEP_1, { .to = HOST_A, .from = HOST_REMOTE } },
	{ DROP_UNKNOWN_VTEP, 0, VNI, "10.0.1.9", { .to = HOST_A, .from = HOST_REMOTE } },
	{ DROP_UNKNOWN_VTEP, 0, VNI + 10, VTEP_1, { .to = HOST_A, .from = HOST_REMOTE } },
	{ DROP_SPLIT_HORIZON, 0, VNI, VTEP_2, { .to = HOST_REMOTE, .from = HOST_UNKNOWN } },
};

TEST_LOOP(a_refused_frame_is_counted_by_its_reason, ARRAY_SIZE(refusals))
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct test_frame frame = build_frame(refusals[_i].shape);

	if (refusals[_i].vtep)
		frame = from_vtep(refusals[_i].vtep, refusals[_i].vni, frame);
	ck_assert(!leaf_receive(leaf, refusals[_i].port ?: UPLINK_1, frame));
	ck_assert_int_eq(leaf_dropped(leaf), refusals[_i].reason);
	ck_assert_uint_eq(leaf->sent.count, refusals[_i].reason == DROP_NONE);
	leaf_free(leaf);
}
END_TEST

TEST(a_tenant_cannot_address_the_switch)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct test_frame frame =
		FRAME(.to = PORT_MAC(ACCESS), .from = HOST_A, .destination = OUR_VTEP);

	ck_assert(!leaf_receive(leaf, ACCESS, frame));
	frame = FRAME(.to = PORT_MAC(UPLINK_1), .from = HOST_REMOTE, .destination = OUR_VTEP);
	ck_assert(!leaf_receive(leaf, UPLINK_1, from_vtep(VTEP_1, VNI, frame)));
	leaf_free(leaf);
}
END_TEST
