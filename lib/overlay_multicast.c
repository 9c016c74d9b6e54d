#include "lib/overlay_multicast.h"

#include "lib/memory.h"
#include "lib/message.h"

static int compare_with_member(const void *vni, const void *member)
{
	return COMPARE(*(const uint32_t *)vni,
		       (*(Weft__NveConfig__RoutedMember *const *)member)->vni);
}

static bool has_features(const Weft__FeatureConfig *features, enum ip_family family)
{
	return features && features->ngmvpn && (family == IP_V6 ? features->pim6 : features->pim);
}

struct overlay_multicast overlay_multicast_of(const Weft__Config *config,
					      const Weft__VrfConfig *vrf, enum ip_family family)
{
	const Weft__InterfaceConfig *endpoint = interface_find(config, "nve1");
	const Weft__NveConfig *nve = endpoint ? endpoint->nve : NULL;

	if (!vrf || !has_features(config->features, family) || !nve ||
	    !nve->host_reachability_bgp || nve->n_routed_members == 0)
		return (struct overlay_multicast){ 0 };

	const Weft__VrfConfig__Family *lines = family == IP_V6 ? vrf->ipv6 : vrf->ipv4;
	Weft__NveConfig__RoutedMember **member =
		bsearch(&vrf->vni, nve->routed_members, nve->n_routed_members, sizeof(*member),
			compare_with_member);

	if (!member)
		return (struct overlay_multicast){ 0 };

	struct ip_address group =
		ip_from_field((*member)->has_group ? (*member)->group : nve->global_routed_group);
	bool is_asked_for = group.family || (lines && lines->mvpn);

	return (struct overlay_multicast){ is_asked_for ? vrf->vni : 0, group };
}
