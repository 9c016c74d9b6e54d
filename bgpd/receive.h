/*
 * bgpd/receive.h - an UPDATE's way into the tables.
 */
#pragma once

#include "bgpd/neighbor.h"

/* The neighbour has a session. An error ends it. */
struct bgp_error receive_update(struct neighbor *neighbor, struct cursor body);
