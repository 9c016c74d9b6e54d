/*
 * The same tables and frames go to the software path and, in the kernel, to the eBPF program.
 * eBPF must do exactly what software does, or hand the frame over unchanged.
 */
#include <bpf/bpf.h>
#include <errno.h>
#include <unistd.h>

#include <linux/pkt_cls.h>

#include "fwdd/ebpf/ebpf.h"
#include "fwdd/ebpf/embed.h"
#include "tests/unit/datapath/chance.h"
#include "tests/unit/datapath/coop.h"
#include "tests/unit/datapath/edge.h"
#include "tests/unit/datapath/harness.h"
#include "tests/unit/datapath/tenant.h"
#include "tests/unit/datapath/zones.h"

#define HANDOVER_IFINDEX 99
#define SEEDS		 14
#define ROUNDS		 12
#define FRAMES_PER_ROUND 500

EMBED_FILE(harness_object, "tests/unit/datapath/harness.bpf.o");

static bool may_use_ebpf(void)
{
	int map = bpf_map_create(
		BPF_MAP_TYPE_LPM_TRIE, NULL, 8, 4, 1,
		&(struct bpf_map_create_opts){ .sz = sizeof(struct bpf_map_create_opts),
					       .map_flags = BPF_F_NO_PREALLOC });

	return map >= 0 && close(map) == 0;
}

#define EBPF_TEST(name, count)                                         \
	static const TTest *name;                                      \
	__attribute__((constructor)) static void register_##name(void) \
	{                                                              \
		if (may_use_ebpf())                                    \
			test_register(__FILE__, name, count, false);   \
		else                                                   \
			test_skip(name, "loading eBPF needs root");    \
	}                                                              \
	START_TEST(name)

enum outcome { SENT, DROPPED, LEFT_TO_LINUX, HANDED_OVER, OUTCOME_COUNT };

struct result {
	enum outcome outcome;
	uint32_t ifindex;
	uint32_t clones; /* Only the last copy is seen. */
	enum drop_reason drop;
	struct test_frame frame;
};

static int replacements;

static void count_replacement(UNUSED void *context)
{
	replacements++;
}

static struct ebpf *load(const struct tables *tables)
{
	struct ebpf_options options = {
		.image = harness_object_start,
		.image_size = harness_object_end - harness_object_start,
		.handover_ifindex = HANDOVER_IFINDEX,
		.program_replaced = count_replacement,
	};
	struct ebpf *ebpf = ebpf_load(tables, &options);

	ck_assert_msg(ebpf, "the program does not load: %s", strerror(errno));
	return ebpf;
}

/* As Linux does on arrival. Returns the tag's four bytes, or 0. */
static uint32_t take_tag(struct test_frame *frame)
{
	uint32_t tag = field(frame, 12, 4);

	if (frame->size < 18 || (tag >> 16 != 0x8100 && tag >> 16 != 0x88a8))
		return 0;
	frame->size -= 4;
	memmove(frame->bytes + 12, frame->bytes + 16, frame->size - 12);
	return tag;
}

static void restore_tag(struct test_frame *frame, uint32_t tag)
{
	memmove(frame->bytes + 16, frame->bytes + 12, frame->size - 12);
	memcpy(frame->bytes + 12, &(uint32_t){ network32(tag) }, 4);
	frame->size += 4;
}

/* False if the kernel will not make a test packet of so short a frame. */
static bool run_ebpf(const struct ebpf *ebpf, uint32_t port, struct test_frame frame,
		     struct result *result)
{
	struct __sk_buff skb = { .ingress_ifindex = IFINDEX(port),
				 .cb[HARNESS_TAG] = take_tag(&frame) };
	struct path_counters before = ebpf_counters(ebpf);
	LIBBPF_OPTS(bpf_test_run_opts, run, .data_in = frame.bytes, .data_size_in = frame.size,
		    .data_out = result->frame.bytes, .data_size_out = TEST_FRAME_LIMIT,
		    .ctx_in = &skb, .ctx_size_in = sizeof(skb), .ctx_out = &skb,
		    .ctx_size_out = sizeof(skb));

