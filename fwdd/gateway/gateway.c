/*
 * fwdd/gateway/gateway.c - sorting out what the pipeline hands over, and answering pings.
 */
#include "fwdd/gateway/gateway.h"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "fwdd/gateway/relay.h"

const struct link *arrival_link(const struct forwarding *core, const struct upcall *upcall)
{
	return routing_link(core, upcall->domain);
}

bool link_serves(const struct link *link, const struct upcall *upcall)
{
	return link && (is_port(upcall->source) || !link->config->anycast_gateway);
}

bool gateway_send(struct forwarding *core, uint16_t domain, uint32_t destination,
		  const struct host_datagram *datagram)
{
	struct frame_buffer buffer;
	struct writer writer = writer_over(&buffer, sizeof(buffer));

	datagram_write(&writer, datagram);

	struct frame frame = frame_of(&writer);

	if (!writer.failed)
		send_in_domain(core, domain, destination, &frame);
	return !writer.failed;
}

bool gateway_route(struct forwarding *core, uint32_t vrf, const struct host_datagram *datagram)
{
	struct frame_buffer buffer;
	struct writer writer = writer_over(&buffer, sizeof(buffer));

	datagram_write(&writer, datagram);

	struct frame frame = frame_of(&writer);

	if (!writer.failed)
		send_in_vrf(core, vrf, &frame);
	return !writer.failed;
}

static bool answer_echo(struct forwarding *core, const struct upcall *upcall,
			const struct host_datagram *request)
{
	bool is_ipv4 = request->source.family == IP_V4;
	struct host_datagram reply = { .from = request->to,
				       .to = request->from,
				       .source = request->destination,
				       .destination = request->source,
				       .ttl = INITIAL_TTL,
				       .type = is_ipv4 ? ICMP_ECHOREPLY : ICMP6_ECHO_REPLY,
				       .body = request->body };

	if (request->type != (is_ipv4 ? ICMP_ECHO : ICMP6_ECHO_REQUEST) ||
	    !ip_is_unicast(&request->source) || !ip_is_unicast(&request->destination))
		return false;
	if (ip_is_link_local(&request->destination) &&
	    !link_has_address(arrival_link(core, upcall), &request->destination))
		return false;
	gateway_count(core, COUNT_ECHO);
	if (ip_is_link_local(&request->source) || ip_is_link_local(&request->destination))
		return gateway_send(core, upcall->domain, upcall->source, &reply);
	return gateway_route(core, upcall->vrf, &reply);
}

static bool inspect_icmpv6(struct forwarding *core, const struct upcall *upcall,
			   const struct host_datagram *datagram)
{
	struct discovery message;

	switch (datagram->type) {
	case ND_NEIGHBOR_SOLICIT:
	case ND_NEIGHBOR_ADVERT:
		if (neighbor_discovery_decode(datagram, &message))
			return neighbors_receive(core, upcall, &message);
		gateway_count(core, COUNT_MALFORMED);
		break;
	case ND_ROUTER_SOLICIT:
		if (router_solicitation_is_valid(datagram))
			advertisers_solicited(core, upcall, datagram);
		else
			gateway_count(core, COUNT_MALFORMED);
		break;
	case ND_ROUTER_ADVERT:
		neighbors_hear_router(core, upcall, datagram);
		break;
	default:
		break;
	}
	return false;
}

static bool receive_arp(struct forwarding *core, const struct upcall *upcall, struct cursor packet)
{
	struct discovery message;

	if (arp_decode(upcall->ethernet, packet, &message))
		return neighbors_receive(core, upcall, &message);
	gateway_count(core, COUNT_MALFORMED);
	return false;
}

static bool receive(struct forwarding *core, const struct upcall *upcall)
{
	struct cursor packet = cursor_over(upcall->payload, upcall->payload_size);
	struct host_datagram datagram;

	if (upcall->ethernet->type == network16(ETHER_ARP))
		return receive_arp(core, upcall, packet);
	if (!datagram_parse(upcall->ethernet, packet, &datagram))
		return false;
	if (datagram.is_udp)
		return datagram.source.family == IP_V4 ? relay_receive(core, upcall, &datagram)
						       : relay6_receive(core, upcall, &datagram);
	if (upcall->reason == UPCALL_LOCAL)
		return answer_echo(core, upcall, &datagram);
	return datagram.source.family == IP_V6 && inspect_icmpv6(core, upcall, &datagram);
}

/* A packet is weaker proof than ARP, since its sender may be forwarding for another. */
static void hear_routed_source(struct forwarding *core, const struct upcall *upcall)
{
	struct binding_key key = { upcall->domain, upcall->address, 0 };
	const struct mac_address *mac = &upcall->ethernet->source;
	struct address_claim owner;

	if (!address_find_owner(core, &key, &owner) || mac_equal(&owner.mac, mac))
		address_hear(core, &key, mac);
	else
		search_start(core, &key);
}

bool gateway_upcall(struct forwarding *core, const struct upcall *upcall)
{
	switch (upcall->reason) {
	case UPCALL_GLEAN:
		search_glean(core, &(struct binding_key){ upcall->domain, upcall->address, 0 });
		return true;
	case UPCALL_NEW_SOURCE:
		hear_routed_source(core, upcall);
		return true;
	default:
		return receive(core, upcall);
	}
}
