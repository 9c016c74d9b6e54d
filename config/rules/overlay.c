#include "config/rules/overlay.h"

#include "lib/interface.h"
#include "lib/message.h"
#include "lib/snooping.h"

static const Weft__NveConfig *find_endpoint(const Weft__Config *config)
{
	const Weft__InterfaceConfig *interface = interface_find(config, "nve1");

	return interface ? interface->nve : NULL;
}

static void inherit_group(Weft__NveConfig__Member *member, ProtobufCBinaryData group)
{
	member->has_group = true;
	member->group = (ProtobufCBinaryData){ group.len, xmemdup(group.data, group.len) };
}

void overlay_resolve(Weft__Config *config)
{
	const Weft__NveConfig *nve = find_endpoint(config);

	for (size_t i = 0; nve && i < nve->n_members; i++) {
		Weft__NveConfig__Member *member = nve->members[i];

		if (member->static_replication || member->has_group ||
		    member->ingress_replication_bgp)
			continue;
		if (nve->global_ingress_replication_bgp)
			member->has_ingress_replication_bgp = member->ingress_replication_bgp =
				true;
		else if (nve->has_global_group)
			inherit_group(member, nve->global_group);
	}
}

static void validate_distinguishers(struct validation *validation, const Weft__EvpnConfig *evpn)
{
	for (size_t i = 0; i < evpn->n_vnis; i++) {
		const Weft__EvpnConfig__Vni *vni = evpn->vnis[i], *other;

		if (!vni->has_rd)
			continue;
		other = validation_claim(validation, "rd", &vni->rd, sizeof(vni->rd), vni);
		if (other)
			validation_error(validation, &vni->base, "rd",
					 "VNI %u and VNI %u have the same route distinguisher",
					 other->vni, vni->vni);
	}
}

static void validate_replication(struct validation *validation, const Weft__NveConfig *nve)
{
	for (size_t i = 0; i < nve->n_members; i++)
		if (!nve->members[i]->static_replication && !nve->members[i]->has_group &&
		    !nve->members[i]->ingress_replication_bgp)
			validation_dormant(
				validation, &nve->members[i]->base, NULL,
				"VNI %u has no replication, so its floods reach no other VTEP",
				nve->members[i]->vni);
}

static void validate_peers(struct validation *validation, const Weft__NveConfig__Member *member)
{
	const Weft__NveConfig__StaticReplication *replication = member->static_replication;

	for (size_t i = 0; replication && i < replication->n_peers; i++) {
		struct ip_address peer = ip_from_field(replication->peers[i]);

		if (!ip_is_unicast(&peer) || ip_is_link_local(&peer))
			validation_error(validation, &replication->base, "peers",
					 "%s cannot be a VTEP", ip_format(&peer).text);
	}
}

static void validate_group(struct validation *validation, const Weft__Config *config,
			   const Weft__NveConfig *nve, const Weft__NveConfig__Member *member)
{
	struct ip_address group = ip_from_field(member->group);
	bool is_ipv6 = group.family == IP_V6;

	if (!group.family)
		return;
	if (member->ingress_replication_bgp || member->static_replication)
		validation_error(validation, &member->base, "group",
				 "VNI %u has ingress replication; remove that first", member->vni);
	else if (snooping_exempts(&group))
		validation_error(validation, &member->base, "group", "%s does not leave its link",
				 ip_format(&group).text);
	else if (!config->features || !(is_ipv6 ? config->features->pim6 : config->features->pim))
		validation_dormant(validation, &member->base, "group",
				   "the floods of VNI %u need \"feature %s\"", member->vni,
				   is_ipv6 ? "pim6" : "pim");
	else if (!nve->host_reachability_bgp &&
		 group_is_source_specific(is_ipv6 ? config->pim6 : config->pim, &group))
		validation_dormant(
			validation, &member->base, "group",
			"%s is source-specific, and without BGP the other VTEPs are not known",
			ip_format(&group).text);
}

void overlay_validate(struct validation *validation, const Weft__Config *config)
{
	const Weft__NveConfig *nve = find_endpoint(config);

	if (config->evpn)
		validate_distinguishers(validation, config->evpn);
	if (nve && !nve->host_reachability_coop)
		validate_replication(validation, nve);
	for (size_t i = 0; nve && i < nve->n_members; i++) {
		validate_peers(validation, nve->members[i]);
		validate_group(validation, config, nve, nve->members[i]);
	}
	if (nve && nve->has_global_group && nve->global_ingress_replication_bgp)
		validation_error(
			validation, &nve->base, "global_group",
			"nve1 cannot have both a global group and global ingress replication");
	if (nve && nve->source_interface && !interface_find(config, nve->source_interface))
		validation_dormant(validation, &nve->base, "source_interface",
				   "nve1 takes its address from %s, which is not configured",
				   nve->source_interface);
}