	if (bpf_prog_test_run_opts(ebpf_program(ebpf, "harness"), &run) != 0) {
		if (frame.size >= 54)
			ck_abort_msg("cannot run the program: %s", strerror(errno));
		return false;
	}

	struct path_counters after = ebpf_counters(ebpf);

	result->frame.size = run.data_size_out;
	result->ifindex = skb.cb[HARNESS_TARGET];
	result->clones = skb.cb[HARNESS_CLONES];
	result->outcome = run.retval == TC_ACT_SHOT	  ? DROPPED
			  : run.retval == TC_ACT_REDIRECT ? SENT
							  : LEFT_TO_LINUX;
	result->drop = DROP_NONE;
	for (int reason = 0; reason < DROP_REASON_COUNT; reason++)
		if (after.drops[reason] != before.drops[reason])
			result->drop = reason;
	if (result->ifindex == HANDOVER_IFINDEX && skb.cb[HARNESS_TAG] == (0x81000000 | port))
		result->outcome = HANDED_OVER;
	else if (skb.cb[HARNESS_TAG])
		restore_tag(&result->frame, skb.cb[HARNESS_TAG]);
	return true;
}

static bool agree(const struct leaf *leaf, bool for_linux, const struct test_frame *frame,
		  const struct result *result)
{
	bool quiet = !leaf->learnt_port && !leaf->punted_port && !leaf->upcalls;

	switch (result->outcome) {
	case SENT:
		return quiet && leaf->sent.count == result->clones + 1 &&
		       leaf_dropped(leaf) == DROP_NONE &&
		       IFINDEX(leaf->sent.items[result->clones].port) == result->ifindex &&
		       frames_equal(&leaf->sent.items[result->clones].frame, &result->frame);
	case DROPPED:
		return quiet && leaf->sent.count == 0 && result->drop != DROP_NONE &&
		       leaf_dropped(leaf) == result->drop;
	case LEFT_TO_LINUX:
		/* Linux has no use for a service VLAN's frames, whichever path gets them. */
		return (for_linux || field(frame, 12, 2) == 0x88a8) &&
		       frames_equal(frame, &result->frame);
	default:
		return (!for_linux || field(frame, 12, 2) == 0x88a8) &&
		       frames_equal(frame, &result->frame);
	}
}

struct scene {
	struct test_frame (*draw_frame)(struct random *random, uint32_t *port);
	void (*disturb)(struct leaf *leaf, struct random *random);
};

static void compare_round(const struct scene *scene, struct leaf *leaf, const struct ebpf *ebpf,
			  struct random *random, int *outcomes)
{
	for (int step = 0; step < FRAMES_PER_ROUND; step++) {
		uint32_t port;
		struct test_frame frame = scene->draw_frame(random, &port);
		struct result result;

		if (!run_ebpf(ebpf, port, frame, &result))
			continue;
		if (!agree(leaf, leaf_receive(leaf, port, frame), &frame, &result))
			ck_abort_msg(
				"%zu bytes of type %04x on port %u: eBPF's outcome is %d with the drop %s; software sent %zu with the drop %s",
				frame.size, (unsigned int)field(&frame, 12, 2), port,
				result.outcome, drop_reason_name(result.drop), leaf->sent.count,
				drop_reason_name(leaf_dropped(leaf)));
		outcomes[result.outcome]++;
	}
}

/* Frees the leaf. */
static void compare_paths(const struct scene *scene, struct leaf *leaf, uint64_t seed)
{
	struct random random = { seed };
	struct ebpf *ebpf = load(leaf->tables);
	int outcomes[OUTCOME_COUNT] = { 0 };

	tables_set_mirror(leaf->tables, ebpf_mirror(ebpf));
	for (int round = 0; round < ROUNDS; round++) {
		compare_round(scene, leaf, ebpf, &random, outcomes);
		for (int i = 0; i < 3; i++)
			scene->disturb(leaf, &random);
	}
	for (int outcome = 0; outcome < OUTCOME_COUNT; outcome++)
		ck_assert_msg(outcomes[outcome] > 0, "outcome %d never came up", outcome);
	leaf_free(leaf);
	ebpf_free(ebpf);
}

