/*
 * fwdd/software/find.h - the pipeline's look-ups in user space, where no entry is missing.
 */
#pragma once

#include "fwdd/pipeline/packet.h"
#include "fwdd/tables/tables.h"

#define HANDLES_IP_OPTIONS   true
#define PATHS_TRIED	     ECMP_LIMIT
#define RULE_PARTS_TRIED     UINT32_MAX
#define HANDLES_EDGE_TUNNELS true
#define HANDLES_FLOODS	     true

static inline void *find_entry(struct packet *packet, enum table_id table, const void *key)
{
	return tables_find(packet->tables, table, key);
}

static inline struct address_entry *find_route(struct packet *packet, const struct host_key *key)
{
	return tables_match_route(packet->tables, key);
}
