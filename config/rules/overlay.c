#include "config/rules/overlay.h"

#include "lib/interface.h"
#include "lib/message.h"

static const Weft__NveConfig *find_endpoint(const Weft__Config *config)
{
	const Weft__InterfaceConfig *interface = interface_find(config, "nve1");

	return interface ? interface->nve : NULL;
}

void overlay_resolve(Weft__Config *config)
{
	const Weft__NveConfig *nve = find_endpoint(config);

	for (size_t i = 0; nve && nve->global_ingress_replication_bgp && i < nve->n_members; i++) {
		if (nve->members[i]->static_replication)
			continue;
		nve->members[i]->has_ingress_replication_bgp = true;
		nve->members[i]->ingress_replication_bgp = true;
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
		if (!nve->members[i]->static_replication &&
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

void overlay_validate(struct validation *validation, const Weft__Config *config)
{
	const Weft__NveConfig *nve = find_endpoint(config);

	if (config->evpn)
		validate_distinguishers(validation, config->evpn);
	if (nve && !nve->host_reachability_coop)
		validate_replication(validation, nve);
	for (size_t i = 0; nve && i < nve->n_members; i++)
		validate_peers(validation, nve->members[i]);
	if (nve && nve->source_interface && !interface_find(config, nve->source_interface))
		validation_dormant(validation, &nve->base, "source_interface",
				   "nve1 takes its address from %s, which is not configured",
				   nve->source_interface);
}
