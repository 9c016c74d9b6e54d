/*
 * bgpd/session/prefix_limit.h - `maximum-prefix`.
 */
#pragma once

#include "bgpd/neighbor.h"

/* The neighbour has a session. An error must end it, and the neighbour then stays idle. */
struct bgp_error prefix_limit_check(struct neighbor *neighbor);
