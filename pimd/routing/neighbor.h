/*
 * pimd/routing/neighbor.h - the routers that say hello, and which is a link's designated one.
 */
#pragma once

#include "pimd/routing/interface.h"
#include "proto/state.pb-c.h"

#define NEIGHBOR_LIMIT	       256 /* On one interface. */
#define NEIGHBOR_ADDRESS_LIMIT 16

struct pim_neighbor {
	TAILQ_ENTRY(pim_neighbor) link;
	struct pim_interface *interface;
	struct ip_address address;
	struct ip_address other_addresses[NEIGHBOR_ADDRESS_LIMIT];
	struct pim_hello hello; /* Its latest, without the addresses. */
	struct timer expiry;
	microseconds since;
	bool bfd_requested;
	bool bfd_up;
};

struct pim_neighbor *pim_neighbor_find(const struct pim_interface *interface,
				       const struct ip_address *address);
/* By any of its addresses. A next hop of the other family can only be a link's sole neighbour. */
struct pim_neighbor *neighbor_of_next_hop(const struct pim_interface *interface,
					  const struct ip_address *address);
enum multicast_drop neighbor_hear(struct pim_interface *interface, const struct ip_address *sender,
				  const struct pim_hello *hello);
void neighbor_remove(struct pim_neighbor *neighbor, const char *reason);
/* Apply the policy, BFD and our own priority. */
void neighbors_configure(struct pim_interface *interface);
void neighbors_follow_bfd(struct pim_router *router, const Weft__BfdState *state);
/* How long a prune waits for another router to override it. */
microseconds neighbors_override_time(const struct pim_interface *interface);
