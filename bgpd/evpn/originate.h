/*
 * bgpd/evpn/originate.h - this switch's own routes: one of type 3 for each VNI that floods by
 * ingress replication, and one of type 2 for each local MAC.
 */
#pragma once

#include "bgpd/evpn/evpn.h"

void originate_init(struct vni *vni);
void originate_free(struct evpn *evpn, struct vni *vni);

/* Follow a change to the VNI. A new distinguisher or VTEP is noticed; say if there is more. */
void originate_vni(struct evpn *evpn, struct vni *vni, bool settings_changed);
void originate_mac(struct evpn *evpn, struct vni *vni, const Weft__LocalMac *object);
void originate_forget_mac(struct evpn *evpn, struct vni *vni, const Weft__LocalMac *object);
