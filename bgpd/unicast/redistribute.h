/*
 * bgpd/unicast/redistribute.h - `network` and `redistribute`: other protocols' routes, as ours.
 *
 * Both follow the route that fwdd has selected for a prefix. Where both apply, `network` wins.
 */
#pragma once

#include "bgpd/unicast/unicast.h"

/* Ask fwdd for the routes that either family needs. `bgp` may be NULL. */
void redistribute_ask(struct bus *bus, const Weft__BgpConfig *bgp);
void redistribute_follow_settings(struct unicast *unicast);
/* A change to a SelectedRoute. */
void redistribute_route_changed(void *family, const struct bus_change *change);
