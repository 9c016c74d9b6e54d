#include "config/rules/endpoints.h"

#include "lib/interface.h"
#include "lib/message.h"

void endpoints_resolve(Weft__Config *config)
{
	const Weft__InterfaceConfig *interface = interface_find(config, "nve1");
	const Weft__NveConfig *nve = interface ? interface->nve : NULL;

	for (size_t i = 0; nve && nve->global_suppress_arp && i < nve->n_members; i++)
		if (!nve->members[i]->has_suppress_arp)
			nve->members[i]->has_suppress_arp = nve->members[i]->suppress_arp = true;
}

static bool validate_mac(struct validation *validation, const ProtobufCMessage *line,
			 ProtobufCBinaryData field)
{
	struct mac_address mac = mac_from_field(field);

	if (!mac_is_unicast(&mac))
		validation_error(validation, line, NULL, "%s cannot be a host's MAC",
				 mac_format(&mac).text);
	return mac_is_unicast(&mac);
}

static void validate_static_mac(struct validation *validation, const Weft__Config *config,
				const Weft__StaticMacConfig *line)
{
	if (!validate_mac(validation, &line->base, line->mac) || !line->interface)
		return;

	const Weft__InterfaceConfig *port = interface_find(config, line->interface);

	if (!port || interface_is_routed(port))
		validation_dormant(validation, &line->base, NULL, "%s is not a switched port",
				   line->interface);
}

static void validate_neighbors(struct validation *validation,
			       Weft__GatewayConfig__Neighbor *const *lines, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct ip_address address = ip_from_field(lines[i]->address);

		if (ip_is_unicast(&address))
			validate_mac(validation, &lines[i]->base, lines[i]->mac);
		else
			validation_error(validation, &lines[i]->base, NULL,
					 "%s cannot be a host's address", ip_format(&address).text);
	}
}

static void validate_gateway(struct validation *validation, const Weft__InterfaceConfig *interface)
{
	const Weft__GatewayConfig *gateway = interface->gateway;

	if (interface_kind(interface->name) == INTERFACE_PORT && !interface->vrf)
		validation_dormant(
			validation, &gateway->base, NULL,
			"Linux deals with the neighbours of %s, which is in no tenant's VRF",
			interface->name);
	validate_neighbors(validation, gateway->ipv4_neighbors, gateway->n_ipv4_neighbors);
	validate_neighbors(validation, gateway->ipv6_neighbors, gateway->n_ipv6_neighbors);
	if (gateway->router_lifetime_seconds > 0 &&
	    gateway->router_lifetime_seconds < gateway->advertisement_seconds)
		validation_error(
			validation, &gateway->base, "router_lifetime_seconds",
			"a router's lifetime cannot be shorter than its ra-interval of %u s",
			gateway->advertisement_seconds);
}

void endpoints_validate(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_static_macs; i++)
		validate_static_mac(validation, config, config->static_macs[i]);
	for (size_t i = 0; i < config->n_interfaces; i++)
		if (config->interfaces[i]->gateway)
			validate_gateway(validation, config->interfaces[i]);
}
