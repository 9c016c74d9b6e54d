/*
 * bgpd/unicast/redistribute.h - `network` and `redistribute`: other protocols' routes, as ours.
 *
 * Both follow the route that fwdd has selected for a prefix. Where both apply, `network` wins.
 */
#pragma once

#include "bgpd/unicast/unicast.h"

/*
 * bgpd/unicast/redistribute.h - `network` and `redistribute`: other protocols' routes, as ours.
 *
 * Both follow the route that fwdd has selected for a prefix. Where both apply, `network` wins.
 */
#pragma once

#include "bgpd/unicast/unicast.h"

#define PROTOCOL_BIT(protocol) (UINT32_C(1) << (protocol))

/* The protocols whose routes either family needs. `bgp` may be NULL. */
uint32_t redistribute_protocols(const Weft__BgpConfig *bgp);
/* Ask fwdd for the routes of these protocols, in place of those that were asked for before. */
void redistribute_ask(struct bus *bus, char *vrf, uint32_t protocols, uint32_t before);

void redistribute_init(struct unicast *unicast);
void redistribute_free(struct unicast *unicast);
/* NULL unless fwdd uses a route of a protocol that was asked for. */
const Weft__SelectedRoute *redistribute_selected(const struct unicast *unicast,
						 const struct ip_prefix *prefix,
						 struct arena *arena);
void redistribute_follow_settings(struct unicast *unicast);
/* A change to a SelectedRoute. */
void redistribute_route_changed(void *family, const struct bus_change *change);
