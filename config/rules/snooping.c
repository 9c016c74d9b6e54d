#include "config/rules/snooping.h"

#include "lib/interface.h"
#include "lib/message.h"
#include "lib/snooping.h"

static void validate_querier(struct validation *validation, const Weft__MembershipConfig *settings)
{
	struct ip_address address = ip_from_field(settings->querier);

	if (address.family == IP_V4 && !ip_is_unicast(&address))
		validation_error(validation, &settings->base, "querier", "%s is no unicast address",
				 ip_format(&address).text);
	if (address.family == IP_V6 && !ip_is_link_local(&address))
		validation_error(validation, &settings->base, "querier",
				 "hosts ignore an MLD querier whose address is not link-local");
}

static void validate_port(struct validation *validation, const Weft__Config *config, uint32_t vlan,
			  const ProtobufCMessage *message, const char *field, const char *name)
{
	if (!interface_bridges(interface_find(config, name), vlan))
		validation_dormant(validation, message, field, "%s is no edge port of VLAN %u",
				   name, vlan);
}

bool validate_static_group(struct validation *validation,
			   const Weft__MembershipConfig__StaticGroup *entry)
{
	struct ip_address group = ip_from_field(entry->group);
	struct ip_address source = ip_from_field(entry->source);

	if (snooping_exempts(&group))
		validation_error(validation, &entry->base, NULL,
				 "%s is always flooded, and never routed", ip_format(&group).text);
	else if (source.family && !ip_is_unicast(&source))
		validation_error(validation, &entry->base, NULL, "%s is no unicast address",
				 ip_format(&source).text);
	else
		return true;
	return false;
}

static void validate_settings(struct validation *validation, const Weft__Config *config,
			      uint32_t vlan, const Weft__MembershipConfig *settings)
{
	if (!settings)
		return;
	validate_querier(validation, settings);
	for (size_t i = 0; i < settings->n_router_interfaces; i++)
		validate_port(validation, config, vlan, &settings->base, "router_interfaces",
			      settings->router_interfaces[i]);
	for (size_t i = 0; i < settings->n_static_groups; i++) {
		const Weft__MembershipConfig__StaticGroup *entry = settings->static_groups[i];

		if (validate_static_group(validation, entry))
			validate_port(validation, config, vlan, &entry->base, NULL,
				      entry->interface);
	}
}

void snooping_validate(struct validation *validation, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_vlan_services; i++) {
		const Weft__VlanServicesConfig *services = config->vlan_services[i];

		validate_settings(validation, config, services->id, services->igmp);
		validate_settings(validation, config, services->id, services->mld);
	}
}
