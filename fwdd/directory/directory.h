/*
 * fwdd/directory/directory.h - fwdd's part in a COOP fabric, as a leaf or as an oracle.
 */
#pragma once

#include "fwdd/core.h"

static inline bool is_coop_leaf(const struct forwarding *core)
{
	return core->directory.role == COOP_LEAF;
}

/* directory.c: the role, the fabric's VTEPs, and what the pipeline hands up. */
void directory_init(struct forwarding *core);
void directory_free(struct forwarding *core);
void directory_configure(struct forwarding *core);
bool directory_upcall(struct forwarding *core, const struct upcall *upcall);
/* The lower of a limit on local MACs or addresses, and the fabric's own. */
size_t directory_local_limit(const struct forwarding *core, size_t limit);
const char *directory_check_vtep(const Weft__Object *object);
void directory_take_vtep(struct forwarding *core, const struct bus_change *change);

/* keys.c */
/* False if the VNI or the address cannot be one. */
bool directory_key_make(uint32_t vni, ProtobufCBinaryData address, struct directory_key *key);
/* Points into the key. */
Weft__EndpointKey directory_key_field(const struct directory_key *key);
/* What a key's VNI stands for here: a VLAN for a MAC, and a VRF for an address. Or 0, or NULL. */
uint16_t directory_vlan(const struct forwarding *core, uint32_t vni);
const struct vrf *directory_vrf(const struct forwarding *core, uint32_t vni);

/* scopes.c: once the VNIs and the tunnels are settled. */
void resolve_scopes(struct forwarding *core);

/* reports.c: our own endpoints, for coopd. Without `is_here` or a MAC, it is withdrawn. */
void directory_report_mac(struct forwarding *core, struct learnt_mac *learnt, bool is_here);
void directory_report_address(struct forwarding *core, struct binding *binding,
			      const struct learnt_mac *learnt);
const char *directory_check_moved(const Weft__Object *object);
void directory_take_moved(struct forwarding *core, const struct bus_change *change);
/* After a restart: the notices came before the endpoints that they are about. */
void directory_review_moves(struct forwarding *core);

/* cache.c: a leaf's remote endpoints. */
void cache_init(struct forwarding *core);
/* After a change of the configuration. */
void cache_review(struct forwarding *core);
void cache_hear(struct forwarding *core, const struct directory_key *key,
		const struct directory_entry *entry);
void cache_bounce(struct forwarding *core, const struct directory_key *key,
		  const struct directory_entry *entry);
/* Both are harmless if there is no such entry. */
void cache_forget(struct forwarding *core, const struct directory_key *key);
void cache_forget_class(struct forwarding *core, const struct directory_key *key);
void cache_clear(struct forwarding *core);

/* proxy.c: an oracle's table and anycast address. */
const char *proxy_check_slice(const Weft__Object *object);
void proxy_take_slice(struct forwarding *core, const struct bus_change *change);
void proxy_take_ready(struct forwarding *core, const struct bus_change *change);
/* Give the loopback the proxy address, or take that away. Before the ports are bound. */
void proxy_choose_address(struct forwarding *core);
bool is_proxy_address(const struct forwarding *core, const struct ip_address *address);
/* Have the leaves look for an address that the oracle lacks. */
void proxy_glean(struct forwarding *core, const struct directory_key *key);
/* On a leaf: an oracle has asked for that. */
void directory_take_glean(struct forwarding *core, const struct bus_change *change);
