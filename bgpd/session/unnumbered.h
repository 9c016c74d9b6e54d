/*
 * bgpd/session/unnumbered.h - a neighbour that is named by its port.
 *
 * Its link-local address is learnt from its router advertisement or from its call, and it learns
 * ours in the same ways. While a session stands, no other router on the link can take its place.
 */
#pragma once

#include "bgpd/bgp.h"

struct neighbor;

struct unnumbered_link {
	uint32_t ifindex; /* Zero unless the port is up, with a link-local address. */
	struct timer introduction;
	microseconds interval;
};

/* These two do nothing for a neighbour that is named by its address. */
void unnumbered_init(struct neighbor *neighbor);
void unnumbered_follow_port(struct neighbor *neighbor);
/* The neighbour that a link-local caller is, or NULL. */
struct neighbor *unnumbered_identify(struct bgp *bgp, const struct bgp_endpoint *caller);
