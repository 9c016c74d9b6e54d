/*
 * Contracts, from the configuration to what becomes of a frame.
 */
#include <netinet/in.h>

#include "lib/log.h"
#include "tests/unit/fwdd/zoned.h"

#define SHOP                                                             \
	"tenant shop\n vrf blue enforced\n"                              \
	" filter http\n  entry tcp destination-port 80\n"                \
	" contract web\n  subject browse\n   filter http\n"              \
	" epg clients\n  class-id 100\n  match vlan 10\n  consume web\n" \
	" epg servers\n  class-id 200\n  match vlan 20\n  provide web\n"
#define BROWSE			    "tenant shop\n contract web\n  subject browse\n"
#define GROUPED(flags, class)	    (0x88000000 | (flags) << 16 | (class))
#define BLUE_ROUTER		    0x02000a000105
#define SYN			    0x02
#define TCP(...)		    FRAME(__VA_ARGS__, .protocol = IPPROTO_TCP)
#define assert_sent(fate, expected) ck_assert_uint_eq((fate).ports, expected)
#define assert_denied(rig, port, frame)                               \
	do {                                                          \
		struct fate result = zoned_receive(rig, port, frame); \
		ck_assert(result.denied && !result.ports);            \
	} while (0)

static struct test_frame from_a(const char *to, uint16_t port)
{
	return with_flags(TCP(GATEWAY, MAC(A), .source = "10.10.0.10", .destination = to,
			      .source_port = 4000, .destination_port = port),
			  SYN);
}

static struct test_frame from_c(uint8_t flags)
{
	return with_flags(TCP(GATEWAY, MAC(C), .tag = 20, .source = "10.20.0.20",
			      .destination = "10.10.0.10", .source_port = 80,
			      .destination_port = 4000),
			  flags);
}

static struct test_frame routed_to_c(const char *vtep, uint32_t tag, const char *source)
{
	return zoned_tunnel(vtep, 50001, tag,
			    TCP(BLUE_ROUTER, MAC(2), .source = source, .destination = "10.20.0.20",
				.destination_port = 80));
}

static const char *counted(struct rig *rig)
{
	return rig_show(rig, "show contract web");
}

TEST(the_consumer_opens_and_the_provider_only_answers)
{
	struct rig *rig = zoned_new(SHOP);

	assert_sent(zoned_receive(rig, ACCESS, from_a("10.20.0.20", 80)), ON(TRUNK));
	assert_denied(rig, ACCESS, from_a("10.20.0.20", 81));
	assert_denied(rig, ACCESS, from_a("10.30.0.30", 80));
	assert_denied(rig, TRUNK, from_c(SYN));
	assert_sent(zoned_receive(rig, TRUNK, from_c(0x12)), ON(ACCESS));
	assert_sent(zoned_receive(rig, TRUNK, from_c(0x04)), ON(ACCESS));
	assert_sent(zoned_receive(rig, ACCESS, FRAME(MAC(B), MAC(A), .type = 0x88b5)), ON(TRUNK));
	assert_holds(counted(rig), "Rules: 2, packets: 3");
	rig_configure(rig, "tenant shop\n vrf blue unenforced\n");
	assert_sent(zoned_receive(rig, TRUNK, from_c(SYN)), ON(ACCESS));
	rig_free(rig);
}
END_TEST

static void announce_route(struct rig *rig, uint32_t class)
{
	struct ip_prefix network = prefix("10.51.0.0/16");
	struct ip_address vtep = ip(TAGGING_VTEP);
	struct mac_address router = mac_of(MAC(2));
	Weft__Prefix field = prefix_to_field(&network);
	Weft__Route__Key key = WEFT__ROUTE__KEY__INIT;
	Weft__Route__NextHop hop = WEFT__ROUTE__NEXT_HOP__INIT, *hops = &hop;
	Weft__Route route = WEFT__ROUTE__INIT;

	key.vrf = "blue";
	key.prefix = &field;
	hop.address = ip_to_field(&vtep);
	hop.vni = 50001;
	hop.router_mac = mac_to_field(&router);
	route.key = &key;
	route.next_hops = &hops;
	route.n_next_hops = 1;
	route.class_id = class;
	rig_declare(rig, BGPD, &route.base, true);
}

