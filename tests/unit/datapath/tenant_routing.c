/*
 * Routing in a VRF, on the software path. differential.c holds eBPF to the same.
 */
#include <netinet/icmp6.h>
#include <netinet/in.h>
#include <netinet/ip_icmp.h>

#include "tests/unit/datapath/tenant.h"

#define INNER	    50 /* Where the tenant's frame starts in VXLAN. */
#define ROUTED(...) from_host_a((struct shape){ __VA_ARGS__ })

static const char *const host_b[] = { "10.10.0.11", "2001:db8:10::11" };
static const char *const far_away[] = { "10.50.0.1", "2001:db8:50::1" };
static const char *const outside[] = { "10.60.0.1", "2001:db8:60::1" };

static struct leaf *start(void)
{
	return tenant_new(&default_table_profile);
}

static const struct test_frame *only_frame(const struct leaf *leaf)
{
	ck_assert_uint_eq(leaf->sent.count, 1);
	return &leaf->sent.items[0].frame;
}

/* Of the IP header at that offset. */
static uint8_t ttl_at(const struct test_frame *frame, size_t ip)
{
	ck_assert(checksums_hold(frame, ip));
	return frame->bytes[ip + (frame->bytes[ip] >> 4 == 4 ? 8 : 7)];
}

static const char *asked_for(const struct leaf *leaf)
{
	static struct address_text text;

	text = ip_format(&leaf->upcall.address);
	return text.text;
}

TEST_LOOP(a_packet_is_routed_to_a_local_host, 2)
{
	struct leaf *leaf = start();

	leaf_receive(leaf, ACCESS, ROUTED(.destination = host_b[_i], .ttl = 9));
	ck_assert_uint_eq(field(leaf_sent(leaf, TRUNK), 0, 6), HOST_B);
	ck_assert_uint_eq(field(only_frame(leaf), 6, 6), ANYCAST_MAC);
	ck_assert_uint_eq(field(only_frame(leaf), 14, 2), 10);
	ck_assert_uint_eq(ttl_at(only_frame(leaf), 18), 8);
	ck_assert_uint_eq(leaf->upcalls, 0);
	leaf_free(leaf);
}

TEST_LOOP(flows_spread_over_vteps_and_spines_independently, 2)
{
	struct leaf *leaf = start();
	uint32_t ways = 0;

	for (uint16_t flow = 1; flow <= 64; flow++) {
		leaf_receive(leaf, ACCESS,
			     ROUTED(.destination = far_away[_i], .ttl = 9, .source_port = flow));

		const struct test_frame *frame = only_frame(leaf);
		bool second = frame->bytes[33] == 3;

		ck_assert_uint_eq(field(frame, 46, 3), L3_VNI);
		ck_assert_uint_eq(field(frame, INNER, 6), second ? ROUTER_2 : ROUTER_1);
		ck_assert_uint_eq(field(frame, INNER + 6, 6), OUR_ROUTER);
		ck_assert_uint_eq(ttl_at(frame, INNER + 14), 8);
		ways |= 1 << (2 * second + (leaf->sent.items[0].port == UPLINK_2));
	}
	ck_assert_uint_eq(ways, 0xf);
	leaf_free(leaf);
}

TEST(an_l3_vni_routes_only_for_the_router_mac_and_known_vteps)
{
	struct leaf *leaf = start();
	struct test_frame inner = ROUTED(.to = OUR_ROUTER, .destination = host_b[0]);

	leaf_receive(leaf, UPLINK_1, from_vtep(VTEP_2, L3_VNI, inner));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(TRUNK));
	leaf_receive(leaf, UPLINK_1, from_vtep("10.0.1.9", L3_VNI, inner));
	assert_dropped(leaf, DROP_UNKNOWN_VTEP);
	leaf_receive(leaf, UPLINK_1,
		     from_vtep(VTEP_2, L3_VNI, ROUTED(.to = HOST_B, .destination = host_b[0])));
	assert_dropped(leaf, DROP_FOREIGN_MAC);
	leaf_free(leaf);
}

