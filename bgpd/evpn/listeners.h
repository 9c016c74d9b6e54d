/*
 * bgpd/evpn/listeners.h - snooped groups as type 6 routes, in both directions (RFC 9251).
 *
 * A VTEP flags its type 3 route only while its snooping prunes, for only then does it know all of
 * its listeners. Without the flag it is sent every group. One with a router port asks for (*,*).
 */
#pragma once

#include "bgpd/evpn/evpn.h"

void listeners_init(struct evpn *evpn);
void listeners_free(struct evpn *evpn);
/* A SnoopedVlan or a SnoopedGroup has changed. */
void listeners_follow(struct evpn *evpn, const struct bus_change *change);
/* Of enum proxy_flag, for the VNI's type 3 route. */
uint16_t listeners_flags(const struct evpn *evpn, const struct vni *vni);
/* The VNI has a new origin. */
void listeners_announce(struct evpn *evpn, const struct vni *vni);
void listeners_import(struct evpn *evpn, const struct destination *destination);
