#include "config/rules/vrf.h"

#include <string.h>

#include "lib/interface.h"
#include "lib/message.h"

static const Weft__VlanConfig *vlan_with_vni(const Weft__Config *config, uint32_t vni)
{
	for (size_t i = 0; i < config->n_vlans; i++)
		if (config->vlans[i]->vni == vni)
			return config->vlans[i];
	return NULL;
}

static void validate_vni(struct validation *validation, const Weft__Config *config,
			 const Weft__VrfConfig *vrf)
{
	const Weft__VrfConfig *other =
		validation_claim(validation, "l3 vni", &vrf->vni, sizeof(vrf->vni), vrf);
	const Weft__VlanConfig *vlan = vlan_with_vni(config, vrf->vni);

	if (other)
		validation_error(validation, &vrf->base, "vni",
				 "VRF %s and VRF %s both have VNI %u", other->name, vrf->name,
				 vrf->vni);
	else if (vlan && vrf->vni_l3)
		validation_error(validation, &vrf->base, "vni",
				 "VNI %u is VLAN %u's, so VRF %s must name it without \"l3\"",
				 vrf->vni, vlan->id, vrf->name);
	else if (!vlan && !vrf->vni_l3)
		validation_dormant(validation, &vrf->base, "vni",
				   "VNI %u needs a VLAN with an SVI, or the word \"l3\"", vrf->vni);
}

static void validate_vrf(struct validation *validation, const Weft__Config *config,
			 const Weft__VrfConfig *vrf)
{
	const Weft__VrfConfig *other =
		vrf->has_rd ? validation_claim(validation, "vrf rd", &vrf->rd, sizeof(vrf->rd), vrf)
			    : NULL;

	if (other)
		validation_error(validation, &vrf->base, "rd",
				 "VRF %s and VRF %s have the same route distinguisher", other->name,
				 vrf->name);
	if (vrf->has_vni)
		validate_vni(validation, config, vrf);
}

static void validate_mac(struct validation *validation, const ProtobufCMessage *message,
			 const char *field, ProtobufCBinaryData value)
{
	struct mac_address mac = mac_from_field(value);

	if (value.len && !mac_is_unicast(&mac))
		validation_error(validation, message, field, "%s cannot be a router's MAC",
				 mac_format(&mac).text);
}

static void validate_subinterface(struct validation *validation, const Weft__Config *config,
				  const Weft__InterfaceConfig *interface)
{
	struct {
		struct interface_name parent;
		uint32_t tag;
	} key = { interface_parent(interface->name), interface->encapsulation };
	const Weft__InterfaceConfig *parent = interface_find(config, key.parent.text);
	const Weft__InterfaceConfig *other =
		key.tag ? validation_claim(validation, "tag", &key, sizeof(key), interface) : NULL;

	if (other)
		validation_error(validation, &interface->base, "encapsulation",
				 "%s and %s both have the tag %u", other->name, interface->name,
				 key.tag);
	else if (!key.tag)
		validation_dormant(validation, &interface->base, NULL, "%s has no encapsulation",
				   interface->name);
	else if (!parent || !interface_is_routed(parent))
		validation_dormant(validation, &interface->base, NULL, "%s is not a routed port",
				   key.parent.text);
}

static void validate_member(struct validation *validation, const Weft__Config *config,
			    const Weft__InterfaceConfig *interface)
{
	if (interface->isis)
		validation_unsupported(validation, &interface->base, "vrf",
				       "IS-IS runs on %s, and only in the default VRF",
				       interface->name);
	else if (interface->ip_unnumbered)
		validation_unsupported(validation, &interface->base, "ip_unnumbered",
				       "%s is a tenant's, and needs an address of its own",
				       interface->name);
	else if (!vrf_find(config, interface->vrf))
		validation_dormant(validation, &interface->base, "vrf",
				   "%s is down, because VRF %s is not configured", interface->name,
				   interface->vrf);
}

static void validate_interface(struct validation *validation, const Weft__Config *config,
			       const Weft__InterfaceConfig *interface)
{
	if (interface->vrf)
		validate_member(validation, config, interface);
	if (interface_kind(interface->name) == INTERFACE_SUBINTERFACE)
		validate_subinterface(validation, config, interface);
	validate_mac(validation, &interface->base, "mac", interface->mac);
	if (interface->anycast_gateway && !config->has_anycast_gateway_mac)
		validation_dormant(validation, &interface->base, "anycast_gateway",
				   "%s is down, because there is no anycast-gateway-mac",
				   interface->name);
}

static void validate_routed_members(struct validation *validation, const Weft__NveConfig *nve)
{
	for (size_t i = 0; i < nve->n_members; i++)
		validation_claim(validation, "member", &nve->members[i]->vni, sizeof(uint32_t),
				 nve);
	for (size_t i = 0; i < nve->n_routed_members; i++) {
		const Weft__NveConfig__RoutedMember *member = nve->routed_members[i];

		if (validation_claim(validation, "member", &member->vni, sizeof(uint32_t), member))
			validation_error(validation, &member->base, NULL,
					 "VNI %u is a member both with associate-vrf and without",
					 member->vni);
	}
}

void vrf_validate(struct validation *validation, const Weft__Config *config)
{
	const Weft__InterfaceConfig *nve = interface_find(config, "nve1");

	validate_mac(validation, &config->base, "anycast_gateway_mac", config->anycast_gateway_mac);
	for (size_t i = 0; i < config->n_vrfs; i++)
		validate_vrf(validation, config, config->vrfs[i]);
	for (size_t i = 0; i < config->n_interfaces; i++)
		validate_interface(validation, config, config->interfaces[i]);
	if (nve && nve->nve)
		validate_routed_members(validation, nve->nve);
}
