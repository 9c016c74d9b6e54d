/*
 * bgpd/session/port.h - the switch's ports, as fwdd tells them, and the neighbours on each.
 *
 * When a port goes down, so does every session that can take no other way.
 */
#pragma once

#include "bgpd/neighbor.h"

void bgp_ports_init(struct bgp *bgp);
void bgp_ports_free(struct bgp *bgp);
void bgp_port_changed(struct bgp *bgp, const struct bus_change *change);

/* The port that the neighbour is named by, or whose subnet holds it; or NULL. */
const Weft__Interface *bgp_port_of(const struct neighbor *neighbor);