TEST(overlapping_tenants_stay_apart_but_for_what_leaks)
{
	struct leaf *leaf = start();
	struct shape shape = { ANYCAST_MAC, HOST_UNKNOWN, .source = "10.10.0.11" };

	shape.destination = "10.10.0.10";
	leaf_receive(leaf, OTHER_ACCESS, build_frame(shape));
	ck_assert_uint_eq(leaf->sent.count, 0);
	ck_assert(leaf->upcall.reason == UPCALL_GLEAN && leaf->upcall.domain == 20);
	shape.destination = "10.30.0.10";
	leaf_receive(leaf, OTHER_ACCESS, build_frame(shape));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(EDGE));
	shape.destination = "10.30.0.1";
	leaf_receive(leaf, OTHER_ACCESS, build_frame(shape));
	ck_assert(leaf->upcall.reason == UPCALL_LOCAL && leaf->upcall.vrf == RED);
	shape.destination = far_away[0];
	leaf_receive(leaf, OTHER_ACCESS, build_frame(shape));
	ck_assert_int_eq(leaf_dropped(leaf), DROP_NO_ROUTE);
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(OTHER_ACCESS));
	leaf_free(leaf);
}

TEST(a_route_follows_its_gateway_from_another_vtep_to_a_port)
{
	struct leaf *leaf = start();

	leaf_receive(leaf, ACCESS, ROUTED(.destination = "10.70.0.1"));
	ck_assert_uint_eq(field(only_frame(leaf), INNER, 6), ROUTER_1);
	attach(leaf, RED, "10.10.0.13", 10, HOST_B);
	leaf_receive(leaf, ACCESS, ROUTED(.destination = "10.70.0.1"));
	ck_assert_uint_eq(field(leaf_sent(leaf, TRUNK), 0, 6), HOST_B);
	leaf_free(leaf);
}

TEST_LOOP(a_subinterface_routes_both_ways_and_bridges_nothing, 2)
{
	struct leaf *leaf = start();
	struct shape back = { PORT_MAC(UPLINK_2), BORDER, OUTSIDE_TAG, .source = outside[_i],
			      .destination = host_b[_i] };

	leaf_receive(leaf, ACCESS, ROUTED(.destination = outside[_i]));
	ck_assert_uint_eq(field(leaf_sent(leaf, UPLINK_2), 0, 6), BORDER);
	ck_assert_uint_eq(field(only_frame(leaf), 14, 2), OUTSIDE_TAG);
	leaf_receive(leaf, UPLINK_2, build_frame(back));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(TRUNK));
	ck_assert_uint_eq(leaf->learnt_port, 0);
	back.to = HOST_B;
	leaf_receive(leaf, UPLINK_2, build_frame(back));
	assert_dropped(leaf, DROP_FOREIGN_MAC);
	leaf_free(leaf);
}

TEST(an_svi_routes_into_and_out_of_fabricpath)
{
	struct leaf *leaf = start();
	struct test_frame inner = FRAME(ANYCAST_MAC, HOST_UNKNOWN, FABRIC_VLAN,
					.source = "10.30.0.20", .destination = host_b[0]);

	leaf_receive(leaf, ACCESS, ROUTED(.destination = "10.30.0.12", .ttl = 9));
	ck_assert_uint_eq(field(only_frame(leaf), 0, 6), FAR_END);
	ck_assert_uint_eq(field(only_frame(leaf), 6, 6), AT(12, 0, 0));
	ck_assert_uint_eq(ttl_at(only_frame(leaf), 34), 8);
	leaf_receive(leaf, CORE_1,
		     encapsulate((struct outer){ AT(12, 0, 0), FAR_END, 1, 32 }, inner));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(TRUNK));
	ck_assert(leaf->learnt.domain == FABRIC_VLAN && is_fabric(leaf->learnt_port));
	leaf_free(leaf);
}

TEST(a_packet_for_a_silent_host_waits_until_that_is_attached)
{
	struct leaf *leaf = start();

	leaf_receive(leaf, ACCESS, ROUTED(.destination = "10.10.0.99"));
	ck_assert(leaf->upcalls == ON(UPCALL_GLEAN) && leaf->upcall.domain == 10);
	ck_assert_str_eq(asked_for(leaf), "10.10.0.99");
	attach(leaf, RED, "10.10.0.99", 10, HOST_B);
	clock_advance(leaf->clock, MILLISECONDS(2));
	ck_assert_uint_eq(leaf_sent_ports(leaf), ON(TRUNK));

	leaf_receive(leaf, ACCESS, ROUTED(.destination = "10.10.0.98"));
	clock_advance(leaf->clock, SECONDS(4));
	ck_assert_uint_eq(field(leaf_sent(leaf, ACCESS), 34, 2),
			  ICMP_DEST_UNREACH << 8 | ICMP_HOST_UNREACH);
	leaf_free(leaf);
}

