/*
 * fwdd/contracts/state.h - what the core keeps for contracts.
 */
#pragma once

#include "fwdd/contracts/zone.h"

/* A rule, for as long as any version of its zone has it. */
struct rule_record {
	struct hash_node node;
	uint64_t identity;
	uint32_t id;
	uint32_t users;
	struct counter_entry cleared; /* What it had counted when the counters were last zeroed. */
};

typedef VECTOR(struct zone *) zone_list;

struct contracts {
	zone_list zones;   /* By VRF. */
	zone_list retired; /* Packets in eBPF may still be reading these. */
	struct timer retirement;
	struct id_pool zone_ids;
	struct id_pool rule_ids;
	struct hash_table records;
	bool has_stale_keys;

	microseconds log_paid_until;
	uint64_t unlogged;
};
