/*
 * bgpd/evpn/originate.h - this switch's own routes: one of type 3 for each VNI that floods by
 * ingress replication, and one of type 2 for each local MAC and for each of its addresses.
 */
#pragma once

#include "bgpd/evpn/evpn.h"

void originate_init(struct vni *vni);
void originate_free(struct evpn *evpn, struct vni *vni);

/* Follow a change to the VNI. A new distinguisher or VTEP is noticed; say if there is more. */
void originate_vni(struct evpn *evpn, struct vni *vni, bool settings_changed);
/* The VNI is in this VRF, or with an empty name in none. */
void originate_in_vrf(struct evpn *evpn, struct vni *vni, struct vrf_name vrf);
void originate_mac(struct evpn *evpn, struct vni *vni, const Weft__LocalMac *object, bool exists);
void originate_address(struct evpn *evpn, struct vni *vni, const Weft__LocalMacIp *object,
		       bool exists);

/* Announce them again: those of one VNI, or those of each VNI whose VRF has changed. */
void originate_addresses(struct evpn *evpn, struct vni *vni);
void originate_review_addresses(struct evpn *evpn);

/* These need a VNI that has an origin. The first is its type 3 route. */
void originate_vtep(struct evpn *evpn, const struct vni *vni);
void originate_plain_route(struct evpn *evpn, const struct vni *vni, const struct nlri *nlri);
