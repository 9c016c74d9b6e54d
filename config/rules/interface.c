#include "config/rules/interface.h"

#include <string.h>

#include "lib/interface.h"
#include "lib/message.h"

/* The first of the interface's fields that only a bridged port can use, or NULL. */
static const char *bridging_field(const Weft__InterfaceConfig *interface)
{
	if (interface->has_mode)
		return "mode";
	if (interface->has_access_vlan)
		return "access_vlan";
	if (interface->has_native_vlan)
		return "native_vlan";
	if (interface->mappings)
		return "mappings";
	return interface->allowed_vlans ? "allowed_vlans" : NULL;
}

static void validate_layer(struct validation *validation, const Weft__InterfaceConfig *port)
{
	Weft__InterfaceConfig unsaid = *port;

	unsaid.has_switchport = false;
	if (port->switchport && interface_is_routed(&unsaid))
		validation_error(validation, &port->base, "switchport",
				 "%s has both \"switchport\" and IP commands", port->name);
	else if (interface_is_routed(port) && bridging_field(port))
		validation_error(validation, &port->base, bridging_field(port),
				 "%s is routed, so it can have no \"switchport\" settings",
				 port->name);
}

static void validate_device(struct validation *validation, const Weft__InterfaceConfig *port)
{
	struct interface_name device = interface_device(port->name);
	const Weft__InterfaceConfig *other =
		validation_claim(validation, "device", device.text, strlen(device.text), port);

	if (other)
		validation_error(validation, &port->base, NULL, "%s and %s are the same device",
				 other->name, port->name);
	if (strchr(device.text, '/'))
		validation_dormant(validation, &port->base, NULL,
				   "%s stands for no Linux device; only Ethernet1/N does",
				   port->name);
}

static void validate_address(struct validation *validation, const Weft__InterfaceConfig *interface,
			     const char *field, const Weft__Prefix *prefix)
{
	struct ip_address address = ip_from_field(prefix->address);
	struct {
		struct ip_address address;
		struct vrf_name vrf;
	} key = { address, vrf_name(interface->vrf) };
	const Weft__InterfaceConfig *other =
		validation_claim(validation, "address", &key, sizeof(key), interface);

	if (!ip_is_unicast(&address) || !prefix->length ||
	    (address.family == IP_V6 && ip_is_link_local(&address)))
		validation_error(validation, &interface->base, field,
				 "%s/%u cannot be an address of %s", ip_format(&address).text,
				 prefix->length, interface->name);
	else if (other)
		validation_error(validation, &interface->base, field,
				 "%s is an address of both %s and %s", ip_format(&address).text,
				 other->name, interface->name);
}

static void validate_addresses(struct validation *validation, const Weft__Config *config,
			       const Weft__InterfaceConfig *interface)
{
	if (interface->ip_address)
		validate_address(validation, interface, "ip_address", interface->ip_address);
	for (size_t i = 0; i < interface->n_secondary_addresses; i++)
		validate_address(validation, interface, "secondary_addresses",
				 interface->secondary_addresses[i]);
	for (size_t i = 0; i < interface->n_ipv6_addresses; i++)
		validate_address(validation, interface, "ipv6_addresses",
				 interface->ipv6_addresses[i]);
	if (!interface->ip_unnumbered)
		return;
	if (interface->ip_address || interface->n_secondary_addresses)
		validation_error(validation, &interface->base, "ip_unnumbered",
				 "%s has an address of its own, so it cannot borrow one",
				 interface->name);
	else if (!interface_find(config, interface->ip_unnumbered))
		validation_dormant(validation, &interface->base, "ip_unnumbered",
				   "%s borrows the address of %s, which is not configured",
				   interface->name, interface->ip_unnumbered);
}

void interface_validate(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_interfaces; i++) {
		const Weft__InterfaceConfig *interface = config->interfaces[i];

		if (interface_kind(interface->name) == INTERFACE_PORT) {
			validate_layer(validation, interface);
			validate_device(validation, interface);
		}
		validate_addresses(validation, config, interface);
	}
}
