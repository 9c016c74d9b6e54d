#include "config/rules/bgp_vrf.h"

#include "config/rules/bgp.h"
#include "config/rules/bgp_session.h"
#include "config/rules/policy.h"
#include "lib/interface.h"

/* Beside the 256 of an L2 VNI, these still fit in an UPDATE. */
#define VRF_EXPORT_TARGET_LIMIT 128

static void validate_neighbor(struct validation *validation, const char *vrf,
			      const Weft__BgpNeighborConfig *neighbor)
{
	struct address_text name = bgp_neighbor_label(neighbor);

	if (neighbor->evpn)
		validation_error(validation, &neighbor->base, "evpn",
				 "neighbour %s is in VRF %s, and EVPN runs only in the default VRF",
				 name.text, vrf);
	if (neighbor->bfd)
		validation_unsupported(validation, &neighbor->base, "bfd",
				       "BFD runs only in the default VRF");
}

static void validate_block(struct validation *validation, const Weft__Config *config,
			   const Weft__BgpConfig__Vrf *block)
{
	if (!vrf_find(config, block->name))
		validation_dormant(validation, &block->base, NULL, "VRF %s is not configured",
				   block->name);
	for (size_t i = 0; i < block->settings->n_neighbors; i++)
		validate_neighbor(validation, block->name, block->settings->neighbors[i]);
}

static void validate_family(struct validation *validation, const Weft__Config *config,
			    const Weft__VrfConfig *vrf, const Weft__VrfConfig__Family *family)
{
	const Weft__VrfConfig__Targets *evpn = family ? family->evpn : NULL;
	const Weft__VrfConfig__Targets *local = family ? family->local : NULL;

	if (!evpn || evpn->export_auto || evpn->n_export_targets == 0 ||
	    (local && local->export_auto))
		bgp_validate_auto_target(validation, config->bgp, &vrf->base, "vni", vrf->vni);
	if (!family)
		return;
	if ((evpn ? evpn->n_export_targets : 0) + (local ? local->n_export_targets : 0) >
	    VRF_EXPORT_TARGET_LIMIT)
		validation_error(validation, &family->base, NULL,
				 "VRF %s exports more than %d route targets", vrf->name,
				 VRF_EXPORT_TARGET_LIMIT);
	validate_map_name(validation, config, &family->base, "import_map", family->import_map);
	validate_map_name(validation, config, &family->base, "export_map", family->export_map);
}

static void note_host_redistribution(struct validation *validation,
				     const Weft__BgpUnicastConfig *unicast)
{
	for (size_t i = 0; unicast && i < unicast->n_redistributions; i++)
		if (unicast->redistributions[i]->source ==
		    WEFT__BGP_UNICAST_CONFIG__REDISTRIBUTION__SOURCE__HOSTS)
			validation_unsupported(validation, &unicast->redistributions[i]->base, NULL,
					       "only a tenant's hosts can be redistributed");
}

void bgp_vrf_validate(struct validation *validation, const Weft__Config *config)
{
	const Weft__BgpConfig *bgp = config->bgp;

	if (!bgp)
		return;
	for (size_t i = 0; i < bgp->n_vrfs; i++)
		validate_block(validation, config, bgp->vrfs[i]);
	for (size_t i = 0; i < config->n_vrfs; i++) {
		validate_family(validation, config, config->vrfs[i], config->vrfs[i]->ipv4);
		validate_family(validation, config, config->vrfs[i], config->vrfs[i]->ipv6);
	}
	note_host_redistribution(validation, bgp->ipv4);
	note_host_redistribution(validation, bgp->ipv6);
}