static uint32_t tag_sent(struct rig *rig, struct test_frame frame)
{
	struct fate fate = zoned_receive(rig, ACCESS, frame);

	assert_sent(fate, ON(UPLINK));
	return field(&fate.last, VXLAN_AT, 4);
}

TEST(the_first_leaf_judges_what_it_can_and_tags_only_for_those_that_read_tags)
{
	struct rig *rig = zoned_new(SHOP);

	announce_route(rig, 0);
	ck_assert_uint_eq(tag_sent(rig, from_a("10.51.0.1", 81)), GROUPED(0, 100));
	announce_route(rig, 200);
	ck_assert_uint_eq(tag_sent(rig, from_a("10.51.0.1", 80)), GROUPED(GROUP_APPLIED, 100));
	assert_denied(rig, ACCESS, from_a("10.51.0.1", 81));
	ck_assert_uint_eq(tag_sent(rig, FRAME(MAC(PLAIN), MAC(A), .destination = "10.10.0.13")),
			  0x08000000);
	assert_denied(rig, ACCESS, FRAME(MAC(PLAIN), MAC(A), .destination = "10.20.0.13"));
	rig_configure(rig, "interface nve1\n no group-policy peer " TAGGING_VTEP "\n");
	ck_assert_uint_eq(tag_sent(rig, from_a("10.51.0.1", 80)), 0x08000000);
	assert_denied(rig, ACCESS, from_a("10.50.0.1", 80));
	rig_free(rig);
}
END_TEST

TEST(the_last_leaf_judges_even_what_is_applied_but_does_not_count_it_again)
{
	struct rig *rig = zoned_new(SHOP);

	assert_sent(
		zoned_receive(rig, UPLINK,
			      routed_to_c(TAGGING_VTEP, GROUPED(GROUP_APPLIED, 100), "10.50.0.1")),
		ON(TRUNK));
	assert_holds(counted(rig), "packets: 0");
	assert_sent(
		zoned_receive(rig, UPLINK, routed_to_c(TAGGING_VTEP, GROUPED(0, 100), "10.50.0.1")),
		ON(TRUNK));
	assert_holds(counted(rig), "packets: 1");
	assert_denied(rig, UPLINK, routed_to_c(TAGGING_VTEP, GROUPED(0, 101), "10.10.0.12"));
	assert_denied(rig, UPLINK,
		      routed_to_c(TAGGING_VTEP, GROUPED(GROUP_APPLIED, 101), "10.10.0.12"));
	rig_free(rig);
}
END_TEST

TEST(a_packet_without_a_tag_takes_its_sources_class_or_is_denied)
{
	struct rig *rig = zoned_new(SHOP);

	assert_sent(zoned_receive(rig, UPLINK, routed_to_c(PLAIN_VTEP, 0, "10.10.0.13")),
		    ON(TRUNK));
	assert_denied(rig, UPLINK, routed_to_c(PLAIN_VTEP, 0, "10.50.0.1"));
	assert_sent(zoned_receive(rig, UPLINK,
				  zoned_tunnel(PLAIN_VTEP, 10010, 0,
					       FRAME(MAC(A), MAC(PLAIN), .source = "10.10.0.13",
						     .destination = "10.10.0.10"))),
		    ON(ACCESS));
	/* Routed into the VLAN by its leaf, so not one of the VLAN's own. */
	assert_denied(rig, UPLINK,
		      zoned_tunnel(PLAIN_VTEP, 10010, 0,
				   FRAME(MAC(A), MAC(PLAIN), .source = "10.20.0.13",
					 .destination = "10.10.0.10")));
	rig_free(rig);
}
END_TEST

static struct test_frame from_outside(const char *source)
{
	return TCP(0x060000000002, MAC(ROUTER), .tag = 7, .source = source,
		   .destination = "10.20.0.20", .destination_port = 80);
}

