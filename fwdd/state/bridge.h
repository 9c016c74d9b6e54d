/*
 * fwdd/state/bridge.h - VLANs, and the MACs that have been learnt in them.
 *
 * A VLAN's number is its bridge domain, and its flood list, in the tables.
 */
#pragma once

#include <bsd/sys/tree.h>

#include "fwdd/state/ports.h"
#include "lib/clock.h"

enum learnt_mac_state {
	MAC_HEARD,    /* Not yet held against what other VTEPs claim. */
	MAC_REFUSED,  /* For its `fault`. It is tried again when the other VTEP's claim goes. */
	MAC_ACCEPTED, /* In the tables. */
};

enum mac_fault { MAC_SOUND, MAC_STICKY_ELSEWHERE, MAC_DUPLICATE };

struct learnt_mac {
	RB_ENTRY(learnt_mac) node;
	TAILQ_ENTRY(learnt_mac) aging_link;
	struct mac_address mac;
	uint16_t vlan;
	/*
	 * A port, a tunnel or a far switch. 0 once it is forgotten, until resolve/ frees it, and
	 * for a static MAC that has no working port.
	 */
	uint32_t place;
	uint8_t state; /* enum learnt_mac_state */
	uint8_t fault; /* enum mac_fault */
	bool is_static : 1;
	bool discards : 1;
	bool stale : 1;
	uint32_t sequence;
	uint32_t announced_vni;
	uint32_t reported_vni;	 /* To a COOP directory. */
	uint32_t record;	 /* In the checkpoint, or 0. */
	microseconds arrived_at; /* At this switch, by whichever port. */
	microseconds last_heard;
	microseconds last_checked;
};

RB_HEAD(learnt_macs, learnt_mac);
RB_PROTOTYPE(learnt_macs, learnt_mac, node, compare_learnt_macs)

struct vlan {
	bool configured;
	bool floods_dirty;
	uint16_t ftag;	  /* Of its FabricPath topology, or 0. */
	uint8_t traps[2]; /* The requests for its IGMP, and for its MLD. */
	struct vni *vni;  /* NULL unless it is up. */
	struct learnt_macs macs;
};

struct mac_name {
	uint16_t vlan;
	struct mac_address mac;
};

struct bridge {
	struct vlan vlans[VLAN_LIMIT];
	bool floods_dirty;		      /* Some VLAN's are. */
	TAILQ_HEAD(, learnt_mac) aging_queue; /* Every learnt MAC, by last_checked. */
	TAILQ_HEAD(, learnt_mac) static_macs; /* These are not in the ageing queue. */
	size_t learnt_count;
	VECTOR(struct mac_name) dirty_macs; /* It may repeat itself. */
};

void bridge_init(struct bridge *bridge);
void bridge_free(struct bridge *bridge);

void bridge_mark_floods(struct bridge *bridge, uint16_t vlan);
void bridge_mark_mac(struct bridge *bridge, uint16_t vlan, const struct mac_address *mac);

/* The learnt MAC with this address or the next higher one. */
struct learnt_mac *vlan_mac_from(struct vlan *vlan, const struct mac_address *mac);
struct learnt_mac *bridge_find_mac(struct bridge *bridge, const struct mac_name *name);
void bridge_hear_mac(struct bridge *bridge, const struct mac_name *name, uint32_t place,
		     microseconds now);
void bridge_forget_mac(struct bridge *bridge, struct learnt_mac *learnt);
/* Make it static, and then ordinary again, which forgets it. */
void bridge_fix_mac(struct bridge *bridge, const struct mac_name *name, uint32_t place,
		    bool discards);
void bridge_release_mac(struct bridge *bridge, struct learnt_mac *learnt);
void bridge_free_mac(struct bridge *bridge, struct learnt_mac *learnt);

struct mac_key mac_table_key(uint16_t vlan, const struct mac_address *mac);
