/*
 * fwdd/state/bridge.h - VLANs, and the MACs that have been learnt on their ports.
 *
 * A VLAN's number is its bridge domain, and its flood list, in the tables.
 */
#pragma once

#include <bsd/sys/tree.h>

#include "fwdd/state/ports.h"
#include "lib/clock.h"

enum local_mac_state {
	MAC_HEARD,    /* Not yet held against what other VTEPs claim. */
	MAC_REFUSED,  /* Another VTEP's claim is sticky. It is tried again when that goes. */
	MAC_ACCEPTED, /* In the tables. */
};

struct local_mac {
	RB_ENTRY(local_mac) node;
	TAILQ_ENTRY(local_mac) aging_link;
	struct mac_address mac;
	uint16_t vlan;
	uint16_t port; /* 0 once it is forgotten, until resolve/ frees it. */
	uint8_t state; /* enum local_mac_state */
	uint32_t sequence;
	uint32_t announced_vni;
	microseconds last_heard;
	microseconds last_checked;
};

RB_HEAD(local_macs, local_mac);
RB_PROTOTYPE(local_macs, local_mac, node, compare_local_macs)

struct vlan {
	bool configured;
	bool floods_dirty;
	struct vni *vni; /* NULL unless it is up. */
	struct local_macs macs;
};

struct mac_name {
	uint16_t vlan;
	struct mac_address mac;
};

struct bridge {
	struct vlan vlans[VLAN_LIMIT];
	bool floods_dirty;		     /* Some VLAN's are. */
	TAILQ_HEAD(, local_mac) aging_queue; /* Every local MAC, by last_checked. */
	size_t local_count;
	VECTOR(struct mac_name) dirty_macs; /* It may repeat itself. */
};

void bridge_init(struct bridge *bridge);
void bridge_free(struct bridge *bridge);

void bridge_mark_floods(struct bridge *bridge, uint16_t vlan);
void bridge_mark_mac(struct bridge *bridge, uint16_t vlan, const struct mac_address *mac);

/* The local MAC with this address or the next higher one. */
struct local_mac *vlan_mac_from(struct vlan *vlan, const struct mac_address *mac);
struct local_mac *bridge_find_mac(struct bridge *bridge, const struct mac_name *name);
/* A MAC has spoken on a port. */
void bridge_hear_mac(struct bridge *bridge, const struct mac_name *name, uint16_t port,
		     microseconds now);
void bridge_forget_mac(struct bridge *bridge, struct local_mac *local);
void bridge_free_mac(struct bridge *bridge, struct local_mac *local);

struct mac_key mac_table_key(uint16_t vlan, const struct mac_address *mac);
