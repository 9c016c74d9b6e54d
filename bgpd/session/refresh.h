/*
 * bgpd/session/refresh.h - sending routes again on a running session (RFC 2918, 7313).
 */
#pragma once

#include "bgpd/neighbor.h"

/* False if the session does not carry the family, or the neighbour cannot be asked. */
bool refresh_request(struct neighbor *neighbor, size_t family);
/* The session must carry the family. */
void refresh_send_routes(struct neighbor *neighbor, size_t family);
struct bgp_error refresh_receive(struct neighbor *neighbor, struct cursor body);
