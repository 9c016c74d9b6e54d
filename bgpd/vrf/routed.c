#include "bgpd/vrf/routed.h"

#include "bgpd/unicast/install.h"
#include "bgpd/vrf/loans.h"

static bool is_zero(const uint8_t *bytes, size_t size)
{
	return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

/* RFC 9136, section 3.2. We follow a gateway address, but not an ESI or a bare MAC. */
static enum import_outcome find_way(const struct evpn_route *route, struct loan *offer)
{
	struct provenance *way = &offer->provenance;

	if (!is_zero(route->gateway.bytes, sizeof(route->gateway.bytes))) {
		way->kind = PROVENANCE_GATEWAY;
		offer->route.next_hop = route->gateway;
		return ip_is_unicast(&route->gateway) && !ip_is_link_local(&route->gateway) &&
				       is_zero(route->esi, sizeof(route->esi))
			       ? IMPORT_ACCEPTED
			       : IMPORT_BAD_GATEWAY;
	}
	way->kind = PROVENANCE_TUNNEL;
	if (way->vni == 0)
		return IMPORT_NO_LABEL;
	return mac_is_unicast(&way->router_mac) ? IMPORT_ACCEPTED : IMPORT_NO_ROUTER_MAC;
}

static enum import_outcome make_offer(const struct evpn_route *route,
				      const struct attribute_set *set, struct loan *offer)
{
	struct cursor communities = attribute_set_communities(set);
	bool is_host = route->type == EVPN_MAC_IP;

	if (route->type != EVPN_PREFIX &&
	    (!is_host || route->routed_label == 0 || route->address.family == IP_NONE))
		return IMPORT_OTHER_TYPE;
	if (set->source->kind == SOURCE_LOCAL)
		return IMPORT_LOCAL;
	if (!communities_allow_vxlan(communities))
		return IMPORT_NOT_VXLAN;
	if (next_hop_needs_link(&route->address) || next_hop_needs_link(&set->next_hop) ||
	    (is_host && !ip_is_unicast(&route->address)))
		return IMPORT_BAD_ADDRESS;
	*offer = (struct loan){
		.route = bgp_route_of(set, route->address.family),
		.provenance = { .vtep = set->next_hop,
				.router_mac = communities_router_mac(communities),
				.vni = is_host ? route->routed_label : route->label,
				.sequence =
					is_host ? communities_mobility(communities).sequence : 0,
				.distinguisher = route->distinguisher,
				.class = communities_class(communities) },
		.tracked = set->tracked,
	};
	offer->route.common.prefix = evpn_route_prefix(route);
	offer->route.evpn_type = route->type;
	offer->route.vni = offer->provenance.vni;
	return find_way(route, offer);
}

enum import_outcome routed_judge(struct evpn *evpn, const struct evpn_route *route,
				 const struct attribute_set *set)
{
	struct loan offer;
	enum import_outcome outcome = make_offer(route, set, &offer);

	return outcome == IMPORT_ACCEPTED ? loans_judge(evpn->vrfs, &offer) : outcome;
}

size_t routed_paths(const struct evpn *evpn, const struct destination *destination,
		    const struct attribute_set **paths)
{
	const struct attribute_set *best = destination_best(destination);

	if (!best)
		return 0;
	return decision_multipath(destination, &evpn->rib->decision, paths,
				  MIN(best->source->kind == SOURCE_EXTERNAL ? evpn->external_paths
									    : evpn->internal_paths,
				      MULTIPATH_LIMIT));
}

void routed_import(struct evpn *evpn, const struct destination *destination)
{
	if (!evpn->vrfs || !loans_exist(evpn->vrfs->loans))
		return;

	struct cursor key = destination_key(destination);
	struct evpn_route named = evpn_route_read(key, (struct cursor){ 0 });
	struct ip_prefix prefix = evpn_route_prefix(&named);

	if (prefix.address.family == IP_NONE)
		return;

	const struct attribute_set *paths[MULTIPATH_LIMIT];
	struct loan offers[MULTIPATH_LIMIT];
	size_t path_count = routed_paths(evpn, destination, paths);
	size_t count = 0;

	for (size_t i = 0; i < path_count; i++) {
		struct evpn_route route = evpn_route_read(key, attribute_set_data(paths[i]));

		count += make_offer(&route, paths[i], &offers[count]) == IMPORT_ACCEPTED;
	}
	loans_declare(evpn->vrfs, destination, &prefix, offers, count);
}
