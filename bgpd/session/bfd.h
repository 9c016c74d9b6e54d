/*
 * bgpd/session/bfd.h - having bfdd watch the way to each neighbour.
 *
 * A failure ends the session and drops the routes that a graceful restart would keep: bfdd runs on
 * while a bgpd restarts, so its silence means that forwarding has failed too.
 */
#pragma once

#include "bgpd/speaker.h"

struct neighbor;

/* What has been published for one neighbour. */
struct bfd_wish {
	struct arena arena;
	Weft__BfdRequest *request; /* NULL if nothing. */
};

void bgp_bfd_init(struct bgp *bgp);
/* Neighbours or ports have changed, so the requests are soon to be made afresh. */
void bgp_bfd_review(struct bgp *bgp);
void bgp_bfd_withdraw(struct neighbor *neighbor);
void bgp_bfd_changed(struct bgp *bgp, const Weft__BfdState *state);
