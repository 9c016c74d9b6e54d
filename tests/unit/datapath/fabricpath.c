/*
 * FabricPath in the software path: headers, hops, trees, learning and the hash.
 */
#include "tests/unit/datapath/edge.h"

#define GROUP_MAC  0x01005e111111
#define STRANGER   0x02000000000e
#define INNER(...) FRAME(__VA_ARGS__, .tag = FABRIC_VLAN)

static void arrive(struct leaf *leaf, uint32_t port, struct outer outer, struct test_frame inner)
{
	leaf_receive(leaf, port, encapsulate(outer, inner));
}

static void assert_sent(const struct leaf *leaf, uint32_t port, struct test_frame expected)
{
	ck_assert(frames_equal(leaf_sent(leaf, port), &expected));
}

TEST(the_header_is_as_wireshark_reads_it)
{
	/* 12.0.5 to 11.1.7, FTAG 1, TTL 32. */
	static const uint8_t header[] = { 2, 0, 11, 1, 0, 7, 2, 0, 12, 0, 0, 5, 0x89, 3, 0, 0x60 };
	struct leaf *leaf = edge_new(&default_table_profile);
	struct test_frame inner = FRAME(HOST_REMOTE, HOST_A, .tag = 5 << 13 | FABRIC_VLAN);

	leaf_receive(leaf, EDGE, FRAME(HOST_REMOTE, HOST_A, .tag = 5 << 13));
	ck_assert_uint_eq(leaf->sent.count, 1);

	const struct test_frame *sent = &leaf->sent.items[0].frame;

	ck_assert_mem_eq(sent->bytes, header, sizeof(header));
	ck_assert_uint_eq(sent->size, sizeof(header) + inner.size);
	ck_assert_mem_eq(sent->bytes + sizeof(header), inner.bytes, inner.size);

	edge_topology(leaf)->hides_local_ids = true;
	leaf_receive(leaf, EDGE, FRAME(HOST_REMOTE, HOST_A, .ttl = 1));
	ck_assert_uint_eq(field(&leaf->sent.items[0].frame, 0, 6), AT(11, 1, 0));
	ck_assert_uint_eq(field(&leaf->sent.items[0].frame, 6, 6), AT(12, 0, 0));
	leaf_free(leaf);
}
END_TEST

TEST(transit_changes_only_the_ttl_and_learns_nothing)
{
	struct leaf *leaf = edge_new(&default_table_profile);
	struct test_frame inner = INNER(HOST_A, STRANGER);

	arrive(leaf, CORE_1, (struct outer){ AT(13, 9, 60000), FAR_END, 1, 2 }, inner);
	assert_sent(leaf, CORE_2,
		    encapsulate((struct outer){ AT(13, 9, 60000), FAR_END, 1, 1 }, inner));
	ck_assert_uint_eq(leaf->learnt_port, 0);
	arrive(leaf, CORE_1, (struct outer){ AT(13, 0, 1), FAR_END, 1, 1 }, inner);
	assert_dropped(leaf, DROP_TTL_EXPIRED);
	arrive(leaf, CORE_1, (struct outer){ AT(12, 0, 5), FAR_END, 1, 0 }, inner);
	assert_dropped(leaf, DROP_TTL_EXPIRED);
	arrive(leaf, CORE_1, (struct outer){ BROADCAST, FAR_END, 1, 1 },
	       INNER(BROADCAST, STRANGER));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(EDGE) | ON(EDGE_TRUNK));
	leaf_free(leaf);
}
END_TEST

