#include "config/rules/pim.h"

#include "config/rules/policy.h"
#include "config/rules/snooping.h"
#include "lib/interface.h"
#include "lib/message.h"

struct scope {
	struct validation *validation;
	const Weft__Config *config;
	enum ip_family family;
};

static void validate_unicast(const struct scope *scope, const ProtobufCMessage *message,
			     ProtobufCBinaryData field)
{
	struct ip_address address = ip_from_field(field);

	if (!ip_is_unicast(&address) || ip_is_link_local(&address))
		validation_error(scope->validation, message, NULL,
				 "%s is no routable unicast address", ip_format(&address).text);
}

static void validate_range(const struct scope *scope, const ProtobufCMessage *message,
			   const char *field, const Weft__Prefix *range)
{
	struct ip_prefix prefix = prefix_from_field(range);

	if (range && !ip_is_multicast(&prefix.address))
		validation_error(scope->validation, message, field, "%s is no range of groups",
				 prefix_format(&prefix).text);
}

static void validate_map(const struct scope *scope, const ProtobufCMessage *message,
			 const char *field, const char *name)
{
	validate_map_name(scope->validation, scope->config, message, field, name);
}

static void validate_list(const struct scope *scope, const ProtobufCMessage *message,
			  const char *field, const char *name)
{
	if (name && !prefix_list_is_defined(scope->config, scope->family, name))
		validation_dormant(scope->validation, message, field,
				   "prefix list %s is not defined, and so permits all", name);
}

static void validate_vrf(const struct scope *scope, const Weft__PimConfig *pim)
{
	if (!pim)
		return;
	for (size_t i = 0; i < pim->n_rendezvous_points; i++) {
		const Weft__PimConfig__RendezvousPoint *entry = pim->rendezvous_points[i];

		validate_unicast(scope, &entry->base, entry->address);
		validate_range(scope, &entry->base, NULL, entry->groups);
		validate_map(scope, &entry->base, NULL, entry->route_map);
		validate_list(scope, &entry->base, NULL, entry->prefix_list);
	}
	for (size_t i = 0; i < pim->n_anycast_members; i++) {
		validate_unicast(scope, &pim->anycast_members[i]->base,
				 pim->anycast_members[i]->address);
		validate_unicast(scope, &pim->anycast_members[i]->base,
				 pim->anycast_members[i]->member);
	}
	for (size_t i = 0; i < pim->n_ssm_ranges; i++)
		validate_range(scope, &pim->base, "ssm_ranges", pim->ssm_ranges[i]);
	if (pim->no_ssm && pim->n_ssm_ranges > 0)
		validation_error(scope->validation, &pim->base, "no_ssm",
				 "there are source-specific ranges; remove them first");
	validate_map(scope, &pim->base, "shared_tree_map", pim->shared_tree_map);
	validate_map(scope, &pim->base, "register_map", pim->register_map);
	if (pim->register_source && !interface_find(scope->config, pim->register_source))
		validation_dormant(scope->validation, &pim->base, "register_source",
				   "%s is not configured, so no register is sent",
				   pim->register_source);
}

static void validate_interface(const struct scope *scope, const Weft__InterfaceConfig *interface,
			       const Weft__PimInterfaceConfig *pim)
{
	if (!pim)
		return;
	if (pim->sparse_mode && !interface_is_routed(interface))
		validation_dormant(scope->validation, &pim->base, "sparse_mode", "%s is not routed",
				   interface->name);
	validate_list(scope, &pim->base, "neighbor_prefix_list", pim->neighbor_prefix_list);
	validate_map(scope, &pim->base, "neighbor_map", pim->neighbor_map);
	validate_map(scope, &pim->base, "join_map", pim->join_map);
	validate_map(scope, &pim->base, "inbound_join_map", pim->inbound_join_map);
	validate_map(scope, &pim->base, "outbound_join_map", pim->outbound_join_map);
}

static void validate_listeners(const struct scope *scope, const Weft__MembershipConfig *settings)
{
	if (!settings)
		return;
	validate_map(scope, &settings->base, "report_map", settings->report_map);
	for (size_t i = 0; i < settings->n_static_groups; i++)
		validate_static_group(scope->validation, settings->static_groups[i]);
}

static void validate_msdp(const struct scope *scope, const Weft__MsdpConfig *msdp)
{
	for (size_t i = 0; msdp && i < msdp->n_peers; i++) {
		const Weft__MsdpConfig__Peer *peer = msdp->peers[i];

		validate_unicast(scope, &peer->base, peer->address);
		validate_map(scope, &peer->base, "inbound_map", peer->inbound_map);
		validate_map(scope, &peer->base, "outbound_map", peer->outbound_map);
		if (peer->hold_seconds <= peer->keepalive_seconds)
			validation_error(scope->validation, &peer->base, "hold_seconds",
					 "the timeout must be longer than the interval");
		if (!peer->connect_source || !interface_find(scope->config, peer->connect_source))
			validation_dormant(
				scope->validation, &peer->base, NULL,
				"the MSDP peer has no connect-source that is configured");
		else if (!scope->config->features || !scope->config->features->pim)
			validation_dormant(scope->validation, &peer->base, NULL,
					   "MSDP needs \"feature pim\"");
	}
}

void pim_validate(struct validation *validation, const Weft__Config *config)
{
	struct scope ipv4 = { validation, config, IP_V4 }, ipv6 = { validation, config, IP_V6 };

	validate_vrf(&ipv4, config->pim);
	validate_vrf(&ipv6, config->pim6);
	validate_msdp(&ipv4, config->msdp);
	for (size_t i = 0; i < config->n_vrfs; i++) {
		validate_vrf(&ipv4, config->vrfs[i]->pim);
		validate_vrf(&ipv6, config->vrfs[i]->pim6);
		validate_msdp(&ipv4, config->vrfs[i]->msdp);
	}
	for (size_t i = 0; i < config->n_interfaces; i++) {
		const Weft__InterfaceConfig *interface = config->interfaces[i];

		validate_interface(&ipv4, interface, interface->pim);
		validate_interface(&ipv6, interface, interface->pim6);
		validate_listeners(&ipv4, interface->igmp);
		validate_listeners(&ipv6, interface->mld);
	}
}