TEST(a_subnet_beats_a_port_and_a_port_its_vlan_but_no_address_can_be_borrowed)
{
	struct rig *rig = zoned_new(
		SHOP " epg held\n  class-id 300\n  match interface e1/3\n"
		     " epg admins\n  class-id 400\n  match subnet 10.10.0.8/31\n  consume web\n");
	struct shape admin = { GATEWAY,
			       MAC(A),
			       .source = "10.10.0.9",
			       .destination = "10.20.0.20",
			       .protocol = IPPROTO_TCP,
			       .destination_port = 80 };

	assert_denied(rig, ACCESS, from_a("10.20.0.20", 80));
	assert_sent(zoned_receive(rig, ACCESS, build_frame(admin)), ON(TRUNK));
	assert_holds(objects_text(rig, UINT64_C(1) << WEFT__OBJECT__KIND_LOCAL_MAC), "300");
	assert_denied(rig, BORDER, from_outside("10.10.0.9"));
	admin.tag = 30;
	assert_denied(rig, TRUNK, build_frame(admin));
	rig_configure(rig, "tenant shop\n no epg held\n");
	assert_lacks(objects_text(rig, UINT64_C(1) << WEFT__OBJECT__KIND_LOCAL_MAC), "300");
	rig_free(rig);
}
END_TEST

TEST(an_outside_epg_goes_by_the_longest_prefix_and_holds_no_inside_address)
{
	struct rig *rig = zoned_new(
		SHOP
		" epg world\n  class-id 300\n  match outside 0.0.0.0/0\n  consume web\n  provide web\n"
		" epg rivals\n  class-id 400\n  match outside 198.51.100.0/24\n");

	assert_sent(zoned_receive(rig, BORDER, from_outside("203.0.113.1")), ON(TRUNK));
	assert_denied(rig, BORDER, from_outside("198.51.100.1"));
	assert_denied(rig, BORDER, from_outside("10.10.0.9"));
	assert_sent(zoned_receive(rig, ACCESS, from_a("203.0.113.1", 80)), ON(BORDER));
	assert_denied(rig, ACCESS, from_a("198.51.100.1", 80));
	assert_denied(rig, ACCESS, from_a("10.30.0.30", 80));
	rig_free(rig);
}
END_TEST

TEST(a_leaked_route_needs_a_contract_in_both_vrfs)
{
	struct rig *rig =
		zoned_new(SHOP "tenant bank\n vrf red enforced\n filter all\n  entry ip\n"
			       " contract web\n  subject s\n   filter all\n"
			       " epg tellers\n  class-id 100\n  match vlan 40\n  provide web\n");

	rig_route_in(rig, "blue", "10.40.0.0/24", "Vlan40=");
	assert_denied(rig, ACCESS, from_a("10.40.0.40", 80));
	rig_configure(
		rig,
		"tenant shop\n epg bank\n  class-id 300\n  match outside 10.40.0.0/24\n  provide web\n");
	assert_denied(rig, ACCESS, from_a("10.40.0.40", 80));
	rig_configure(
		rig,
		"tenant bank\n epg shop\n  class-id 300\n  match outside 10.10.0.0/24\n  consume web\n");
	assert_sent(zoned_receive(rig, ACCESS, from_a("10.40.0.40", 80)), ON(TRUNK));
	assert_denied(rig, ACCESS, from_a("10.40.0.40", 81));
	rig_free(rig);
}
END_TEST

static struct test_frame behind_header(uint8_t type, const uint8_t header[8], uint16_t port)
{
	struct test_frame frame = TCP(MAC(B), MAC(A), .source = "2001:db8:10::a",
				      .destination = "2001:db8:10::b", .destination_port = port);

	memmove(frame.bytes + 62, frame.bytes + 54, frame.size - 54);
	memcpy(frame.bytes + 54, header, 8);
	frame.bytes[19] += 8;
	frame.bytes[20] = type;
	frame.size += 8;
	return frame;
}

TEST(nothing_hides_a_port_from_a_rule_that_denies_it)
{
	struct rig *rig = zoned_new(
		SHOP " filter all\n  entry any\n contract most\n  subject all\n   filter all\n"
		     "  subject but\n   filter http\n   action deny\n"
		     " epg a\n  class-id 300\n  match interface e1/3\n  consume most\n"
		     " epg clients\n  provide most\n");
	static const uint8_t first[8] = { IPPROTO_TCP }, endless[8] = { IPPROTO_TCP, 200 };
	struct test_frame cut =
		TCP(MAC(B), MAC(A), .destination_port = 81, .fragment = IPV4_MORE_FRAGMENTS);

	assert_sent(zoned_receive(rig, ACCESS, behind_header(IPPROTO_DSTOPTS, first, 81)),
		    ON(TRUNK));
	assert_denied(rig, ACCESS, behind_header(IPPROTO_DSTOPTS, first, 80));
	assert_denied(rig, ACCESS, behind_header(IPPROTO_FRAGMENT, first, 80));
	assert_denied(rig, ACCESS, behind_header(IPPROTO_DSTOPTS, endless, 81));
	assert_denied(rig, ACCESS, FRAME(MAC(B), MAC(A), .type = ETHER_SERVICE_VLAN));
	assert_denied(rig, ACCESS, TCP(MAC(B), MAC(A), .fragment = 1));
	assert_sent(zoned_receive(rig, ACCESS, cut), ON(TRUNK));
	cut.bytes[17] = 28;
	assert_denied(rig, ACCESS, cut);
	rig_free(rig);
}
END_TEST

