/*
 * fwdd/gateway/wire/dhcp.h - what a relay reads and changes in DHCP (RFC 2131, RFC 3046) and in
 * DHCPv6 (RFC 8415). Everything else in a message passes as it is.
 */
#pragma once

#include "fwdd/gateway/wire/datagram.h"

/* What a relay adds to a request. A server returns the circuit in its reply. */
struct relay_notes {
	struct ip_address relay; /* Where the server is to reply. */
	struct ip_address link;	 /* Our address on the client's link. */
	uint32_t circuit;	 /* 0 for none, which for IPv4 means no option 82 at all. */
	struct mac_address remote_id;
	const char *vpn; /* The client's VRF, "" for the default one, or NULL to leave it out. */
};

struct dhcp_message {
	struct cursor whole;
	bool is_request;
	bool is_acknowledgement;
	bool wants_broadcast;
	uint8_t hops;
	struct ip_address client;  /* Unspecified until it has an address. */
	struct ip_address offered; /* Likewise, if there is no offer. */
	struct ip_address relay;
	struct mac_address client_mac;
	bool has_relay_option;
	uint32_t circuit;
	struct cursor options; /* Up to the end mark. */
};

bool dhcp_decode(struct cursor bytes, struct dhcp_message *message);
/* With no notes, as for a request that has passed a relay already, only the hop is counted. */
void dhcp_encode_for_server(struct writer *out, const struct dhcp_message *request,
			    const struct relay_notes *notes);
void dhcp_encode_for_client(struct writer *out, const struct dhcp_message *reply);

enum dhcp6_kind { DHCP6_FROM_CLIENT, DHCP6_FROM_SERVER, DHCP6_RELAY_FORWARD, DHCP6_RELAY_REPLY };

struct dhcp6_message {
	struct cursor whole;
	enum dhcp6_kind kind;
	/* The rest is for the two kinds that pass between relays and servers. */
	uint8_t hops;
	struct ip_address peer;
	uint32_t circuit;
	struct cursor inner;
};

bool dhcp6_decode(struct cursor bytes, struct dhcp6_message *message);
/* Wrap what `peer` has sent. The notes' remote ID goes out as the client's MAC (RFC 6939). */
void dhcp6_encode_for_server(struct writer *out, const struct dhcp6_message *message,
			     const struct ip_address *peer, const struct relay_notes *notes);
/* Visit each address that a server's Reply leases. */
void dhcp6_visit_leases(struct cursor reply,
			void (*visit)(void *context, const struct ip_address *address),
			void *context);

/* The value of a virtual subnet selection option, of either family (RFC 6607, section 3.5). */
void dhcp_encode_vpn(struct writer *out, const char *vpn);
