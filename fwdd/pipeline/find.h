/*
 * fwdd/pipeline/find.h - the stages' only access to the tables, which each back end supplies:
 *
 *     void *find_entry(struct packet *, enum table_id, const void *key);
 *     struct address_entry *find_route(struct packet *, const struct host_key *);
 *
 * Both return NULL for a miss. A back end that may lack the true answer also marks the packet
 * incomplete, so the stages need know nothing of overflow.
 *
 * The back end also states what it can afford: HANDLES_IP_OPTIONS, HANDLES_FLOODS,
 * HANDLES_EDGE_TUNNELS, and how many of an ECMP group's paths and of a rule list's parts it will
 * try: PATHS_TRIED and RULE_PARTS_TRIED.
 */
#pragma once

#ifdef __bpf__
#include "fwdd/ebpf/find.h"
#else
#include "fwdd/software/find.h"
#endif
