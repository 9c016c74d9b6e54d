/*
 * The software back end's guard must pass to Linux just what the pipeline leaves to it.
 * libpcap's interpreter runs it.
 */
#include "fwdd/datapath/guard.h"

#include <linux/pkt_cls.h>
#include <pcap/bpf.h>

#include "tests/unit/datapath/chance.h"

/* Linux has taken any VLAN tag out before the hook runs. */
static bool passes(const guard_program *guard, const struct test_frame *frame)
{
	return bpf_filter((const void *)guard->items, frame->bytes, frame->size, frame->size) !=
	       TC_ACT_SHOT;
}

TEST(the_guard_agrees_with_the_pipeline)
{
	struct table_address local[] = { address_of("2001:db8::1"), address_of(OUR_VTEP) };
	struct leaf *leaf = leaf_new(&default_table_profile);
	struct random random = { 1 };
	guard_program guard = { 0 };
	int outcomes[2] = { 0 };

	guard_routed_ingress(&guard, local, ARRAY_SIZE(local));
	for (int step = 0; step < 20000; step++) {
		uint32_t port;
		struct test_frame frame = random_frame(&random, &port);
		bool for_linux = leaf_receive(leaf, port, frame);
		enum drop_reason drop = leaf_dropped(leaf);

		/* Linux drops these for itself. */
		if (drop == DROP_MALFORMED || drop == DROP_FOREIGN_MAC || drop == DROP_UNKNOWN_VLAN)
			continue;
		if (port < UPLINK_1 || field(&frame, 12, 2) == 0x8100)
			continue;
		if (passes(&guard, &frame) != for_linux)
			ck_abort_msg("step %d: for Linux %d, drop %s", step, for_linux,
				     drop_reason_name(drop));
		outcomes[for_linux]++;
	}
	ck_assert(outcomes[false] > 1000 && outcomes[true] > 1000);
	VECTOR_FREE(&guard);
	leaf_free(leaf);
}
END_TEST

TEST(the_most_local_addresses_fit_in_one_program)
{
	struct table_address local[LOCAL_ADDRESS_LIMIT];
	struct test_frame last =
		FRAME(.to = HOST_A, .from = SPINE_1, .destination = "2001:db8::190");
	struct test_frame beyond =
		FRAME(.to = HOST_A, .from = SPINE_1, .destination = "2001:db8::191");
	guard_program guard = { 0 };

	for (uint32_t i = 0; i < LOCAL_ADDRESS_LIMIT; i++) {
		local[i] = address_of("2001:db8::");
		local[i].words[3] = network32(i + 1);
	}
	guard_routed_ingress(&guard, local, LOCAL_ADDRESS_LIMIT);
	ck_assert_uint_le(guard.count, BPF_MAXINSNS);
	ck_assert(passes(&guard, &last));
	ck_assert(!passes(&guard, &beyond));
	VECTOR_FREE(&guard);
}
END_TEST
