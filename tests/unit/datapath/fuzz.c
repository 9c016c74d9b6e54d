/*
 * Whatever arrives, the software path stays within its buffers and accounts for it.
 */
#include "tests/unit/datapath/chance.h"

static uint64_t total(const struct path_counters *counters)
{
	uint64_t sum = counters->forwarded + counters->handed_over;

	for (int reason = DROP_NONE + 1; reason < DROP_REASON_COUNT; reason++)
		sum += counters->drops[reason];
	return sum;
}

static struct offload random_offload(struct random *random)
{
	static const uint16_t starts[] = { 34, 38, 42, 54, 84, 104 };

	return (struct offload){
		.checksum_start = random_below(random, 4)
					  ? starts[random_below(random, ARRAY_SIZE(starts))]
					  : random_below(random, 200),
		.checksum_offset = random_below(random, 20),
		.segment_size = random_below(random, 12) * 75,
		.segmentation = random_below(random, SEGMENT_UDP + 1),
	};
}

TEST_LOOP(no_frame_is_lost_in_silence, 20)
{
	struct random random = { _i };
	struct leaf *leaf = leaf_new(&default_table_profile);

	for (int step = 0; step < 2000; step++) {
		uint32_t port;
		struct test_frame frame = random_frame(&random, &port);

		if (step % 200 == 199)
			disturb_tables(leaf, &random);
		if (step % 2)
			frame.offload = random_offload(&random);

		bool for_linux = leaf_receive(leaf, port, frame);

		if (for_linux != (total(software_counters(leaf->path)) == total(&leaf->before)))
			ck_abort_msg("step %d is not accounted for", step);
		if (for_linux && port < UPLINK_1)
			ck_abort_msg("step %d reached Linux from a tenant", step);
		clock_advance(leaf->clock, MILLISECONDS(20));
	}
	leaf_free(leaf);
}
END_TEST
