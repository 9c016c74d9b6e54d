/*
 * fwdd/gateway/relay6.c - relaying DHCPv6 (RFC 8415, section 19).
 */
#include "fwdd/gateway/relay.h"

#define HOP_LIMIT 8

struct request {
	struct dhcp6_message message;
	const struct host_datagram *datagram;
};

struct lessee {
	struct forwarding *core;
	uint16_t domain;
	struct mac_address mac;
};

static void encode_request(struct writer *out, struct relay_notes *notes, const void *context)
{
	const struct request *request = context;

	notes->remote_id = request->datagram->from;
	dhcp6_encode_for_server(out, &request->message, &request->datagram->source, notes);
}

static bool take_request(struct forwarding *core, const struct upcall *upcall,
			 const struct request *request)
{
	const struct host_datagram *datagram = request->datagram;
	struct relay relay;

	if (!relay_of_link(core, arrival_link(core, upcall), IP_V6, &relay) ||
	    !relay_is_addressed(&relay, upcall, datagram))
		return false;
	/* The reply names the client by this address alone. */
	if (ip_is_link_local(&datagram->source))
		relay_hear_lease(core, upcall->domain, &datagram->source, &datagram->from);
	if (request->message.hops >= HOP_LIMIT)
		gateway_count(core, COUNT_DHCP_TOO_FAR);
	else
		relay_to_servers(core, &relay, encode_request, request);
	return mac_is_unicast(&datagram->to);
}

static void hear_lease(void *context, const struct ip_address *address)
{
	const struct lessee *lessee = context;

	relay_hear_lease(lessee->core, lessee->domain, address, &lessee->mac);
}

/* A client that is unknown here is sent a broadcast frame, which only it will take. */
static struct mac_address mac_of_peer(struct forwarding *core, const struct binding_key *peer)
{
	const struct binding *binding = binding_find(&core->endpoints, peer);
	struct address_claim claim;

	if (binding)
		return binding->pair.mac;
	return claim_find(core, peer, &claim) ? claim.mac : broadcast_mac;
}

static void take_reply(struct forwarding *core, const struct upcall *upcall,
		       const struct host_datagram *arrived, const struct dhcp6_message *reply)
{
	struct dhcp6_message inner;
	struct relay relay;

	if (!relay_of_reply(core, upcall, &arrived->destination, reply->circuit, &relay))
		return;
	if (!dhcp6_decode(reply->inner, &inner) || !ip_is_unicast(&reply->peer) ||
	    !relay.link->link_local.family) {
		gateway_count(core, COUNT_DHCP_MALFORMED);
		return;
	}

	uint16_t domain = relay.link->domain;
	struct host_datagram datagram = {
		.from = relay.link->mac,
		.to = mac_of_peer(core, &(struct binding_key){ domain, reply->peer, 0 }),
		.source = relay.link->link_local,
		.destination = reply->peer,
		.ttl = INITIAL_TTL,
		.is_udp = true,
		.source_port = DHCPV6_SERVER_PORT,
		.destination_port =
			inner.kind == DHCP6_RELAY_REPLY ? DHCPV6_SERVER_PORT : DHCPV6_CLIENT_PORT,
		.body = reply->inner,
	};

	dhcp6_visit_leases(reply->inner, hear_lease, &(struct lessee){ core, domain, datagram.to });
	gateway_count(core, gateway_send(core, domain, 0, &datagram) ? COUNT_DHCP6_TO_CLIENT
								     : COUNT_DHCP_MALFORMED);
}

bool relay6_receive(struct forwarding *core, const struct upcall *upcall,
		    const struct host_datagram *datagram)
{
	struct request request = { .datagram = datagram };
	bool is_local = upcall->reason == UPCALL_LOCAL;

	if (datagram->destination_port == DHCPV6_CLIENT_PORT && !is_local)
		dhcp6_visit_leases(datagram->body, hear_lease,
				   &(struct lessee){ core, upcall->domain, datagram->to });
	if (datagram->destination_port != DHCPV6_SERVER_PORT)
		return false;
	if (!dhcp6_decode(datagram->body, &request.message) ||
	    request.message.kind == DHCP6_FROM_SERVER) {
		gateway_count(core, COUNT_DHCP_MALFORMED);
		return is_local;
	}
	if (request.message.kind != DHCP6_RELAY_REPLY)
		return take_request(core, upcall, &request);
	if (is_local)
		take_reply(core, upcall, datagram, &request.message);
	return is_local;
}