TEST(a_flood_is_judged_for_each_port_and_isolation_stops_even_arp)
{
	struct rig *rig = zoned_new(SHOP " epg a\n  class-id 300\n  match interface e1/3\n");
	struct test_frame arp = FRAME(BROADCAST, MAC(A), .type = ETHER_ARP);

	assert_sent(zoned_receive(rig, ACCESS, arp), ON(TRUNK) | ON(UPLINK));
	assert_sent(zoned_receive(rig, ACCESS, FRAME(BROADCAST, MAC(A), .type = 0x88b5)),
		    ON(UPLINK));
	rig_configure(rig, "tenant shop\n no epg a\n epg clients\n  isolation\n");
	assert_sent(zoned_receive(rig, ACCESS, arp), ON(UPLINK));
	assert_denied(rig, UPLINK,
		      zoned_tunnel(TAGGING_VTEP, 10010, GROUPED(0, 100),
				   FRAME(BROADCAST, MAC(FAR), .type = ETHER_ARP)));
	rig_configure(rig, "tenant shop\n epg clients\n  provide web\n");
	assert_sent(zoned_receive(rig, ACCESS, arp), ON(TRUNK) | ON(UPLINK));
	rig_free(rig);
}
END_TEST

static struct test_frame report(uint8_t group)
{
	struct test_frame frame = FRAME(0x01005e000016, MAC(B), .tag = 10,
					.destination = "224.0.0.22", .protocol = IPPROTO_IGMP);

	memcpy(frame.bytes + 38,
	       (uint8_t[]){ 0x22, 0, 0, 0, 0, 0, 0, 1, 4, 0, 0, 0, 239, 1, group, 1 }, 16);
	return frame;
}

TEST(sending_to_a_group_and_joining_it_each_need_a_contract)
{
	struct rig *rig = zoned_new(
		SHOP
		" filter data\n  entry udp\n filter joins\n  entry igmp\n"
		" contract send\n  subject s\n   filter data\n contract join\n  subject s\n   filter joins\n"
		" epg video\n  class-id 400\n  match multicast-group 239.1.1.0/24\n  provide send\n  provide join\n"
		" epg a\n  class-id 300\n  match interface e1/3\n");
	struct test_frame stream = FRAME(0x01005e010101, MAC(A), .destination = "239.1.1.1");

	assert_denied(rig, ACCESS, stream);
	assert_denied(rig, TRUNK, report(1));
	assert_sent(zoned_receive(rig, TRUNK, report(2)), ON(ACCESS) | ON(UPLINK));
	rig_configure(rig, "tenant shop\n epg a\n  consume send\n");
	assert_sent(zoned_receive(rig, ACCESS, stream), ON(UPLINK));
	rig_configure(rig, "tenant shop\n epg clients\n  consume join\n");
	assert_sent(zoned_receive(rig, TRUNK, report(1)), ON(ACCESS) | ON(UPLINK));
	assert_sent(zoned_receive(rig, ACCESS, stream), ON(TRUNK) | ON(UPLINK));
	assert_holds(rig_show(rig, "show contract send"), "Rules: 1, packets: 2");
	rig_free(rig);
}
END_TEST

TEST(a_subject_marks_and_copies)
{
	struct rig *rig = zoned_new(SHOP BROWSE "   set dscp 46\n   set cos 5\n");
	struct test_frame frame =
		TCP(GATEWAY, MAC(A), .source = "10.10.0.10", .destination = "10.20.0.20",
		    .destination_port = 80, .traffic_class = 0x21);
	struct fate fate = zoned_receive(rig, ACCESS, frame);

	ck_assert_uint_eq(field(&fate.last, 14, 2), 5 << 13 | 20);
	ck_assert_uint_eq(field(&fate.last, 19, 1), 46 << 2 | 1);
	ck_assert(checksums_hold(&fate.last, 18));
	rig_configure(rig, BROWSE "   action deny\n   copy-to interface e1/2\n");
	fate = zoned_receive(rig, ACCESS, frame);
	ck_assert(fate.denied && fate.ports == ON(BORDER) && frames_equal(&fate.last, &frame));
	rig_free(rig);
}
END_TEST

