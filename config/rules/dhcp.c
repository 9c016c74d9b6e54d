#include "config/rules/dhcp.h"

#include <string.h>

#include "lib/interface.h"
#include "lib/message.h"

#define SERVER_LIMIT 16

static void validate_server(struct validation *validation, const Weft__Config *config,
			    const Weft__InterfaceConfig *svi, const char *source_name,
			    const Weft__GatewayConfig__Server *server)
{
	struct ip_address address = ip_from_field(server->address);
	const Weft__InterfaceConfig *source =
		source_name ? interface_find(config, source_name) : svi;
	const char *vrf = server->vrf ?: svi->vrf;

	if (!ip_is_unicast(&address) || ip_is_link_local(&address))
		validation_error(validation, &server->base, NULL,
				 "%s cannot be a DHCP server's address", ip_format(&address).text);
	else if (!source || strcmp(source->vrf ?: "", vrf ?: "") != 0)
		validation_dormant(validation, &server->base, NULL,
				   "the relay needs a source-interface in the server's VRF, %s",
				   vrf ?: "default");
}

static void validate_relay(struct validation *validation, const Weft__Config *config,
			   const Weft__InterfaceConfig *svi, const Weft__DhcpConfig *global,
			   const Weft__GatewayConfig__Relay *relay)
{
	if (!relay)
		return;

	const char *source = relay->source_interface ?: global ? global->source_interface : NULL;

	for (size_t i = 0; i < relay->n_servers; i++) {
		if (i < SERVER_LIMIT)
			validate_server(validation, config, svi, source, relay->servers[i]);
		else
			validation_error(validation, &relay->servers[i]->base, NULL,
					 "an SVI has at most %d servers of a family", SERVER_LIMIT);
	}
}

void dhcp_validate(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_interfaces; i++) {
		const Weft__InterfaceConfig *svi = config->interfaces[i];

		if (!svi->gateway)
			continue;
		validate_relay(validation, config, svi, config->ipv4_dhcp,
			       svi->gateway->ipv4_relay);
		validate_relay(validation, config, svi, config->ipv6_dhcp,
			       svi->gateway->ipv6_relay);
	}
}
