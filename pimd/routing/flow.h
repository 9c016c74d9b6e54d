/*
 * pimd/routing/flow.h - what the data itself tells, through fwdd's reports.
 *
 * fwdd keeps no counters for us. A flow that has been seen is left alone for a while, and is then
 * sampled until it is seen again or given up.
 */
#pragma once

#include "pimd/routing/olist.h"

/* The keepalive period of RFC 7761. */
#define FLOW_LIFETIME SECONDS(210)

void flow_init(struct mroute *route);
void flow_set(struct mroute *route, enum flow_state state);
/* `interface` is NULL for a packet of the switch's own. */
void flow_hear(struct pim_instance *instance, struct pim_interface *interface,
	       Weft__MulticastReport__Reason reason, const struct datagram *data);
/* Have fwdd route a packet to these interfaces, but for `arrival`, which may be NULL. */
void flow_forward(const struct mroute *route, olist_test *test, const struct pim_interface *arrival,
		  const struct datagram *data);
/* The same for each copy of a packet. */
uint32_t flow_digest(const struct datagram *data);
