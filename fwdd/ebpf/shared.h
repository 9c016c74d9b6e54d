/*
 * fwdd/ebpf/shared.h - what the BPF program and its loader agree on, beyond the tables' layouts.
 */
#pragma once

#include "fwdd/tables/gaps.h"
#include "fwdd/tables/layout.h"

/* The kernel's trie compares a route key's VRF and family before its prefix. */
#define ROUTE_KEY_FIXED_BITS (8 * offsetof(struct host_key, address.words))

/* The trie does not say how long a match was, so the entry does. */
struct ebpf_route {
	struct address_entry entry;
	uint32_t length;
};

struct ebpf_settings {
	struct table_gaps gaps;
	/* Frames for the software path leave by this device, with their port as a VLAN tag. */
	uint32_t handover_ifindex;
	/* What frames are marked with, to pass a switched port's egress hook. */
	uint32_t mark;
};
