/*
 * fwdd/state/overlay.h - what publishers say of other VTEPs: their VNIs, and the MACs there.
 *
 * All of it is kept by VNI, whether or not that VNI is up here. Objects that nothing refers to
 * any more stay until resolve/ has taken them out of the tables.
 */
#pragma once

#include <bsd/sys/tree.h>

#include "fwdd/state/names.h"
#include "fwdd/state/path_set.h"
#include "lib/clock.h"
#include "proto/config/overlay.pb-c.h"

#define VNI_LIMIT (1U << 24)

struct tunnel {
	struct hash_node node;
	struct ip_address vtep;
	size_t peer_count;
	size_t static_peer_count;
	size_t discovered_peer_count;
	size_t hop_count; /* The next hops of tenants' routes that name it. */
	bool in_fabric;	  /* COOP's oracles have named it. */

	/* Kept by resolve/. */
	uint32_t destination;
	struct path_set *underlay; /* NULL while the VTEP is out of reach. */
	microseconds since;	   /* When that last became true or false. */
};

/* A VTEP's part in one VNI. */
struct vni_peer {
	struct hash_node node;
	struct vni_peer_key {
		struct vni *vni;
		struct tunnel *tunnel;
	} key;
	LIST_ENTRY(vni_peer) link;
	size_t flood_requests;
	size_t mac_count;
	bool is_static;	    /* One of those requests is the configuration's. */
	bool is_discovered; /* By its traffic. */
};

/* One publisher's word on where a MAC is. */
struct remote_mac {
	RB_ENTRY(remote_mac) node;
	const char *publisher;
	struct vni_peer *peer;
	uint32_t sequence;
	struct mac_address mac;
	uint16_t class;
	bool sticky;
};

RB_HEAD(remote_macs, remote_mac);
RB_PROTOTYPE(remote_macs, remote_mac, node, compare_remote_macs)

struct vni {
	struct hash_node node;
	uint32_t number;
	uint16_t vlan;	 /* 0 unless it is up. Kept by resolve/. */
	bool replicates; /* It floods to its peers. Kept by resolve/. */
	bool learns;	 /* From its peers' traffic. Kept by resolve/. */
	bool dirty;	 /* Its peers have changed. */
	LIST_HEAD(, vni_peer) peers;
	struct ip_address group; /* That it floods to in their place. Kept by resolve/. */
	struct remote_macs macs; /* By MAC, then publisher. */
};

struct overlay {
	/* Our NVE and, while it is up, its address. Kept by resolve/. */
	struct interface_name interface;
	struct ip_address source;
	bool needs_checksum;

	struct hash_table vnis;
	struct hash_table peers;
	struct hash_table tunnels;
	struct names publishers;
	VECTOR(struct vni *) dirty;
	bool tunnels_changed;
};

void overlay_init(struct overlay *overlay);
void overlay_free(struct overlay *overlay);

/* Find or add a VNI. One that is added is dirty. */
struct vni *overlay_vni(struct overlay *overlay, uint32_t number);
void overlay_mark_dirty(struct overlay *overlay, struct vni *vni);
/* With a step of 1 a VTEP asks for the VNI's floods, and with -1 it takes that back. */
void overlay_request_floods(struct overlay *overlay, struct vni *vni, const struct ip_address *vtep,
			    int step);
/* Make the static peers those of this configuration, which may be NULL. A group is one. */
void overlay_configure_peers(struct overlay *overlay, const Weft__NveConfig *nve);
void overlay_discover_peer(struct overlay *overlay, struct vni *vni, const struct ip_address *vtep);
void overlay_set_discovered(struct overlay *overlay, struct vni_peer *peer, bool is_discovered);
/* The claim's `peer` is ignored. It replaces the same publisher's claim to the same MAC. */
void overlay_claim_mac(struct overlay *overlay, struct vni *vni, const struct ip_address *vtep,
		       const struct remote_mac *claim);
void overlay_release_mac(struct overlay *overlay, struct vni *vni, const struct remote_mac *claim);

/* With a step of 1 a next hop names the VTEP, and with -1 it no longer does. */
void overlay_count_hop(struct overlay *overlay, const struct ip_address *vtep, int step);
void overlay_set_in_fabric(struct overlay *overlay, const struct ip_address *vtep, bool in_fabric);

/* The first claim to this MAC or a higher one. */
struct remote_mac *vni_claim_from(struct vni *vni, const struct mac_address *mac);
/* The winner among the claims to a MAC, or NULL. */
const struct remote_mac *vni_best_claim(struct vni *vni, const struct mac_address *mac);

/* It leads to a multicast group of the underlay, and not to one VTEP. */
bool tunnel_is_group(const struct tunnel *tunnel);
bool tunnel_is_idle(const struct tunnel *tunnel);
bool vni_floods_to(const struct vni *vni, const struct vni_peer *peer);
bool vni_peer_is_idle(const struct vni_peer *peer);
void overlay_free_peer(struct overlay *overlay, struct vni_peer *peer);
void overlay_free_vni(struct overlay *overlay, struct vni *vni);
void overlay_free_tunnel(struct overlay *overlay, struct tunnel *tunnel);
