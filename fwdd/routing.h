/*
 * fwdd/routing.h - what the rest of the core may ask of routing on links (state/links.h).
 *
 * All of these may be called during an upcall, and take effect at once.
 */
#pragma once

#include "fwdd/core.h"

/*
 * Route the address to this MAC on the link, wherever the MAC table has that. It beats a host
 * route from another VTEP. It lasts for the link's generation, and does nothing if that is down.
 */
void host_attach(struct forwarding *core, uint32_t domain, const struct ip_address *address,
		 const struct mac_address *mac);
/* Harmless if the address is not attached in that domain. */
void host_detach(struct forwarding *core, uint32_t domain, const struct ip_address *address);

/* DOMAIN_INSPECTED and DOMAIN_KEEPS_UNKNOWN_LOCAL, for a VLAN with or without an SVI. */
void domain_set_options(struct forwarding *core, uint16_t vlan, unsigned int options);

/*
 * Send an untagged frame into a domain: to a port, a tunnel or a far switch, or with 0 wherever
 * its destination MAC leads, which may be a flood.
 */
void send_in_domain(struct forwarding *core, uint32_t domain, uint32_t destination,
		    const struct frame *frame);
/* Route an IP packet of the switch's own. It is in an untagged frame, whose MACs do not matter. */
void send_in_vrf(struct forwarding *core, uint32_t vrf, const struct frame *frame);
/* The address to send from in a VRF, by choice one of that domain's link. None if it has none. */
struct ip_address choose_source(const struct forwarding *core, uint32_t vrf, uint32_t domain,
				const struct ip_address *peer);

/* upcalls.c: offer it to each part of the core in turn. True if one took it. */
bool upcall_dispatch(void *core, const struct upcall *upcall);
