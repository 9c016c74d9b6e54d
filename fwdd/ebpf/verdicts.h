/*
 * fwdd/ebpf/verdicts.h - count a packet for the rules that it met, or leave it to software.
 */
#pragma once

#include "fwdd/pipeline/find.h"

/* A rule that logs sends software one packet in this time, so it cannot be used to swamp it. */
#define LOG_INTERVAL_NS 100000000

PIPELINE_INLINE struct counter_entry *find_counter(struct packet *packet, uint32_t rule)
{
	return rule ? find_entry(packet, TABLE_COUNTER, &rule) : NULL;
}

PIPELINE_INLINE bool needs_witness(const struct verdict *verdict, struct counter_entry *counter)
{
	if (verdict->copy_port)
		return true;
	if (!counter || !verdict->logs)
		return false;

	uint64_t now = bpf_ktime_get_ns();

	if (now < counter->quiet_until)
		return false;
	counter->quiet_until = now + LOG_INTERVAL_NS;
	return true;
}

/* False, and nothing is counted, if software must copy, log or count the packet. */
PIPELINE_APART bool count_verdicts(struct packet *packet)
{
	if (!packet)
		return false;

	const struct verdict *verdicts = packet->policy.verdicts;
	struct counter_entry *counters[VERDICT_LIMIT];

	for (int i = 0; i < VERDICT_LIMIT; i++) {
		counters[i] = find_counter(packet, verdicts[i].rule);
		if (packet->incomplete || needs_witness(&verdicts[i], counters[i]))
			return false;
	}
	for (int i = 0; i < VERDICT_LIMIT; i++) {
		if (counters[i]) {
			__sync_fetch_and_add(&counters[i]->packets, 1);
			__sync_fetch_and_add(&counters[i]->bytes, tenant_frame_size(packet));
		}
	}
	return true;
}
