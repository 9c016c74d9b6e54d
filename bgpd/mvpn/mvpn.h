/*
 * bgpd/mvpn/mvpn.h - the MVPN families (RFC 6513, 6514): pimd's trees as routes, and routes as
 * objects for pimd.
 *
 * What a route calls for is pimd's to decide. This adds only what BGP alone knows: distinguishers,
 * targets, and which VRF a route is for. Every route that is received is kept.
 */
#pragma once

#include "bgpd/rib/takers.h"
#include "bgpd/vrf/vrf.h"
#include "bgpd/wire/community.h"
#include "bgpd/wire/mvpn.h"

extern const struct bgp_family ipv4_mvpn_family, ipv6_mvpn_family;

/* One family's. */
struct mvpn {
	struct bus *bus;
	struct rib *rib;
	enum ip_family addresses;
	struct tenants *vrfs; /* NULL in a tenant's speaker. */
	struct bgp_source *source;
	struct hash_table trees;
	struct takers takers;
	struct arena scratch;
	struct timer review;
	bool tenants_changed;
	Weft__PimConfig *underlay[2]; /* Copies for IPv4 and IPv6, or NULL. */
	struct arena underlay_arena;
};

static inline struct mvpn *tenants_mvpn(const struct tenants *vrfs, enum ip_family family)
{
	return vrfs->bgp->tables[family == IP_V6 ? FAMILY_IPV6_MVPN : FAMILY_IPV4_MVPN].rib.family;
}

/* For the default VRF's speaker. */
void mvpn_serve(struct tenants *vrfs);
/* Any VRF's settings or L3 VNI have changed. */
void mvpn_follow_tenants(struct tenants *vrfs);
/* A VRF's unicast routes, along which its joins go, have changed. */
void mvpn_follow_unicast(const struct tenant *vrf, enum ip_family family);
bool mvpn_is_settled(const struct tenants *vrfs);

/* The VRF's L3 VNI, while that is up and routes this family's multicast. `vrf` may be NULL. */
const struct vni *mvpn_tunnel(const struct tenant *vrf, enum ip_family family);
/* What its unicast routes carry, so that others can join it. It has no target without a tunnel. */
struct upstream_marks mvpn_marks(const struct tenant *vrf, enum ip_family family);

/* originate.c */
void overlay_trees_init(struct mvpn *mvpn);
void overlay_trees_free(struct mvpn *mvpn);
void overlay_trees_take(struct mvpn *mvpn, const Weft__OverlayTree *object, bool exists);
/* Make their routes again. */
void trees_review(struct mvpn *mvpn);

/* import.c */
void mvpn_import(void *family, const struct destination *destination);
/* Whether the VRF has imported the route, or else it is that VRF's own. */
bool mvpn_concerns(const struct mvpn *mvpn, const struct tenant *vrf,
		   const struct destination *destination, const struct attribute_set *set);
