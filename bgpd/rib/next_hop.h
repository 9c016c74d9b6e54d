/*
 * bgpd/rib/next_hop.h - which addresses can be reached, as fwdd tells it.
 *
 * An address is watched while something holds it. What fwdd says is remembered even when nothing
 * does: after a restart it still answers our previous run's watches, and routes can be used as
 * soon as they arrive.
 */
#pragma once

#include "lib/hash.h"
#include "lib/interface.h"
#include "lib/ipc/bus.h"

struct next_hop {
	struct hash_node node;
	struct next_hop_table *table;
	struct ip_address address;
	bool reachable;
	uint64_t flip; /* The table's count when `reachable` last changed. */
	uint32_t metric;
	size_t references;
};

struct next_hop_table {
	struct bus *bus;
	struct vrf_name vrf;
	struct hash_table entries;
	uint64_t flips;
};

/* Such an address means something only with the interface of the session that it came over. */
static inline bool next_hop_needs_link(const struct ip_address *address)
{
	return address->family == IP_V6 && ip_is_link_local(address);
}

void next_hop_table_init(struct next_hop_table *table, struct bus *bus);
void next_hop_table_free(struct next_hop_table *table);

struct next_hop *next_hop_hold(struct next_hop_table *table, const struct ip_address *address);
/* NULL is allowed. */
void next_hop_release(struct next_hop *next_hop);

/* Take in a change to a NextHopState. Returns the entry if something holds it. */
const struct next_hop *next_hop_update(struct next_hop_table *table,
				       const struct bus_change *change);
