/*
 * bgpd/io/discovery.h - router advertisements (RFC 4861), by which unnumbered neighbours meet.
 *
 * Ours have a lifetime of zero, so no host takes this switch for its router.
 */
#pragma once

#include "bgpd/bgp.h"
#include "lib/loop.h"

/* Its socket opens with the first advertisement. */
struct discovery {
	struct loop *loop;
	struct bgp *bgp;
	struct event *readable;
};

void discovery_advertise(struct discovery *discovery, uint32_t ifindex);
void discovery_close(struct discovery *discovery);
