/*
 * fwdd/gateway/wire/discovery.h - ARP (RFC 826) and IPv6 neighbour discovery (RFC 4861).
 *
 * Both ask who has an address and tell who has it, so one structure serves for either.
 */
#pragma once

#include "fwdd/gateway/wire/datagram.h"

/* Only a packet that has crossed no router can arrive with it. */
#define DISCOVERY_HOP_LIMIT 255

struct discovery {
	struct mac_address from;
	struct mac_address to;
	bool is_question;
	/* What the sender says of itself. A host that tests whether an address is free has none. */
	struct ip_address sender;
	struct mac_address sender_mac;
	/* The address that is asked for, or the one whose question is answered, if any. */
	struct ip_address target;
	/* For IPv6 answers: the sender is a router; it replaces what the receiver has cached. */
	bool router;
	bool overrides;
};

extern const struct ip_address all_nodes;

bool arp_decode(const struct ethernet_header *ethernet, struct cursor packet,
		struct discovery *message);
/* False unless it is a valid neighbour solicitation or advertisement. */
bool neighbor_discovery_decode(const struct host_datagram *datagram, struct discovery *message);
bool router_solicitation_is_valid(const struct host_datagram *datagram);
/* In the protocol of its addresses. A `to` that is broadcast becomes the proper IPv6 group. */
void discovery_encode(struct writer *frame, const struct discovery *message);