TEST(a_redirect_goes_through_the_service_and_never_around_it)
{
	struct rig *rig = zoned_new(SHOP BROWSE "   action redirect vlan 30 mac 0200.0000.001e\n");
	struct shape back = { GATEWAY,
			      MAC(SERVICE),
			      .tag = 30,
			      .source = "10.10.0.10",
			      .destination = "10.20.0.20",
			      .protocol = IPPROTO_TCP,
			      .destination_port = 80 };

	assert_denied(rig, ACCESS, from_a("10.20.0.20", 80));
	rig_configure(rig, "tenant shop\n epg firewall\n  class-id 300\n  match vlan 30\n");

	struct fate fates[] = { zoned_receive(rig, ACCESS, from_a("10.20.0.20", 80)),
				zoned_receive(rig, TRUNK, from_c(0x10)),
				zoned_receive(rig, UPLINK,
					      routed_to_c(TAGGING_VTEP, GROUPED(GROUP_APPLIED, 100),
							  "10.50.0.1")),
				zoned_receive(rig, TRUNK, build_frame(back)) };

	for (size_t i = 0; i < ARRAY_SIZE(fates); i++)
		ck_assert_uint_eq(field(&fates[i].last, 0, 6), i < 3 ? MAC(SERVICE) : MAC(C));
	assert_denied(rig, ACCESS, from_a("10.30.0.30", 80));
	back.destination_port = 81;
	assert_denied(rig, TRUNK, build_frame(back));
	rig_free(rig);
}
END_TEST

static void keep_line(void *log, const char *line, size_t size)
{
	if (strstr(line, " contract-"))
		text_append_bytes(log, line, size);
}

TEST(a_taboo_beats_a_contract_and_its_log_keeps_to_a_rate)
{
	struct rig *rig = zoned_new(
		SHOP "  protected-by never\n taboo-contract never\n  filter http\n  log\n");
	struct text log = { 0 };
	size_t lines = 0;

	log_open("fwdd", LEVEL_INFO);
	log_divert(keep_line, &log);
	for (int i = 0; i <= 100; i++) {
		clock_advance(rig->clock, i == 100 ? SECONDS(1) : 0);
		assert_denied(rig, ACCESS, from_a("10.20.0.20", 80));
	}
	log_divert(NULL, NULL);
	log_set_level(LEVEL_SILENT);
	for (const char *at = text_string(&log); (at = strstr(at, "contract-deny")); at++)
		lines++;
	ck_assert_uint_eq(lines, 21);
	assert_holds(
		text_string(&log),
		"shop/never: protocol 6 from 10.10.0.10 port 4000 class 100 to 10.20.0.20 port 80 class 200; 80 earlier");
	assert_holds(rig_show(rig, "show contract never"), "packets: 101");
	text_free(&log);
	rig_free(rig);
}
END_TEST

TEST(a_rule_keeps_its_counter_and_the_shows_know_aliases)
{
	struct rig *rig = zoned_new(SHOP);

	zoned_receive(rig, ACCESS, from_a("10.20.0.20", 80));
	rig_configure(
		rig,
		"tenant shop\n filter http\n  entry udp\n contract web\n  alias front\n epg servers\n  alias farm\n");
	clock_advance(rig->clock, SECONDS(1));
	assert_holds(
		rig_show(rig, "show contract front"),
		"Rules: 4, packets: 1\n  Providers: shop/servers\n  Consumers: shop/clients\n");
	assert_holds(rig_show(rig, "show epg farm"),
		     "Class: 200, VRF: blue, state: enforced\n  Matches: vlan 20\n");
	assert_holds(rig_show(rig, "show zoning-rule src-epg 100"), " 1  tcp destination-port 80 ");
	assert_holds(rig_show(rig, "show zoning-rule dst-epg 100"),
		     " 0  tcp source-port 80 established ");
	rig_show(rig, "clear zoning-rule statistics");
	assert_holds(counted(rig), "packets: 0");
	rig_free(rig);
}
END_TEST

