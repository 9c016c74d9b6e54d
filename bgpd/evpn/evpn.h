/*
 * bgpd/evpn/evpn.h - the EVPN family: this switch's VNIs, and how routes leave and enter them.
 *
 * A VNI is known from the configuration, from fwdd, or from both, in either order. The
 * configuration alone decides what it imports, so remote MACs are in place before it comes up.
 * It originates routes while it is both configured and up. Of an L3 VNI this keeps only what fwdd
 * says: its settings and its routes are its VRF's.
 */
#pragma once

#include "bgpd/evpn/claims.h"
#include "bgpd/evpn/group_peers.h"
#include "bgpd/evpn/targets.h"
#include "bgpd/family.h"
#include "bgpd/rib/takers.h"

extern const struct bgp_family evpn_family;

/* What the configuration says of a VNI, with the automatic targets worked out. */
struct vni_settings {
	bool configured;
	bool names_classes;
	uint8_t tunnel_type; /* By which it floods, as the PMSI attribute has it, or 0. */
	struct ip_address group;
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
	struct vrf_name vrf;	/* That an L3 VNI routes for, or that an L2 VNI's SVI is in. */
	bool routes;		/* It is an L3 VNI, and up. */
	struct mac_address router_mac;
	struct hash_table local_macs;
	struct hash_table local_addresses;
	uint64_t vrf_version; /* When the addresses were last announced. */
	struct vni_origin origin;
};

struct evpn {
	struct bus *bus;
	struct rib *rib;
	struct arena scratch;
	struct tenants *vrfs; /* NULL in a tenant's speaker. */
	bool tenants_changed; /* By the configuration that is being applied. */
	bool synchronized;    /* fwdd has told us of every VNI. */
	uint32_t router_id;
	uint32_t external_paths;
	uint32_t internal_paths;
	bool retains_all;
	bool names_classes;		    /* This switch enforces contracts. */
	const struct route_map *retain_map; /* Or NULL. */
	struct hash_table vnis;
	struct hash_table import_targets; /* Of all VNIs and VRFs together. */
	struct claims claims;
	bool advertises_listeners;
	struct hash_table listened_vlans;
	struct takers listener_takers;
	struct group_peers group_peers;
};

struct vni *vni_find_or_add(struct evpn *evpn, uint32_t number);
/* Free a VNI of which nothing is known any more. */
void vni_collect(struct evpn *evpn, struct vni *vni);
void vni_settings_free(struct vni_settings *settings);
void evpn_synchronized(struct evpn *evpn);