/* Odd seeds have too little room in two tables. */
EBPF_TEST(both_paths_agree, SEEDS)
{
	struct table_profile profile = default_table_profile;

	if (_i % 2) {
		profile.capacity[TABLE_SEGMENT + _i / 2 % 7] = 2;
		profile.capacity[TABLE_ROUTE] = 3;
	}
	compare_paths(&(struct scene){ random_frame, disturb_tables }, leaf_new(&profile), _i);
}
END_TEST

EBPF_TEST(both_paths_agree_on_fabricpath, 6)
{
	struct table_profile profile = default_table_profile;

	if (_i % 2)
		profile.capacity[TABLE_SWITCH + _i / 2] = 1;
	compare_paths(&(struct scene){ random_fabric_frame, disturb_fabric }, edge_new(&profile),
		      _i);
}
END_TEST

#define OUR_VTEP6 "2001:db8:1::1"
#define FAR_VTEP6 "2001:db8:1::2"

static struct leaf *leaf_on_ipv6(bool needs_checksum)
{
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct tunnel_destination tunnel = { VIA_SPINES, address_of(OUR_VTEP6),
					     address_of(FAR_VTEP6),
					     .needs_checksum = needs_checksum };

	set_host(leaf, OUR_VTEP6, (struct address_entry){ .flags = HOST_LOCAL });
	set_destination(leaf, TUNNEL_1,
			(struct destination_entry){ DESTINATION_TUNNEL, .tunnel = tunnel });
	tables_set(leaf->tables, TABLE_TUNNEL, &tunnel.remote,
		   &(struct tunnel_entry){ .destination = TUNNEL_1 });
	return leaf;
}

static struct test_frame from_ipv6_vtep(struct test_frame inner)
{
	struct shape outer = { PORT_MAC(UPLINK_1), SPINE_1, .source = FAR_VTEP6,
			       .destination = OUR_VTEP6 };

	return build_vxlan(outer, VNI, &inner);
}

/* None is damaged, because eBPF takes a tenant's checksum on trust. */
static struct test_frame random_ipv6_vtep_frame(struct random *random, uint32_t *port)
{
	struct test_frame frame = build_frame(random_shape(random));

	*port = one_in(random, 2) ? ACCESS : UPLINK_1;
	if (*port == UPLINK_1)
		return one_in(random, 10) ? frame : from_ipv6_vtep(frame);
	if (one_in(random, 10))
		frame.bytes[frame.size++] = random_next(random); /* Padding. */
	return frame;
}

EBPF_TEST(both_paths_agree_on_ipv6_vteps, 2)
{
	compare_paths(&(struct scene){ random_ipv6_vtep_frame, disturb_tables }, leaf_on_ipv6(_i),
		      _i);
}
END_TEST

EBPF_TEST(vxlan_over_ipv6_stays_in_the_kernel_with_a_right_checksum, 6)
{
	static const uint8_t protocols[] = { 6, 6, 17, 17, 1, 58 };
	struct shape shape = { HOST_REMOTE, HOST_A, .protocol = protocols[_i], .payload_size = 333,
			       .destination = _i % 2 ? "2001:db8:9::1" : "10.9.0.1" };
	struct leaf *leaf = leaf_on_ipv6(true);
	struct ebpf *ebpf = load(leaf->tables);
	struct result result;

	tables_set_mirror(leaf->tables, ebpf_mirror(ebpf));
	ck_assert(run_ebpf(ebpf, ACCESS, build_frame(shape), &result));
	ck_assert_int_eq(result.outcome, SENT);
	ck_assert(field(&result.frame, 12, 2) == 0x86dd && field(&result.frame, 60, 2) != 0);
	ck_assert(checksums_hold(&result.frame, 14));

	shape.to = HOST_A;
	shape.from = HOST_REMOTE;

	struct test_frame inner = build_frame(shape);

	ck_assert(run_ebpf(ebpf, UPLINK_1, from_ipv6_vtep(inner), &result));
	ck_assert(result.outcome == SENT && frames_equal(&result.frame, &inner));
	leaf_free(leaf);
	ebpf_free(ebpf);
}
END_TEST

