/*
 * pimd/routing/forwarder.h - the designated forwarder of a link for a bidirectional RP.
 *
 * It is the router with the best route to the RP, elected as in RFC 5015, section 3.5. The link
 * that holds the RP's address has none, and no router need own that address.
 */
#pragma once

#include "pimd/routing/rpf.h"

enum forwarder_state { FORWARDER_OFFER, FORWARDER_LOSE, FORWARDER_WIN, FORWARDER_BACKOFF };

struct forwarder {
	LIST_ENTRY(forwarder) link;
	struct pim_interface *interface;
	struct rpf *rendezvous_point;
	enum forwarder_state state;
	struct pim_metric own;
	struct pim_metric winner;    /* It has no address if there is none. */
	struct pim_metric successor; /* While we back off. */
	unsigned int messages_sent;
	struct timer timer;
};

/* Start, stop and update the elections, after a change of RPs, interfaces or routes. */
void forwarders_review(struct pim_instance *instance);
void forwarders_free(struct pim_interface *interface);
enum multicast_drop forwarder_receive(struct pim_interface *interface,
				      const struct pim_election *message);
/* A router has come that does not know the winners. */
void forwarders_greet(struct pim_interface *interface);
void forwarders_lose_neighbor(struct pim_interface *interface, const struct ip_address *neighbor);

bool forwarder_is_ours(const struct pim_interface *interface, const struct rpf *rendezvous_point);
/* Toward the RP, for all of its groups. Its neighbour is the forwarder there. */
struct way forwarder_way(const struct rpf *rendezvous_point);
