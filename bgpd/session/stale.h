/*
 * bgpd/session/stale.h - routes that stay in use while a neighbour sends them again.
 *
 * That happens after it restarts (RFC 4724) and in an enhanced refresh (RFC 7313). No path is
 * marked: the old ones keep their source, and the session goes on with a new source of the same
 * speaker. Each route that comes again replaces its old path, and retiring the old source removes
 * the rest.
 */
#pragma once

#include "bgpd/rib/rib.h"

struct neighbor;

/* Of one neighbour, in one family. */
struct stale_routes {
	struct rib *rib;
	struct bgp_source *source; /* NULL if there are none. */
	struct timer expiry;
	microseconds last_moment; /* However often the session comes and goes. */
};

void stale_init(struct stale_routes *stale, struct clock *clock, struct rib *rib);
void stale_drop(struct stale_routes *stale);

/* Keep or retire the paths of a session that is ending. Takes the peering's source. */
void stale_session_ended(struct neighbor *neighbor, size_t family);
/* Go on keeping them only in the families that the neighbour says it still forwards. */
void stale_session_began(struct neighbor *neighbor);
void stale_refresh_began(struct neighbor *neighbor, size_t family);