EBPF_TEST(both_paths_agree_on_tenants, 6)
{
	static const enum table_id cramped[] = { TABLE_HOST, TABLE_ROUTE, TABLE_DESTINATION };
	struct table_profile profile = default_table_profile;

	if (_i % 2)
		profile.capacity[cramped[_i / 2]] = 6;
	compare_paths(&(struct scene){ random_tenant_frame, disturb_tenants }, tenant_new(&profile),
		      _i);
}
END_TEST

EBPF_TEST(both_paths_agree_on_coop, 4)
{
	struct table_profile profile = default_table_profile;

	if (_i % 2)
		profile.capacity[_i / 2 ? TABLE_SCOPE : TABLE_DIRECTORY] = 2;
	compare_paths(&(struct scene){ random_coop_frame, disturb_directory },
		      coop_switch_new(&profile), _i);
}
END_TEST

EBPF_TEST(both_paths_agree_on_contracts, 6)
{
	static const enum table_id cramped[] = { TABLE_POLICY, TABLE_CLASS, TABLE_COUNTER };
	struct table_profile profile = default_table_profile;

	if (_i % 2)
		profile.capacity[cramped[_i / 2]] = 6;
	compare_paths(&(struct scene){ random_zoned_frame, disturb_zones }, tenant_new(&profile),
		      _i);
}
END_TEST

static const char *const stream_sources[] = { "10.9.0.1", "2001:db8:9::1" };
static const char *const stream_groups[] = { "239.1.1.1", "ff05::101", "239.1.1.2", "224.0.0.5" };

static struct test_frame random_stream_frame(struct random *random, uint32_t *port)
{
	size_t group = random_below(random, ARRAY_SIZE(stream_groups));
	struct test_frame frame = FRAME(
		0x01005e010101, SPINE_1, .source = stream_sources[group == 1],
		.destination = stream_groups[group], .protocol = one_in(random, 9) ? 103 : 17,
		.ttl = 1 + random_below(random, 9), .payload_size = random_below(random, 400));

	if (one_in(random, 10))
		return random_frame(random, port);
	if (one_in(random, 10))
		frame.bytes[14 + random_below(random, 20)] ^= 1 << random_below(random, 8);
	*port = one_in(random, 5) ? UPLINK_2 : UPLINK_1;
	return frame;
}

static void disturb_streams(struct leaf *leaf, struct random *random)
{
	for (uint32_t i = 0; i < 2; i++) {
		struct mroute_key key = { DEFAULT_VRF, .group = address_of(stream_groups[i]) };
		struct mroute_entry route = { .flags = one_in(random, 6) ? MROUTE_REGISTERED : 0,
					      .incoming = UPLINK_1,
					      .outgoing = FIRST_GROUP_LIST + i };
		uint32_t legs[40];
		size_t count = random_below(random, one_in(random, 8) ? ARRAY_SIZE(legs) : 5);

		for (size_t n = 0; n < count; n++)
			legs[n] = n == 0 && one_in(random, 4) ? UPLINK_1
				  : one_in(random, 12)	      ? leg_of_domain(10)
							      : UPLINK_2;
		if (one_in(random, 2))
			key.source = address_of(stream_sources[i]);
		for (uint32_t port = UPLINK_1; port <= UPLINK_2; port++)
			tables_set(leaf->tables, TABLE_LEG,
				   &(struct leg_key){ port, key.group.family },
				   &(struct leg_entry){ .vrf = DEFAULT_VRF });
		tables_set_replication(leaf->tables, route.outgoing, legs, count);
		tables_set(leaf->tables, TABLE_MROUTE, &key, &route);
	}
	set_port(leaf, UPLINK_2, !one_in(random, 8), one_in(random, 4) ? 200 : 1500);
}