TEST(a_core_port_admits_only_its_own)
{
	struct leaf *leaf = edge_new(&default_table_profile);
	struct outer to_us = { AT(12, 0, 5), FAR_END, 1, 32 };

	ck_assert(leaf_receive(leaf, CORE_1, FRAME(0x0180c2000041, SPINE_1, .type = 0x22f4)));
	leaf_receive(leaf, CORE_1, INNER(HOST_A, HOST_REMOTE));
	assert_dropped(leaf, DROP_NOT_FABRICPATH);
	arrive(leaf, CORE_1, to_us, FRAME(HOST_A, HOST_REMOTE, .ttl = 1));
	assert_dropped(leaf, DROP_MALFORMED);
	arrive(leaf, CORE_1, to_us, FRAME(HOST_A, HOST_REMOTE, .tag = 10));
	assert_dropped(leaf, DROP_UNKNOWN_VLAN);
	arrive(leaf, CORE_1, (struct outer){ AT(12, 0, 5), FAR_END, 3, 32 },
	       INNER(HOST_A, HOST_REMOTE));
	assert_dropped(leaf, DROP_WRONG_TOPOLOGY);
	arrive(leaf, CORE_1, (struct outer){ AT(14, 0, 5), FAR_END, 1, 32 },
	       INNER(HOST_A, HOST_REMOTE));
	assert_dropped(leaf, DROP_NO_PATH);
	edge_topology(leaf)->second_switch_id = 14;
	arrive(leaf, CORE_1, (struct outer){ AT(14, 0, 5), FAR_END, 1, 32 },
	       INNER(HOST_A, HOST_REMOTE));
	assert_sent(leaf, EDGE, FRAME(HOST_A, HOST_REMOTE, .tag = 0));
	edge_topology(leaf)->core_ports = (struct port_set){ 0 };
	arrive(leaf, CORE_1, to_us, INNER(HOST_A, HOST_REMOTE));
	assert_dropped(leaf, DROP_WRONG_TOPOLOGY);
	leaf_free(leaf);
}
END_TEST

TEST(the_last_switch_goes_by_the_mac_and_else_by_the_local_id)
{
	static const struct {
		uint64_t host;
		uint16_t local_id;
		uint32_t ports;
	} cases[] = {
		{ HOST_B, 0, ON(EDGE_TRUNK) },
		{ HOST_B, 5, ON(EDGE_TRUNK) },
		{ HOST_UNKNOWN, 5, ON(EDGE) },
		{ HOST_UNKNOWN, 0, ON(EDGE) | ON(EDGE_TRUNK) },
		{ HOST_REMOTE, 0, ON(EDGE) | ON(EDGE_TRUNK) },
	};
	struct leaf *leaf = edge_new(&default_table_profile);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		arrive(leaf, CORE_4, (struct outer){ AT(12, 0, cases[i].local_id), FAR_END, 1, 9 },
		       INNER(cases[i].host, STRANGER));
		ck_assert_uint_eq(leaf_sent_ports(leaf), cases[i].ports);
	}
	set_fabric_port(leaf, EDGE, false, 1500);
	arrive(leaf, CORE_4, (struct outer){ AT(12, 0, 5), FAR_END, 1, 9 },
	       INNER(HOST_UNKNOWN, STRANGER));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(EDGE_TRUNK));
	leaf_free(leaf);
}
END_TEST

TEST(remote_sources_are_learnt_in_conversation)
{
	static const struct {
		uint64_t outer, to, from;
		bool learns;
	} cases[] = {
		{ AT(12, 0, 5), HOST_A, STRANGER, true },
		{ AT(12, 0, 5), HOST_UNKNOWN, STRANGER, false },
		{ UNKNOWN_UNICAST, HOST_A, STRANGER, true },
		{ UNKNOWN_UNICAST, HOST_UNKNOWN, STRANGER, false },
		{ UNKNOWN_UNICAST, HOST_REMOTE, STRANGER, false },
		{ BROADCAST, BROADCAST, STRANGER, false },
		{ BROADCAST, BROADCAST, HOST_B, true },
		{ BROADCAST, BROADCAST, HOST_REMOTE, false },
		{ GROUP_MAC, GROUP_MAC, STRANGER, true },
	};
	struct leaf *leaf = edge_new(&default_table_profile);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		arrive(leaf, CORE_1, (struct outer){ cases[i].outer, FAR_END, 1, 9 },
		       INNER(cases[i].to, cases[i].from));
		ck_assert_uint_eq(leaf->learnt_port,
				  cases[i].learns ? fabric_destination(11, 1, 7) : 0);
	}
	arrive(leaf, CORE_1, (struct outer){ AT(12, 0, 5), FAR_END | 0x1000000000, 1, 9 },
	       INNER(HOST_A, STRANGER));
	ck_assert_msg(leaf->sent.count == 1 && !leaf->learnt_port, "the source said not to learn");
	leaf_free(leaf);
}
END_TEST

