/*
 * fwdd/ebpf/find.h - the tables as BPF maps, and the pipeline's look-ups in them.
 *
 * A map is named after its table. object.c sets the sizes, and entries are allocated as they
 * are written. Tables that only floods need have no map.
 */
#pragma once

#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

#include "fwdd/ebpf/shared.h"
#include "fwdd/pipeline/counters.h"
#include "fwdd/pipeline/packet.h"

/* Each would multiply the verifier's work, and with it the time to start. */
#define HANDLES_IP_OPTIONS   false
#define PATHS_TRIED	     4
#define RULE_PARTS_TRIED     16
#define HANDLES_EDGE_TUNNELS false
#define HANDLES_FLOODS	     false

#define MAP(name, map_type, flags, key_type, entry_type, capacity) \
	struct {                                                   \
		__uint(type, map_type);                            \
		__uint(map_flags, flags);                          \
		__uint(key_size, sizeof(key_type));                \
		__uint(value_size, sizeof(entry_type));            \
		__uint(max_entries, capacity);                     \
	} name SEC(".maps")
#define EXACT_MAP(name, key_type, entry_type) \
	MAP(name, BPF_MAP_TYPE_HASH, BPF_F_NO_PREALLOC, key_type, entry_type, PORT_LIMIT)

MAP(port_map, BPF_MAP_TYPE_ARRAY, 0, uint32_t, struct port_entry, PORT_LIMIT);
MAP(domain_map, BPF_MAP_TYPE_ARRAY, 0, uint32_t, struct domain_entry, DOMAIN_LIMIT);
EXACT_MAP(segment_map, struct segment_key, struct segment_entry);
EXACT_MAP(member_map, struct member_key, struct member_entry);
EXACT_MAP(mac_map, struct mac_key, struct endpoint_entry);
EXACT_MAP(host_map, struct host_key, struct address_entry);
MAP(route_map, BPF_MAP_TYPE_LPM_TRIE, BPF_F_NO_PREALLOC, struct route_key, struct ebpf_route, 1);
EXACT_MAP(destination_map, uint32_t, struct destination_entry);
EXACT_MAP(tunnel_map, struct table_address, struct tunnel_entry);
EXACT_MAP(topology_map, uint32_t, struct topology_entry);
EXACT_MAP(switch_map, struct switch_key, struct switch_entry);
EXACT_MAP(tree_map, struct switch_key, uint32_t);
EXACT_MAP(local_map, struct local_key, uint32_t);
EXACT_MAP(zone_map, uint32_t, struct zone_entry);
EXACT_MAP(class_map, struct class_key, struct class_entry);
EXACT_MAP(policy_map, struct policy_key, struct policy_entry);
EXACT_MAP(counter_map, uint32_t, struct counter_entry);
EXACT_MAP(scope_map, uint32_t, struct scope_entry);
EXACT_MAP(directory_map, struct directory_key, struct directory_entry);
EXACT_MAP(leg_map, struct leg_key, struct leg_entry);
EXACT_MAP(mroute_map, struct mroute_key, struct mroute_entry);
EXACT_MAP(replication_map, struct replication_key, struct replication_entry);
MAP(outcome_map, BPF_MAP_TYPE_PERCPU_ARRAY, 0, uint32_t, struct path_counters, 1);

struct ebpf_settings settings;

PIPELINE_INLINE struct path_counters *find_counters(void)
{
	return bpf_map_lookup_elem(&outcome_map, &(uint32_t){ 0 });
}

/* `table` is always a constant, so this folds away. */
PIPELINE_INLINE void *map_of(enum table_id table)
{
	switch (table) {
	case TABLE_PORT:
		return &port_map;
	case TABLE_DOMAIN:
		return &domain_map;
	case TABLE_SEGMENT:
		return &segment_map;
	case TABLE_MEMBER:
		return &member_map;
	case TABLE_MAC:
		return &mac_map;
	case TABLE_HOST:
		return &host_map;
	case TABLE_DESTINATION:
		return &destination_map;
	case TABLE_TUNNEL:
		return &tunnel_map;
	case TABLE_TOPOLOGY:
		return &topology_map;
	case TABLE_SWITCH:
		return &switch_map;
	case TABLE_TREE:
		return &tree_map;
	case TABLE_LOCAL:
		return &local_map;
	case TABLE_ZONE:
		return &zone_map;
	case TABLE_CLASS:
		return &class_map;
	case TABLE_POLICY:
		return &policy_map;
	case TABLE_COUNTER:
		return &counter_map;
	case TABLE_LEG:
		return &leg_map;
	case TABLE_MROUTE:
		return &mroute_map;
	case TABLE_REPLICATION:
		return &replication_map;
	case TABLE_SCOPE:
		return &scope_map;
	case TABLE_DIRECTORY:
		return &directory_map;
	default:
		return NULL;
	}
}

PIPELINE_INLINE void *find_entry(struct packet *packet, enum table_id table, const void *key)
{
	void *entry = bpf_map_lookup_elem(map_of(table), key);

	if (!entry)
		packet->incomplete |= settings.gaps.tables >> table & 1;
	return entry;
}

PIPELINE_INLINE struct address_entry *find_route(struct packet *packet, const struct host_key *key)
{
	struct route_key whole = { 8 * sizeof(*key), *key };
	struct ebpf_route *route = bpf_map_lookup_elem(&route_map, &whole);

	if (!route || route->length < settings.gaps.route_length)
		packet->incomplete |= settings.gaps.tables >> TABLE_ROUTE & 1;
	return route ? &route->entry : NULL;
}
