#include "config/rules/overlay_multicast.h"

#include "config/rules/policy.h"
#include "lib/message.h"
#include "lib/overlay_multicast.h"
#include "lib/snooping.h"

static void validate_group(struct validation *validation, const ProtobufCMessage *message,
			   const char *field, ProtobufCBinaryData value)
{
	struct ip_address group = ip_from_field(value);

	if (group.family && snooping_exempts(&group))
		validation_error(validation, message, field, "%s does not leave its link",
				 ip_format(&group).text);
}

static void validate_data_trees(struct validation *validation, const Weft__Config *config,
				const Weft__VrfConfig__DataTrees *line,
				const struct ip_address *default_group)
{
	struct ip_prefix range = prefix_from_field(line->range);

	validate_map_name(validation, config, &line->base, NULL, line->route_map);
	if (!ip_is_multicast(&range.address) || snooping_exempts(&range.address))
		validation_error(validation, &line->base, NULL, "%s is no range of routable groups",
				 prefix_format(&range).text);
	else if (range.address.family != default_group->family)
		validation_dormant(
			validation, &line->base, NULL,
			"data trees need an \"mcast-group\" of their family for the VRF's VNI");
}

static void validate_family(struct validation *validation, const Weft__Config *config,
			    const Weft__VrfConfig *vrf, enum ip_family family)
{
	const Weft__VrfConfig__Family *lines = family == IP_V6 ? vrf->ipv6 : vrf->ipv4;
	struct overlay_multicast settings = overlay_multicast_of(config, vrf, family);

	for (size_t i = 0; lines && i < lines->n_data_trees; i++)
		validate_data_trees(validation, config, lines->data_trees[i], &settings.group);
}

static void validate_neighbors(struct validation *validation, const Weft__BgpConfig__Vrf *block)
{
	for (size_t i = 0; i < block->settings->n_neighbors; i++) {
		const Weft__BgpNeighborConfig *neighbor = block->settings->neighbors[i];

		if (neighbor->ipv4_mvpn || neighbor->ipv6_mvpn)
			validation_error(validation, &neighbor->base,
					 neighbor->ipv4_mvpn ? "ipv4_mvpn" : "ipv6_mvpn",
					 "MVPN runs only in the default VRF, not in %s",
					 block->name);
	}
}

void overlay_multicast_validate(struct validation *validation, const Weft__Config *config)
{
	const Weft__InterfaceConfig *endpoint = interface_find(config, "nve1");
	const Weft__NveConfig *nve = endpoint ? endpoint->nve : NULL;

	if (nve)
		validate_group(validation, &nve->base, "global_routed_group",
			       nve->global_routed_group);
	for (size_t i = 0; nve && i < nve->n_routed_members; i++)
		validate_group(validation, &nve->routed_members[i]->base, "group",
			       nve->routed_members[i]->group);
	for (size_t i = 0; i < config->n_vrfs; i++) {
		validate_family(validation, config, config->vrfs[i], IP_V4);
		validate_family(validation, config, config->vrfs[i], IP_V6);
	}
	for (size_t i = 0; config->bgp && i < config->bgp->n_vrfs; i++)
		validate_neighbors(validation, config->bgp->vrfs[i]);
}
