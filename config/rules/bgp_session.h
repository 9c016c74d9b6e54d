/*
 * config/rules/bgp_session.h - neighbours by port and by range, and what guards a session.
 */
#pragma once

#include "config/validation.h"
#include "lib/address.h"

/* Move those named by port or by range to the end of `neighbors`, before templates apply. */
void bgp_gather_neighbors(Weft__BgpConfig *bgp);
/* Its address, port or range. */
struct address_text bgp_neighbor_label(const Weft__BgpNeighborConfig *neighbor);
void bgp_validate_sessions(struct validation *validation, const Weft__Config *config);
