#include "config/rules/encapsulation.h"

#include "lib/message.h"

static void validate_mapping(struct validation *validation, const Weft__InterfaceConfig *port,
			     const Weft__EncapsulationConfig__Mapping *mapping, bool is_tunnel)
{
	uintptr_t key[] = { (uintptr_t)port, mapping->vlan };

	if (validation_claim(validation, "mapped VLAN", key, sizeof(key), mapping))
		validation_error(validation, &mapping->base, NULL, "%s maps VLAN %u twice",
				 port->name, mapping->vlan);
	else if (is_tunnel && mapping->vlan == port->mappings->tunnel_vlan)
		validation_error(validation, &mapping->base, NULL,
				 "VLAN %u carries the tunnels of %s, so it cannot be in one",
				 mapping->vlan, port->name);
	else if (port->mode != WEFT__INTERFACE_CONFIG__MODE__TRUNK)
		validation_dormant(validation, &mapping->base, NULL,
				   "%s is not a trunk, so it maps nothing", port->name);
	else if (is_tunnel && !port->mappings->has_tunnel_destination)
		validation_dormant(validation, &mapping->base, NULL,
				   "%s has no \"switchport tunnel destination\"", port->name);
}

static void validate_port(struct validation *validation, const Weft__InterfaceConfig *port)
{
	const Weft__EncapsulationConfig *mappings = port->mappings;
	struct ip_address host = ip_from_field(mappings->tunnel_destination);

	if (mappings->has_tunnel_destination && (!ip_is_unicast(&host) || ip_is_link_local(&host)))
		validation_error(validation, &mappings->base, "tunnel_destination",
				 "%s cannot be the end of a tunnel", ip_format(&host).text);
	for (size_t i = 0; i < mappings->n_tags; i++)
		validate_mapping(validation, port, mappings->tags[i], false);
	for (size_t i = 0; i < mappings->n_vnis; i++)
		validate_mapping(validation, port, mappings->vnis[i], true);
	for (size_t i = 0; i < mappings->n_vsids; i++)
		validate_mapping(validation, port, mappings->vsids[i], true);
}

void encapsulation_validate(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_interfaces; i++)
		if (config->interfaces[i]->mappings)
			validate_port(validation, config->interfaces[i]);
}
