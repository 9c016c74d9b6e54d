/*
 * fwdd/gateway/gateway.h - what the switch says to hosts: ARP, ND, echoes, and relayed DHCP.
 *
 * A handler returns true if it has taken the frame, which then goes no further.
 */
#pragma once

#include "fwdd/endpoints/endpoints.h"
#include "fwdd/gateway/wire/discovery.h"
#include "fwdd/routing.h"

/* gateway.c */
bool gateway_upcall(struct forwarding *core, const struct upcall *upcall);
/* The link by which the frame arrived, or NULL. */
const struct link *arrival_link(const struct forwarding *core, const struct upcall *upcall);
/* Whether the link should serve this sender. An anycast gateway serves its own ports only. */
bool link_serves(const struct link *link, const struct upcall *upcall);
/* To where the destination MAC leads, if `destination` is 0. False if it is too long. */
bool gateway_send(struct forwarding *core, uint16_t domain, uint32_t destination,
		  const struct host_datagram *datagram);
bool gateway_route(struct forwarding *core, uint32_t vrf, const struct host_datagram *datagram);

static inline void gateway_count(struct forwarding *core, enum gateway_counter counter)
{
	core->gateway.counters[counter]++;
}

static inline struct frame frame_of(const struct writer *writer)
{
	return (struct frame){ .bytes = writer->start, .size = writer->length };
}

/* neighbors.c */
bool neighbors_receive(struct forwarding *core, const struct upcall *upcall,
		       const struct discovery *message);
/* A router advertisement has come from a host. */
void neighbors_hear_router(struct forwarding *core, const struct upcall *upcall,
			   const struct host_datagram *datagram);
/* Ask one MAC, or with the broadcast one all, who has the address. */
void neighbors_ask(struct forwarding *core, const struct binding_key *key,
		   const struct mac_address *to);

/* advertise.c */
void advertisers_init(struct forwarding *core);
void advertisers_free(struct forwarding *core);
/* After the links have been settled. */
void advertisers_review(struct forwarding *core);
void advertisers_solicited(struct forwarding *core, const struct upcall *upcall,
			   const struct host_datagram *datagram);