TEST(a_flood_takes_one_tree_and_must_arrive_on_it)
{
	static const struct {
		uint64_t to, outer;
		uint8_t ttl;
	} kinds[] = { { BROADCAST, BROADCAST, 32 },
		      { HOST_UNKNOWN, UNKNOWN_UNICAST, 32 },
		      { GROUP_MAC, GROUP_MAC, 20 } };
	struct leaf *leaf = edge_new(&default_table_profile);
	size_t on_first = 0;

	for (uint16_t flow = 1; flow <= 60; flow++) {
		__auto_type kind = &kinds[flow % ARRAY_SIZE(kinds)];

		leaf_receive(leaf, EDGE, FRAME(kind->to, HOST_A, .source_port = flow));

		bool first = leaf_sent_ports(leaf) & ON(CORE_1);

		ck_assert_uint_eq(leaf_sent_ports(leaf),
				  ON(EDGE_TRUNK) | (first ? ON(CORE_1) | ON(CORE_2) : ON(CORE_3)));
		assert_sent(leaf, first ? CORE_2 : CORE_3,
			    encapsulate((struct outer){ kind->outer, AT(12, 0, 5), 2 - first,
							kind->ttl },
					INNER(kind->to, HOST_A, .source_port = flow)));
		on_first += first;
	}
	ck_assert(on_first > 15 && on_first < 45);
	arrive(leaf, CORE_1, (struct outer){ BROADCAST, FAR_END, 1, 9 },
	       INNER(BROADCAST, STRANGER));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(EDGE) | ON(EDGE_TRUNK) | ON(CORE_2));
	ck_assert_uint_eq(field(leaf_sent(leaf, CORE_2), 14, 2), 1 << 6 | 8);
	arrive(leaf, CORE_1, (struct outer){ GROUP_MAC, FAR_END, 2, 9 },
	       INNER(GROUP_MAC, STRANGER));
	assert_dropped(leaf, DROP_OFF_TREE);
	ck_assert_uint_eq(leaf->learnt_port, 0);
	leaf_free(leaf);
}
END_TEST

TEST(the_header_counts_toward_the_mtu)
{
	struct leaf *leaf = edge_new(&default_table_profile);

	leaf_receive(leaf, EDGE, FRAME(HOST_REMOTE, HOST_A, .payload_size = 1472));
	ck_assert_uint_eq(leaf->sent.items[0].frame.size, 14 + 1520);
	leaf_receive(leaf, EDGE, FRAME(HOST_REMOTE, HOST_A, .payload_size = 1473));
	assert_dropped(leaf, DROP_TOO_BIG);
	leaf_free(leaf);
}
END_TEST

enum part { FROM_ADDRESS = 1, TO_ADDRESS = 2, FROM_PORT = 4, TO_PORT = 8 };

static uint32_t path_of(struct leaf *leaf, int from, int to, int from_port, int to_port)
{
	struct ip_address source = ip_from_number(from), destination = ip_from_number(to);

	leaf_receive(leaf, EDGE,
		     FRAME(HOST_REMOTE, HOST_A, .source = ip_format(&source).text,
			   .destination = ip_format(&destination).text, .source_port = from_port,
			   .destination_port = to_port));
	return leaf_sent_ports(leaf);
}