EBPF_TEST(both_paths_agree_on_routed_multicast, 4)
{
	struct table_profile profile = default_table_profile;

	if (_i % 2)
		profile.capacity[_i / 2 ? TABLE_MROUTE : TABLE_REPLICATION] = 2;
	compare_paths(&(struct scene){ random_stream_frame, disturb_streams }, leaf_new(&profile),
		      _i);
}
END_TEST

EBPF_TEST(routed_unicast_stays_in_the_kernel, 1)
{
	static const char *const targets[] = { "10.10.0.11",	 "10.10.0.12",	  "10.50.0.1",
					       "10.60.0.1",	 "10.70.0.1",	  "2001:db8:10::11",
					       "2001:db8:50::1", "2001:db8:60::1" };
	struct leaf *leaf = tenant_new(&default_table_profile);
	struct ebpf *ebpf = load(leaf->tables);
	struct result result;

	tables_set_mirror(leaf->tables, ebpf_mirror(ebpf));
	for (size_t i = 0; i < ARRAY_SIZE(targets); i++) {
		const char *to = targets[i];
		struct sent_frame arrivals[] = {
			{ ACCESS, from_host_a((struct shape){ .destination = to }) },
			{ UPLINK_1, from_vtep(VTEP_1, L3_VNI,
					      FRAME(OUR_ROUTER, ROUTER_1, .destination = to)) },
			{ UPLINK_2,
			  FRAME(PORT_MAC(UPLINK_2), BORDER, OUTSIDE_TAG, .destination = to) },
		};

		memset(arrivals[1].frame.bytes + 40, 0, 2); /* No outer UDP checksum. */
		for (size_t j = 0; j < ARRAY_SIZE(arrivals); j++) {
			ck_assert(run_ebpf(ebpf, arrivals[j].port, arrivals[j].frame, &result));
			ck_assert_msg(result.outcome == SENT, "%s from port %u", to,
				      arrivals[j].port);
		}
	}
	leaf_free(leaf);
	ebpf_free(ebpf);
}
END_TEST

/* Linux gives up after a million. Older verifiers prune less, and further stages are to come. */
EBPF_TEST(the_verifier_has_room_to_spare, 1)
{
	struct tables *tables = tables_new(&default_table_profile);
	struct ebpf *ebpf = load(tables);
	struct bpf_prog_info info = { 0 };

	ck_assert_int_eq(bpf_obj_get_info_by_fd(ebpf_program(ebpf, "weft_forward"), &info,
						&(uint32_t){ sizeof(info) }),
			 0);
	ck_assert_uint_lt(info.verified_insns, 100000);
	ebpf_free(ebpf);
	tables_free(tables);
}
END_TEST

EBPF_TEST(fabricpath_unicast_stays_in_the_kernel, 1)
{
	struct leaf *leaf = edge_new(&default_table_profile);
	struct ebpf *ebpf = load(leaf->tables);
	struct test_frame inner = FRAME(HOST_A, HOST_REMOTE, .tag = FABRIC_VLAN);
	struct test_frame arp = FRAME(HOST_B, HOST_REMOTE, .tag = FABRIC_VLAN, .type = 0x0806);
	struct sent_frame arrivals[] = {
		{ EDGE, FRAME(HOST_REMOTE, HOST_A, .destination = "2001:db8::2") },
		{ EDGE_TRUNK, FRAME(HOST_REMOTE, HOST_B, .tag = FABRIC_VLAN, .type = 0x0806) },
		{ CORE_1, encapsulate((struct outer){ AT(13, 0, 1), FAR_END, 1, 32 }, inner) },
		{ CORE_1, encapsulate((struct outer){ AT(12, 0, 5), FAR_END, 1, 32 }, inner) },
		{ CORE_1, encapsulate((struct outer){ AT(12, 0, 0), FAR_END, 1, 32 }, arp) },
	};
	struct result result;

	tables_set_mirror(leaf->tables, ebpf_mirror(ebpf));
	for (size_t i = 0; i < ARRAY_SIZE(arrivals); i++) {
		ck_assert(run_ebpf(ebpf, arrivals[i].port, arrivals[i].frame, &result));
		ck_assert_int_eq(result.outcome, SENT);
	}
	leaf_free(leaf);
	ebpf_free(ebpf);
}
END_TEST