TEST(only_an_unknown_source_of_the_links_own_subnet_is_news)
{
	static const struct {
		const char *source;
		bool is_news;
	} cases[] = { { "10.10.0.10", false }, { "10.10.0.99", true }, { "10.10.0.11", true },
		      { "10.10.0.13", true },  { GATEWAY, false },     { "10.60.0.1", false } };
	struct leaf *leaf = start();

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		leaf_receive(leaf, ACCESS,
			     ROUTED(.source = cases[i].source, .destination = far_away[0]));
		ck_assert_uint_eq(leaf->sent.count, 1);
		ck_assert_uint_eq(leaf->upcalls, cases[i].is_news ? ON(UPCALL_NEW_SOURCE) : 0);
	}
	leaf_free(leaf);
}

TEST(arp_is_inspected_and_goes_on_unless_it_is_taken)
{
	struct leaf *leaf = start();
	struct test_frame arp = FRAME(HOST_B, HOST_A, .type = 0x0806);

	leaf_receive(leaf, ACCESS, arp);
	ck_assert(leaf->upcalls == ON(UPCALL_INSPECT) && leaf->sent.count == 1);
	leaf->takes = ON(UPCALL_INSPECT);
	leaf_receive(leaf, ACCESS, arp);
	assert_dropped(leaf, DROP_NONE);
	leaf_receive(leaf, ACCESS, ROUTED(.destination = GATEWAY, .ttl = 1));
	ck_assert_uint_eq(leaf->upcalls, ON(UPCALL_LOCAL));
	assert_dropped(leaf, DROP_UNCLAIMED);
	leaf_free(leaf);
}

TEST(errors_are_routed_back_through_the_fabric)
{
	struct leaf *leaf = start();
	struct test_frame inner = ROUTED(.to = OUR_ROUTER, .source = "10.10.0.13",
					 .destination = host_b[0], .ttl = 1);

	leaf_receive(leaf, UPLINK_1, from_vtep(VTEP_1, L3_VNI, inner));
	ck_assert_uint_eq(field(only_frame(leaf), INNER, 6), ROUTER_1);
	ck_assert_uint_eq(ttl_at(only_frame(leaf), INNER + 14), 64);
	ck_assert_uint_eq(field(only_frame(leaf), INNER + 34, 1), ICMP_TIME_EXCEEDED);
	leaf_free(leaf);
}

TEST(too_big_tells_the_room_inside_the_tunnel_or_on_the_link)
{
	struct leaf *leaf = start();

	leaf_receive(leaf, ACCESS, ROUTED(.destination = far_away[1], .payload_size = 1500));
	ck_assert_uint_eq(field(leaf_sent(leaf, ACCESS), 54, 1), ICMP6_PACKET_TOO_BIG);
	ck_assert_uint_eq(field(only_frame(leaf), 58, 4), 1500);
	leaf_receive(leaf, ACCESS,
		     ROUTED(.destination = outside[0], .payload_size = 1200, .fragment = 0x4000));
	ck_assert_uint_eq(field(leaf_sent(leaf, ACCESS), 40, 2), OUTSIDE_MTU);
	leaf_free(leaf);
}

TEST(ipv4_is_fragmented_before_it_enters_a_tunnel)
{
	struct leaf *leaf = start();
	size_t carried = 0;

	leaf_receive(leaf, ACCESS,
		     ROUTED(.destination = far_away[0], .payload_size = 2000, .ttl = 9));
	ck_assert_uint_eq(leaf->sent.count, 2);
	VECTOR_FOR_EACH(sent, &leaf->sent) {
		ck_assert_uint_le(sent->frame.size, 14 + 1550);
		ck_assert_uint_eq(field(&sent->frame, 16, 2), sent->frame.size - 14);
		ck_assert_uint_eq(field(&sent->frame, INNER + 22, 1), 8);
		ck_assert_uint_eq(field(&sent->frame, INNER + 20, 2) % 0x2000 * 8, carried);
		carried += field(&sent->frame, INNER + 16, 2) - 20;
	}
	ck_assert_uint_eq(carried, 2008);
	leaf_free(leaf);
}
