/*
 * bgpd/show/show.h - the parts of the `show bgp` operations.
 */
#pragma once

#include "bgpd/show/ordered_walk.h"
#include "lib/operation.h"
#include "proto/show/bgp.pb-c.h"

const ProtobufCMessage *show_evpn_neighbors(struct operation_run *run);
const ProtobufCMessage *show_ipv4_neighbors(struct operation_run *run);
const ProtobufCMessage *show_ipv6_neighbors(struct operation_run *run);
const ProtobufCMessage *clear_neighbors(struct operation_run *run);
const char *printed_state(const Weft__ShowBgpNeighbors__Neighbor *row);
void print_summary(struct text *out, const void *part, const void *previous);
void print_neighbors(struct text *out, const void *part, const void *previous);

/* Their state is an ordered_walk. */
const ProtobufCMessage *show_evpn_routes(struct operation_run *run);
const ProtobufCMessage *show_ipv4_routes(struct operation_run *run);
const ProtobufCMessage *show_ipv6_routes(struct operation_run *run);
void print_bgp_routes(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *show_evi(struct operation_run *run);
void print_evi(struct text *out, const void *part, const void *previous);

static inline char *show_address(struct arena *arena, struct ip_address address)
{
	return arena_string(arena, ip_format(&address).text);
}
