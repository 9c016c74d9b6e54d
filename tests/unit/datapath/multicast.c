/*
 * Pruned replication, and the frames that pass between the software path and a snooping daemon.
 */
#include <netinet/in.h>

#include "fwdd/software/flood.h"
#include "tests/unit/datapath/edge.h"

#define GROUP_MAC  0x01005e010101
#define BOTH_EDGES (ON(EDGE) | ON(EDGE_TRUNK))

/* The ports that a packet from the far switch leaves by, on the first tree. */
static uint32_t reach(struct leaf *leaf, struct shape shape)
{
	shape.to = GROUP_MAC;
	shape.from = HOST_REMOTE;
	shape.tag = FABRIC_VLAN;
	leaf_receive(leaf, CORE_1,
		     encapsulate((struct outer){ GROUP_MAC, FAR_END, 1, 9 }, build_frame(shape)));
	return leaf_sent_ports(leaf);
}

#define REACH(leaf, ...) reach(leaf, (struct shape){ __VA_ARGS__ })

TEST_LOOP(a_group_reaches_its_listeners_and_the_routers, 2)
{
	const char *group = _i ? "ff0e::1" : "239.1.1.1", *other = _i ? "ff0e::2" : "239.129.1.1";
	const char *source = _i ? "2001:db8::7" : "10.0.0.7";
	struct leaf *leaf = edge_new(&default_table_profile);
	struct group_key routers = { FABRIC_VLAN, .group.family = _i ? IP_V6 : IP_V4 };
	struct group_key listeners = { FABRIC_VLAN, .group = address_of(group) };

	set_list(leaf, listeners, (uint32_t[]){ EDGE, 0 });
	ck_assert_uint_eq(REACH(leaf, .destination = group), BOTH_EDGES | ON(CORE_2));
	set_list(leaf, routers, (uint32_t[]){ 0 });
	ck_assert_uint_eq(REACH(leaf, .destination = group), ON(EDGE) | ON(CORE_2));
	routers.ftag = listeners.ftag = 1;
	set_list(leaf, routers, (uint32_t[]){ 0 });
	ck_assert_uint_eq(REACH(leaf, .destination = group), ON(EDGE));
	set_list(leaf, listeners, (uint32_t[]){ CORE_1, CORE_2, 0 });
	ck_assert_uint_eq(REACH(leaf, .destination = group), ON(EDGE) | ON(CORE_2));
	ck_assert_uint_eq(REACH(leaf, .destination = other), 0);
	ck_assert_uint_eq(REACH(leaf, .destination = _i ? "ff02::5" : "224.0.0.5"),
			  BOTH_EDGES | ON(CORE_2));
	ck_assert_uint_eq(REACH(leaf, .destination = _i ? "239.9.9.9" : "ff0e::9"),
			  BOTH_EDGES | ON(CORE_2));

	set_list(leaf, (struct group_key){ FABRIC_VLAN, 0, address_of(source), address_of(other) },
		 (uint32_t[]){ EDGE, 0 });
	routers.ftag = 0;
	set_list(leaf, routers, (uint32_t[]){ EDGE_TRUNK, 0 });
	ck_assert_uint_eq(REACH(leaf, .destination = other), ON(EDGE_TRUNK));
	ck_assert_uint_eq(REACH(leaf, .source = source, .destination = other), BOTH_EDGES);
	leaf_free(leaf);
}
END_TEST

TEST(tunnels_get_every_group)
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	set_list(leaf, (struct group_key){ 10, .group.family = IP_V4 }, (uint32_t[]){ 0 });
	leaf_receive(leaf, ACCESS, FRAME(GROUP_MAC, HOST_A, .destination = "239.1.1.1"));
	ck_assert_uint_eq(leaf->sent.count, 2);
	ck_assert_uint_eq(leaf_sent_ports(leaf) & ON(TRUNK), 0);
	leaf_free(leaf);
}
END_TEST