/* Handing everything over would agree too. */
EBPF_TEST(known_unicast_stays_in_the_kernel, 1)
{
	static const char *const families[] = { "10.9.0.1", "2001:db8:9::1" };
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct ebpf *ebpf = load(leaf->tables);
	struct mac_key speaker = { .domain = 10, .mac = mac_of(HOST_A) };
	struct result result;

	tables_set_mirror(leaf->tables, ebpf_mirror(ebpf));
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		const char *to = families[i];
		struct sent_frame arrivals[] = {
			{ ACCESS, FRAME(HOST_B, HOST_A, .destination = to) },
			{ ACCESS, FRAME(HOST_REMOTE, HOST_A, .destination = to) },
			{ TRUNK, FRAME(HOST_REMOTE, HOST_B, .destination = to, .tag = 10) },
			{ UPLINK_1,
			  from_vtep(VTEP_1, VNI, FRAME(HOST_B, HOST_REMOTE, .destination = to)) },
			{ UPLINK_1, FRAME(PORT_MAC(UPLINK_1), SPINE_1, .destination = to) },
		};

		for (size_t j = 0; j < ARRAY_SIZE(arrivals); j++) {
			ck_assert(run_ebpf(ebpf, arrivals[j].port, arrivals[j].frame, &result));
			ck_assert_int_eq(result.outcome, SENT);
		}
		ck_assert(tables_take_hit(leaf->tables, TABLE_MAC, &speaker));
		ck_assert(!tables_take_hit(leaf->tables, TABLE_MAC, &speaker));
	}
	ck_assert_uint_eq(ebpf_counters(ebpf).forwarded, 10);
	leaf_free(leaf);
	ebpf_free(ebpf);
}
END_TEST

EBPF_TEST(a_map_grows_to_its_capacity_and_keeps_what_it_held, 1)
{
	struct table_profile profile = default_table_profile;

	profile.capacity[TABLE_MAC] = 10000;

	struct leaf *leaf = leaf_new(&profile);
	struct ebpf *ebpf = load(leaf->tables);
	struct result result;

	replacements = 0;
	tables_set_mirror(leaf->tables, ebpf_mirror(ebpf));
	run_ebpf(ebpf, ACCESS, FRAME(HOST_REMOTE, HOST_A, .ttl = 1), &result);
	for (uint64_t i = 0; i < 10000; i++)
		set_mac(leaf, 10, 0x0a0000000000 + i, TUNNEL_1);
	ck_assert_int_eq(replacements, 1);
	ck_assert_uint_eq(tables_usage(leaf->tables, TABLE_MAC).overflow, 3);
	ck_assert(tables_take_hit(leaf->tables, TABLE_MAC,
				  &(struct mac_key){ .domain = 10, .mac = mac_of(HOST_A) }));
	for (uint64_t i = 0; i < 10000; i++)
		run_ebpf(ebpf, ACCESS, FRAME(0x0a0000000000 + i, HOST_A, .ttl = 1), &result);
	ck_assert_uint_eq(ebpf_counters(ebpf).forwarded, 1 + 9997);
	ck_assert_uint_eq(ebpf_counters(ebpf).handed_over, 3);
	leaf_free(leaf);
	ebpf_free(ebpf);
}
END_TEST