/* The parts of a flow that, changed alone, spread it over all four paths. No other may move it. */
static unsigned int parts_that_count(struct leaf *leaf)
{
	unsigned int parts = 0;

	for (unsigned int part = FROM_ADDRESS; part <= TO_PORT; part <<= 1) {
		uint32_t paths = 0;

		for (int i = 0; i < 40; i++)
			paths |=
				path_of(leaf, 100 + i * (part == FROM_ADDRESS),
					200 + i * (part == TO_ADDRESS),
					300 + i * (part == FROM_PORT), 400 + i * (part == TO_PORT));
		ck_assert(__builtin_popcount(paths) == 1 || __builtin_popcount(paths) == 4);
		parts |= __builtin_popcount(paths) == 4 ? part : 0;
	}
	return parts;
}

TEST_LOOP(each_hash_option_takes_just_its_parts, HASH_XOR + 1)
{
	struct leaf *leaf = edge_new(&default_table_profile);
	struct hash_recipe *recipe = &edge_topology(leaf)->path_hash;
	unsigned int ends = _i == HASH_SOURCE	     ? FROM_ADDRESS | FROM_PORT
			    : _i == HASH_DESTINATION ? TO_ADDRESS | TO_PORT
						     : 15;
	bool symmetric = true, by_difference = true;

	*recipe = (struct hash_recipe){ .ends = _i, .addresses = true };
	ck_assert_uint_eq(parts_that_count(leaf), ends & (FROM_ADDRESS | TO_ADDRESS));
	*recipe = (struct hash_recipe){ .ends = _i, .ports = true };
	ck_assert_uint_eq(parts_that_count(leaf), ends & (FROM_PORT | TO_PORT));
	recipe->addresses = true;
	ck_assert_uint_eq(parts_that_count(leaf), ends);
	for (int i = 1; i < 40; i++) {
		symmetric &= path_of(leaf, i, 99, 5, 6) == path_of(leaf, 99, i, 6, 5);
		by_difference &=
			path_of(leaf, 64 ^ i, 128 ^ i, 5, 6) == path_of(leaf, 64, 128, 5, 6);
	}
	ck_assert_int_eq(symmetric, _i == HASH_SYMMETRIC || _i == HASH_XOR);
	ck_assert_int_eq(by_difference, _i == HASH_XOR);
	leaf_free(leaf);
}
END_TEST

/* Of the flows that one switch sends one way, the next must not send all one way too. */
TEST_LOOP(another_rotation_or_the_vlan_spreads_what_took_one_path, 16)
{
	struct leaf *leaf = edge_new(&default_table_profile);
	struct hash_recipe *recipe = &edge_topology(leaf)->path_hash;
	uint32_t paths = 0;

	for (int flow = 1; flow < 200; flow++) {
		recipe->rotation = 0;
		recipe->vlan = false;
		if (path_of(leaf, 1, 2, flow, 80) != ON(CORE_1))
			continue;
		recipe->rotation = _i;
		recipe->vlan = _i == 0;
		paths |= path_of(leaf, 1, 2, flow, 80);
	}
	ck_assert_int_eq(__builtin_popcount(paths), 4);
	leaf_free(leaf);
}
END_TEST

TEST(only_the_flows_of_a_dead_core_port_move)
{
	struct leaf *leaf = edge_new(&default_table_profile);

	for (int flow = 1; flow < 40; flow++) {
		set_fabric_port(leaf, CORE_2, true, 1520);

		uint32_t before = path_of(leaf, 1, 2, flow, 80);

		set_fabric_port(leaf, CORE_2, false, 1520);
		ck_assert_uint_eq(path_of(leaf, 1, 2, flow, 80),
				  before == ON(CORE_2) ? ON(CORE_3) : before);
	}
	leaf_free(leaf);
}
END_TEST
