/*
 * fwdd/gateway/relay4.c - relaying DHCP (RFC 1542, section 4; RFC 3046).
 */
#include "fwdd/gateway/relay.h"

#define HOP_LIMIT 16

static void encode_request(struct writer *out, struct relay_notes *notes, const void *request)
{
	const struct dhcp_message *message = request;

	dhcp_encode_for_server(out, message, ip_is_unspecified(&message->relay) ? notes : NULL);
}

/* A broadcast is flooded as well, since the VLAN may have a server of its own. */
static bool take_request(struct forwarding *core, const struct upcall *upcall,
			 const struct host_datagram *datagram, const struct dhcp_message *request)
{
	struct relay relay;

	if (!relay_of_link(core, arrival_link(core, upcall), IP_V4, &relay) ||
	    !relay_is_addressed(&relay, upcall, datagram))
		return false;
	if (request->hops > HOP_LIMIT)
		gateway_count(core, COUNT_DHCP_TOO_FAR);
	else if (ip_is_unspecified(&request->relay) ? request->has_relay_option
						    : link_has_address(relay.link, &request->relay))
		gateway_count(core, COUNT_DHCP_UNTRUSTED);
	else
		relay_to_servers(core, &relay, encode_request, request);
	return mac_is_unicast(&datagram->to);
}

static void hear_lease(struct forwarding *core, uint16_t domain, const struct dhcp_message *reply)
{
	if (reply->is_acknowledgement)
		relay_hear_lease(core, domain, &reply->offered, &reply->client_mac);
}

static void take_reply(struct forwarding *core, const struct upcall *upcall,
		       const struct dhcp_message *reply)
{
	struct frame_buffer buffer;
	struct writer body = writer_over(&buffer, sizeof(buffer));
	struct relay relay;

	if (!relay_of_reply(core, upcall, &reply->relay, reply->circuit, &relay))
		return;
	dhcp_encode_for_client(&body, reply);

	struct host_datagram datagram = {
		.from = relay.link->mac,
		.to = reply->client_mac,
		.destination = ip_is_unspecified(&reply->offered) ? reply->client : reply->offered,
		.ttl = INITIAL_TTL,
		.is_udp = true,
		.source_port = DHCP_SERVER_PORT,
		.destination_port = DHCP_CLIENT_PORT,
		.body = cursor_over(body.start, body.length),
	};
	const struct learnt_mac *client = mac_at_port(core, relay.link->domain, &datagram.to);

	datagram.source = link_address_toward(relay.link, &datagram.destination);
	if (reply->wants_broadcast || ip_is_unspecified(&datagram.destination)) {
		datagram.to = broadcast_mac;
		datagram.destination = ip_from_number(UINT32_MAX);
	}
	hear_lease(core, relay.link->domain, reply);

	bool sent = datagram.source.family && !body.failed &&
		    gateway_send(core, relay.link->domain, client ? client->place : 0, &datagram);

	gateway_count(core, sent ? COUNT_DHCP_TO_CLIENT : COUNT_DHCP_MALFORMED);
}

bool relay_receive(struct forwarding *core, const struct upcall *upcall,
		   const struct host_datagram *datagram)
{
	bool to_client = datagram->destination_port == DHCP_CLIENT_PORT;
	struct dhcp_message message;

	if (!to_client && datagram->destination_port != DHCP_SERVER_PORT)
		return false;
	if (!dhcp_decode(datagram->body, &message)) {
		gateway_count(core, COUNT_DHCP_MALFORMED);
		return upcall->reason == UPCALL_LOCAL;
	}
	if (message.is_request)
		return !to_client && take_request(core, upcall, datagram, &message);
	if (to_client && upcall->reason == UPCALL_INSPECT)
		hear_lease(core, upcall->domain, &message);
	if (to_client || upcall->reason != UPCALL_LOCAL)
		return false;
	take_reply(core, upcall, &message);
	return true;
}