/* A message whose first byte is its type, which for IPv6 comes after a router alert. */
static struct test_frame message(const char *group, uint8_t protocol, uint8_t type)
{
	struct test_frame frame =
		FRAME(GROUP_MAC, HOST_A, .destination = group, .payload_size = 32);

	if (strchr(group, ':')) {
		frame.bytes[14 + 6] = IPPROTO_HOPOPTS;
		memcpy(frame.bytes + 54, (uint8_t[]){ protocol, 0, 5, 2, 0, 0, 1, 0, type }, 9);
	} else {
		frame.bytes[14 + 9] = protocol;
		frame.bytes[34] = type;
	}
	return frame;
}

TEST(membership_messages_are_trapped_and_reports_kept_from_hosts)
{
	static const struct {
		const char *group;
		uint8_t protocol, type;
		bool trapped, reaches_hosts;
	} cases[] = {
		{ "239.1.1.1", IPPROTO_IGMP, 0x11, true, true },
		{ "239.1.1.1", IPPROTO_IGMP, 0x16, true, false },
		{ "224.0.0.2", IPPROTO_IGMP, 0x17, true, false },
		{ "224.0.0.22", IPPROTO_IGMP, 0x22, true, false },
		{ "224.0.0.13", IPPROTO_PIM, 0x20, true, true },
		{ "224.0.0.13", IPPROTO_PIM, 0x23, false, true },
		{ "ff02::1", IPPROTO_ICMPV6, 130, true, true },
		{ "ff0e::1", IPPROTO_ICMPV6, 131, true, false },
		{ "ff02::16", IPPROTO_ICMPV6, 143, true, false },
		{ "ff02::1", IPPROTO_ICMPV6, 134, false, true },
	};
	struct leaf *leaf = edge_new(&default_table_profile);

	set_list(leaf, (struct group_key){ FABRIC_VLAN, .group.family = IP_V4 }, (uint32_t[]){ 0 });
	leaf->trap_outcome = TRAP_TAKEN;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		leaf_receive(leaf, EDGE, message(cases[i].group, cases[i].protocol, cases[i].type));
		ck_assert_uint_eq(leaf->traps, cases[i].trapped);
		ck_assert_int_eq(!!(leaf_sent_ports(leaf) & ON(EDGE_TRUNK)),
				 cases[i].reaches_hosts);
		ck_assert(leaf_sent_ports(leaf) & (ON(CORE_1) | ON(CORE_3)));
	}
	leaf->trap_outcome = TRAP_LOST;
	leaf_receive(leaf, EDGE, message("239.1.1.1", IPPROTO_IGMP, 0x16));
	ck_assert(leaf_sent_ports(leaf) & ON(EDGE_TRUNK));
	ck_assert_int_eq(leaf_dropped(leaf), DROP_TRAP_LOST);
	leaf_free(leaf);
}
END_TEST

TEST(an_injected_frame_reaches_just_its_audience)
{
	struct leaf *leaf = edge_new(&default_table_profile);
	struct test_frame query = message("224.0.0.1", IPPROTO_IGMP, 0x11);
	struct frame frame = { .bytes = query.bytes, .size = query.size };
	struct audience audience = { 0 };

	port_set_add(&audience.edge_ports, EDGE_TRUNK);
	port_set_add(&audience.edge_ports, ACCESS);
	software_inject(leaf->path, FABRIC_VLAN, &audience, &frame);
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(EDGE_TRUNK));
	ck_assert_uint_eq(field(leaf_sent(leaf, EDGE_TRUNK), 12, 4), 0x81000000 | FABRIC_VLAN);

	leaf->sent.count = 0;
	edge_topology(leaf)->trees[1] = 0;
	audience = whole_audience();
	software_inject(leaf->path, FABRIC_VLAN, &audience, &frame);
	ck_assert_uint_eq(leaf_sent_ports(leaf), BOTH_EDGES | ON(CORE_1) | ON(CORE_2));
	ck_assert_uint_eq(field(leaf_sent(leaf, CORE_1), 6, 6), AT(12, 0, 0));
	ck_assert(!leaf->traps && !leaf->learnt_port);
	leaf_free(leaf);
}
END_TEST
