#include "config/rules/bgp_routing.h"

#include <string.h>

#include "config/rules/bgp.h"
#include "config/rules/bgp_policy.h"
#include "config/rules/policy.h"
#include "lib/message.h"

typedef Weft__BgpNeighborConfig__Family family_config;

/* `addresses` is IP_NONE for EVPN. */
static void validate_filter(struct validation *validation, const Weft__Config *config,
			    const Weft__BgpFilterConfig *filter, enum ip_family addresses)
{
	if (!filter)
		return;
	validate_map_name(validation, config, &filter->base, "route_map", filter->route_map);
	validate_list_name(validation, config, &filter->base, "as_path_list", LIST_AS_PATH,
			   filter->as_path_list);
	if (!filter->prefix_list)
		return;
	if (addresses == IP_NONE)
		validation_dormant(
			validation, &filter->base, "prefix_list",
			"a prefix list filters EVPN routes only from within a route map");
	else if (!prefix_list_is_defined(config, addresses, filter->prefix_list))
		validation_dormant(validation, &filter->base, "prefix_list",
				   "prefix list %s is not defined, and so permits all",
				   filter->prefix_list);
}

static void validate_family(struct validation *validation, const Weft__Config *config,
			    const family_config *family, enum ip_family addresses)
{
	if (!family)
		return;
	validate_filter(validation, config, family->inbound, addresses);
	validate_filter(validation, config, family->outbound, addresses);
	if (addresses == IP_NONE && family->next_hop_self)
		validation_dormant(validation, &family->base, "next_hop_self",
				   "the next hop of an EVPN route stays its VTEP");
	if (addresses == IP_NONE && family->default_originate)
		validation_dormant(validation, &family->base, "default_originate",
				   "only a unicast family has a default route");
}

static void validate_neighbor(struct validation *validation, const Weft__Config *config,
			      const Weft__BgpNeighborConfig *neighbor)
{
	uint32_t ours = config->bgp->as_number;

	validate_family(validation, config, neighbor->evpn, IP_NONE);
	validate_family(validation, config, neighbor->ipv4_mvpn, IP_NONE);
	validate_family(validation, config, neighbor->ipv6_mvpn, IP_NONE);
	validate_family(validation, config, neighbor->ipv4, IP_V4);
	validate_family(validation, config, neighbor->ipv6, IP_V6);
	if (neighbor->has_local_as && (neighbor->local_as == ours || neighbor->remote_as == ours ||
				       neighbor->local_as == neighbor->remote_as))
		validation_error(
			validation, &neighbor->base, "local_as",
			"\"local-as\" is for external neighbours, and must differ from their AS and from ours");
}

static void validate_unicast(struct validation *validation, const Weft__Config *config,
			     const Weft__BgpUnicastConfig *unicast)
{
	if (!unicast)
		return;
	for (size_t i = 0; i < unicast->n_networks; i++)
		validate_map_name(validation, config, &unicast->networks[i]->base, "route_map",
				  unicast->networks[i]->route_map);
	for (size_t i = 0; i < unicast->n_redistributions; i++)
		validate_map_name(validation, config, &unicast->redistributions[i]->base,
				  "route_map", unicast->redistributions[i]->route_map);
	for (size_t i = 0; i < unicast->n_aggregates; i++)
		validate_map_name(validation, config, &unicast->aggregates[i]->base,
				  "attribute_map", unicast->aggregates[i]->attribute_map);
	validate_map_name(validation, config, &unicast->base, "table_map", unicast->table_map);
}

void bgp_routing_validate(struct validation *validation, const Weft__Config *config)
{
	if (!config->bgp)
		return;
	if (config->bgp->evpn)
		validate_map_name(validation, config, &config->bgp->evpn->base, "retain_map",
				  config->bgp->evpn->retain_map);
	for (size_t index = 0; bgp_scope(config->bgp, index); index++) {
		Weft__BgpConfig *scope = bgp_scope(config->bgp, index);

		validate_unicast(validation, config, scope->ipv4);
		validate_unicast(validation, config, scope->ipv6);
		for (size_t i = 0; i < scope->n_neighbors; i++)
			validate_neighbor(validation, config, scope->neighbors[i]);
	}
}
