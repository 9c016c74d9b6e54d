/*
 * bgpd/show/show.h - the parts of the `show bgp` operations.
 */
#pragma once

#include "bgpd/family.h"
#include "bgpd/show/ordered_walk.h"
#include "lib/operation.h"
#include "proto/show/bgp.pb-c.h"

struct bgp;

/* The state of every command that can name a VRF. */
struct show_state {
	struct ordered_walk walk;
	struct vrf_name vrf; /* Where `vrf all` has got to. */
	bool has_succeeded;
};

/* Its subject is one VRF's speaker. */
typedef const ProtobufCMessage *show_builder(struct operation_run *run);

const ProtobufCMessage *show_in_vrfs(struct operation_run *run, show_builder *build);
char *show_vrf_name(struct arena *arena, const struct bgp *speaker);

const ProtobufCMessage *show_evpn_neighbors(struct operation_run *run);
const ProtobufCMessage *show_ipv4_neighbors(struct operation_run *run);
const ProtobufCMessage *show_ipv6_neighbors(struct operation_run *run);
const ProtobufCMessage *show_mvpn_neighbors(struct operation_run *run);
const ProtobufCMessage *clear_neighbors(struct operation_run *run);
const char *printed_state(const Weft__ShowBgpNeighbors__Neighbor *row);
void print_summary(struct text *out, const void *part, const void *previous);
void print_neighbors(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *show_evpn_routes(struct operation_run *run);
const ProtobufCMessage *show_ipv4_routes(struct operation_run *run);
const ProtobufCMessage *show_ipv6_routes(struct operation_run *run);
const ProtobufCMessage *show_mvpn_routes(struct operation_run *run);
void print_bgp_routes(struct text *out, const void *part, const void *previous);

const ProtobufCMessage *show_evi(struct operation_run *run);
void print_evi(struct text *out, const void *part, const void *previous);

static inline enum family_index show_mvpn_family(const struct operation_run *run)
{
	return strstr(run->request->name, "ipv6") ? FAMILY_IPV6_MVPN : FAMILY_IPV4_MVPN;
}

static inline char *show_address(struct arena *arena, struct ip_address address)
{
	return arena_string(arena, ip_format(&address).text);
}