TEST(a_policy_that_is_unfinished_shut_down_or_too_large_passes_nothing)
{
	struct rig *rig = zoned_new(SHOP " shutdown\n");
	struct test_frame to_b = FRAME(MAC(B), MAC(A), .type = 0x88b5);
	struct text ports = { 0 };

	assert_denied(rig, ACCESS, to_b);
	rig_configure(rig, "tenant shop\n no shutdown\n no vrf blue\n");
	assert_denied(rig, ACCESS, to_b);
	for (int port = 2; port < 1000; port += 2)
		text_printf(&ports, ",%d", port);
	rig_configure(
		rig,
		arena_printf(
			&rig->arena,
			"tenant shop\n vrf blue enforced\n filter http\n  entry udp source-port 0%s destination-port 0%s\n",
			ports.bytes, ports.bytes));
	assert_denied(rig, ACCESS, from_a("10.20.0.20", 80));
	assert_holds(objects_text(rig, UINT64_C(1) << WEFT__OBJECT__KIND_FAULT), "too-many-rules");
	rig_replace(rig, zoned_config(rig, SHOP));
	assert_lacks(objects_text(rig, UINT64_C(1) << WEFT__OBJECT__KIND_FAULT), "too-many-rules");
	text_free(&ports);
	rig_free(rig);
}
END_TEST

static struct {
	int writes;
	bool must_flow;
} watch;

static void probe(struct table_mirror *mirror, UNUSED enum table_id table, UNUSED const void *key)
{
	struct rig *rig = CONTAINER_OF(mirror, struct rig, mirror);

	if (!tables_find(rig->tables, TABLE_PORT, &(uint32_t){ TRUNK }))
		return;
	watch.writes++;
	ck_assert(!zoned_receive(rig, ACCESS, from_a("10.20.0.20", 81)).ports);
	ck_assert(!(zoned_receive(rig, TRUNK, from_c(SYN)).ports & ~ON(UPLINK)));
	ck_assert(!(zoned_receive(rig, ACCESS, FRAME(BROADCAST, MAC(A), .type = 0x88b5)).ports &
		    ON(TRUNK)));
	if (watch.must_flow)
		assert_sent(zoned_receive(rig, ACCESS, from_a("10.20.0.20", 80)), ON(TRUNK));
}

static bool probe_after(struct table_mirror *mirror, enum table_id table, const void *key,
			UNUSED const void *entry)
{
	probe(mirror, table, key);
	return true;
}

#define WEB(consumer, provider)                                                         \
	"tenant shop\n vrf blue enforced\n filter f\n  entry tcp destination-port 80\n" \
	" contract web\n  subject s\n   filter f\n"                                     \
	" epg a\n  class-id " #consumer "\n  match interface e1/3\n  consume web\n"     \
	" epg c\n  class-id " #provider "\n  match vlan 20\n  provide web\n"            \
	" epg rest\n  class-id 300\n  match vlan 10\n"

/* A mixture of any two of these would let through what each forbids. */
TEST(no_write_of_a_change_or_a_restart_skips_the_policy_or_breaks_it)
{
	static const char *const policies[] = {
		WEB(200, 100),
		WEB(100,
		    200) " filter f\n  entry tcp destination-port 81\n taboo-contract t\n  filter g\n"
			 " filter g\n  entry tcp destination-port 81\n epg c\n  protected-by t\n",
		WEB(400, 100),
	};
	struct rig *rig = zoned_new(WEB(100, 200));

	rig->mirror = (struct table_mirror){ .write = probe_after, .erase = probe };
	watch.must_flow = true;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(policies); i++) {
		rig_replace(rig, zoned_config(rig, policies[i % ARRAY_SIZE(policies)]));
		clock_advance(rig->clock, i % 2 ? SECONDS(1) : 0);
	}
	watch.must_flow = false;
	rig_configure(rig, "interface e1/3\n switchport access vlan 30\ntenant shop\n no epg a\n");
	rig_replace(rig, zoned_config(rig, policies[0]));
	rig_crash(rig);
	clock_advance(rig->clock, SECONDS(4));
	zoned_populate(rig);
	assert_sent(zoned_receive(rig, ACCESS, from_a("10.20.0.20", 80)), ON(TRUNK));
	ck_assert_int_gt(watch.writes, 200);
	rig_free(rig);
}
END_TEST
