#include "fwdd/gateway/relay.h"

static const Weft__DhcpConfig default_settings = WEFT__DHCP_CONFIG__INIT;

bool relay_of_link(const struct forwarding *core, const struct link *link, enum ip_family family,
		   struct relay *relay)
{
	const Weft__GatewayConfig *gateway = gateway_settings(link);
	bool is_ipv4 = family == IP_V4;

	*relay = (struct relay){
		.link = link,
		.family = family,
		.settings = (is_ipv4 ? core->config->ipv4_dhcp : core->config->ipv6_dhcp)
				    ?: &default_settings,
		.servers = is_ipv4 ? gateway->ipv4_relay : gateway->ipv6_relay,
	};
	return relay->settings->relay && relay->servers && relay->servers->n_servers > 0;
}

bool relay_is_addressed(const struct relay *relay, const struct upcall *upcall,
			const struct host_datagram *datagram)
{
	if (mac_is_unicast(&datagram->to))
		return link_has_address(relay->link, &datagram->destination);
	return link_serves(relay->link, upcall);
}

static const struct vrf *vrf_of_server(const struct forwarding *core, const struct relay *relay,
				       const Weft__GatewayConfig__Server *server)
{
	return server->vrf ? vrf_named(&core->vrfs, server->vrf) : relay->link->vrf;
}

static struct ip_address first_address(const struct link *link, enum ip_family family)
{
	VECTOR_FOR_EACH(own, &link->addresses)
		if (own->address.family == family)
			return own->address;
	return (struct ip_address){ 0 };
}

/* NULL unless it is up, in that VRF. */
static const struct link *source_link(const struct forwarding *core, const struct relay *relay,
				      const struct vrf *vrf)
{
	const char *name = relay->servers->source_interface ?: relay->settings->source_interface;
	const struct link *source = name ? link_named(&core->links, name) : relay->link;

	return source && source->up && source->vrf == vrf ? source : NULL;
}

/* False if there is no address for the server to reply to, or none to name the link by. */
static bool take_notes(const struct forwarding *core, const struct relay *relay,
		       const struct vrf *vrf, struct relay_notes *notes)
{
	const struct link *source = source_link(core, relay, vrf);
	const Weft__DhcpConfig *settings = relay->settings;

	if (!source)
		return false;
	*notes = (struct relay_notes){ .relay = first_address(source, relay->family),
				       .link = first_address(relay->link, relay->family),
				       .remote_id = core->links.system_mac };
	if (settings->vpn_option)
		notes->vpn = relay->link->vrf->name.text;
	if (relay->family == IP_V6 || source != relay->link || settings->information_option ||
	    settings->vpn_option)
		notes->circuit = relay->link->domain;
	return notes->relay.family && notes->link.family;
}

static enum gateway_counter relay_to_server(struct forwarding *core, const struct relay *relay,
					    const Weft__GatewayConfig__Server *server,
					    request_encoder *encode, const void *request)
{
	const struct vrf *vrf = vrf_of_server(core, relay, server);
	uint16_t port = relay->family == IP_V4 ? DHCP_SERVER_PORT : DHCPV6_SERVER_PORT;
	struct frame_buffer buffer;
	struct writer body = writer_over(&buffer, sizeof(buffer));
	struct relay_notes notes;

	if (!take_notes(core, relay, vrf, &notes))
		return COUNT_DHCP_NO_SOURCE;
	encode(&body, &notes, request);

	struct host_datagram datagram = { .source = notes.relay,
					  .destination = ip_from_field(server->address),
					  .ttl = INITIAL_TTL,
					  .is_udp = true,
					  .source_port = port,
					  .destination_port = port,
					  .body = cursor_over(body.start, body.length) };

	if (body.failed || !gateway_route(core, vrf->id, &datagram))
		return COUNT_DHCP_MALFORMED;
	return relay->family == IP_V4 ? COUNT_DHCP_TO_SERVER : COUNT_DHCP6_TO_SERVER;
}

void relay_to_servers(struct forwarding *core, const struct relay *relay, request_encoder *encode,
		      const void *request)
{
	for (size_t i = 0; i < relay->servers->n_servers; i++)
		gateway_count(core, relay_to_server(core, relay, relay->servers->servers[i], encode,
						    request));
}

static bool has_server_in(const struct forwarding *core, const struct relay *relay,
			  const struct vrf *vrf)
{
	for (size_t i = 0; i < relay->servers->n_servers; i++)
		if (vrf_of_server(core, relay, relay->servers->servers[i]) == vrf)
			return true;
	return false;
}

/* Whether the link's relay asks a server in this VRF, and from this address. */
static bool expects_reply(const struct forwarding *core, const struct link *link,
			  const struct vrf *vrf, const struct ip_address *sent_to,
			  struct relay *relay)
{
	return relay_of_link(core, link, sent_to->family, relay) &&
	       has_server_in(core, relay, vrf) &&
	       link_has_address(source_link(core, relay, vrf), sent_to);
}

bool relay_of_reply(struct forwarding *core, const struct upcall *upcall,
		    const struct ip_address *sent_to, uint32_t circuit, struct relay *relay)
{
	const struct vrf *vrf = vrf_with_id(&core->vrfs, upcall->vrf);

	if (expects_reply(core, routing_link(core, circuit), vrf, sent_to, relay))
		return true;
	/* There may be no circuit, or it may be another leaf's number for the VLAN. */
	VECTOR_FOR_EACH(link, &vrf->links)
		if (link_has_address(*link, sent_to) &&
		    expects_reply(core, *link, vrf, sent_to, relay))
			return true;
	gateway_count(core, COUNT_DHCP_STRAY);
	return false;
}

void relay_hear_lease(struct forwarding *core, uint16_t domain, const struct ip_address *address,
		      const struct mac_address *mac)
{
	if (ip_is_unicast(address) && mac_at_port(core, domain, mac))
		address_hear(core, &(struct binding_key){ domain, *address, 0 }, mac);
}
