/*
 * bgpd/evpn/evpn.h - the EVPN family: this switch's VNIs, and how routes leave and enter them.
 *
 * A VNI is known from the configuration, from fwdd, or from both, in either order. The
 * configuration alone decides what it imports, so remote MACs are in place before it comes up.
 * It originates routes while it is both configured and up.
 */
#pragma once

#include "bgpd/family.h"
#include "lib/vector.h"

extern const struct bgp_family evpn_family;

/* Sorted, without repeats. */
struct target_list {
	uint64_t *items;
	size_t count;
	size_t capacity;
};

/* What the configuration says of a VNI, with the automatic targets worked out. */
struct vni_settings {
	bool configured;
	bool ingress_replication;
	bool has_distinguisher;
	uint64_t distinguisher;
	struct target_list imports;
	struct target_list exports;
};

/* What all of a VNI's own routes have in common, besides their targets. */
struct vni_origin {
	struct bgp_source *source; /* NULL while it originates nothing. */
	uint64_t distinguisher;
	struct ip_address vtep;
};

struct vni {
	struct hash_node node;
	uint32_t number;
	struct vni_settings settings;
	bool listed; /* Marks those that a new configuration keeps. */
	uint16_t vlan;
	struct ip_address vtep; /* IP_NONE while the VNI is down. */
	struct hash_table local_macs;
	struct vni_origin origin;
};

struct evpn {
	struct bus *bus;
	struct rib *rib;
	struct arena scratch;
	uint32_t router_id;
	bool retains_all;
	const struct route_map *retain_map; /* Or NULL. */
	struct hash_table vnis;
	struct hash_table import_targets; /* Of all VNIs together. */
	struct hash_table claims;	  /* By destination. */
	struct hash_table remotes;	  /* The MACs and VTEPs that are claimed. */
};

struct vni *vni_find_or_add(struct evpn *evpn, uint32_t number);
/* Free a VNI of which nothing is known any more. */
void vni_collect(struct evpn *evpn, struct vni *vni);
void vni_settings_free(struct vni_settings *settings);
bool target_list_has(const struct target_list *list, uint64_t target);
/* Sort it, and drop repeats. */
void target_list_tidy(struct target_list *list);
