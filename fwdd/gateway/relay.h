/*
 * fwdd/gateway/relay.h - the DHCP relay. It keeps no state: a reply says where it is going.
 */
#pragma once

#include "fwdd/gateway/gateway.h"
#include "fwdd/gateway/wire/dhcp.h"

/* relay4.c and relay6.c: any UDP. */
bool relay_receive(struct forwarding *core, const struct upcall *upcall,
		   const struct host_datagram *datagram);
bool relay6_receive(struct forwarding *core, const struct upcall *upcall,
		    const struct host_datagram *datagram);

/* relay.c: what the two have in common. */

/* One family's relay on one SVI. */
struct relay {
	const struct link *link;
	enum ip_family family;
	const Weft__DhcpConfig *settings;
	const Weft__GatewayConfig__Relay *servers;
};

/* False if the link, which may be NULL, relays nothing of that family. */
bool relay_of_link(const struct forwarding *core, const struct link *link, enum ip_family family,
		   struct relay *relay);
/* Whether the frame is for the relay: sent to everyone, or to the link itself. */
bool relay_is_addressed(const struct relay *relay, const struct upcall *upcall,
			const struct host_datagram *datagram);

typedef void request_encoder(struct writer *out, struct relay_notes *notes, const void *request);

void relay_to_servers(struct forwarding *core, const struct relay *relay, request_encoder *encode,
		      const void *request);
/*
 * The relay that a reply is for: its circuit's, or else that of the link whose address it was sent
 * to. False, and counted, unless that relay has a server in the VRF that the reply came by.
 */
bool relay_of_reply(struct forwarding *core, const struct upcall *upcall,
		    const struct ip_address *sent_to, uint32_t circuit, struct relay *relay);
/* A server has given this address to this MAC. */
void relay_hear_lease(struct forwarding *core, uint16_t domain, const struct ip_address *address,
		      const struct mac_address *mac);
