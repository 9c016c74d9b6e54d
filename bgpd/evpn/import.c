#include "bgpd/evpn/import.h"

#include "bgpd/evpn/listeners.h"
#include "bgpd/policy/route.h"
#include "bgpd/vrf/routed.h"
#include "bgpd/vrf/vrf.h"

static struct location location_of(const struct attribute_set *set)
{
	return (struct location){ communities_mobility(attribute_set_communities(set)),
				  .vtep = set->next_hop };
}

/* Paths to one MAC route differ in this way if one is outdated, or VTEPs share a distinguisher. */
int import_prefer(const struct destination *destination, const struct attribute_set *left,
		  const struct attribute_set *right)
{
	if (evpn_key_type(destination_key(destination)) != EVPN_MAC_IP)
		return 0;

	struct location locations[] = { location_of(left), location_of(right) };

	return location_compare(&locations[0], &locations[1]);
}

bool import_wants(void *family, const struct attribute_set *set)
{
	const struct evpn *evpn = family;

	if (evpn->retains_all)
		return true;
	for (struct cursor list = attribute_set_communities(set); list.left > 0;) {
		uint64_t community = cursor_uint(&list, 8);

		if (hash_find(&evpn->import_targets, &community))
			return true;
	}

	struct bgp_route route = bgp_route_of(set, IP_NONE);

	return route_map_match(evpn->retain_map, &route.common).permits;
}

static enum import_outcome judge_in_vni(const struct vni *vni, const struct evpn_route *route,
					const struct attribute_set *set,
					const struct ip_address *vtep)
{
	if (!vni || !vni->settings.configured)
		return IMPORT_NO_SUCH_VNI;

	struct cursor communities = attribute_set_communities(set);

	if (!target_list_meets(&vni->settings.imports, communities))
		return IMPORT_NO_TARGET;
	if (!communities_allow_vxlan(communities))
		return IMPORT_NOT_VXLAN;
	if (!ip_is_unicast(vtep) || (route->type == EVPN_MAC_IP && !mac_is_unicast(&route->mac)))
		return IMPORT_BAD_ADDRESS;
	return ip_equal(vtep, &vni->vtep) ? IMPORT_OWN_VTEP : IMPORT_ACCEPTED;
}

static struct pmsi_tunnel tunnel_of(const struct attribute_set *set)
{
	return pmsi_tunnel_decode(
		attributes_find(attribute_set_packed(set), ATTRIBUTE_PMSI_TUNNEL));
}

uint32_t evpn_vni_of(const struct evpn_route *route, const struct attribute_set *set)
{
	return route->type == EVPN_INCLUSIVE_MULTICAST ? tunnel_of(set).label : route->label;
}

struct import_verdict import_judge(const struct evpn *evpn, const struct evpn_route *route,
				   const struct attribute_set *set)
{
	struct import_verdict verdict = { .vni = evpn_vni_of(route, set), .vtep = set->next_hop };

	if (route->type == EVPN_INCLUSIVE_MULTICAST) {
		struct pmsi_tunnel tunnel = tunnel_of(set);
		const struct vni *vni = hash_find(&evpn->vnis, &verdict.vni);
		bool shares_tree =
			vni && tunnel.group.family && ip_equal(&tunnel.group, &vni->settings.group);

		verdict.vtep = tunnel.endpoint;
		if (tunnel.type != PMSI_INGRESS_REPLICATION && !shares_tree)
			verdict.outcome = IMPORT_NO_INGRESS_REPLICATION;
	} else if (route->type != EVPN_MAC_IP) {
		verdict.outcome = IMPORT_OTHER_TYPE;
	}
	if (set->source->kind == SOURCE_LOCAL)
		verdict.outcome = IMPORT_LOCAL;
	if (verdict.outcome == IMPORT_ACCEPTED)
		verdict.outcome = judge_in_vni(hash_find(&evpn->vnis, &verdict.vni), route, set,
					       &verdict.vtep);
	return verdict;
}

/* False if the best path makes no claim. */
static bool make_claim(struct evpn *evpn, const struct destination *destination)
{
	const struct attribute_set *set = destination_best(destination);

	if (!set || evpn->vnis.count == 0)
		return false;

	struct evpn_route route =
		evpn_route_read(destination_key(destination), attribute_set_data(set));
	struct import_verdict verdict = import_judge(evpn, &route, set);

	if (verdict.outcome != IMPORT_ACCEPTED)
		return false;

	struct cursor communities = attribute_set_communities(set);
	struct location location = { communities_mobility(communities), verdict.vtep, route.mac,
				     communities_mark_router(communities),
				     communities_class(communities) };

	claims_make(&evpn->claims, destination, verdict.vni, &route, &location);
	return true;
}

void import_route(void *family, const struct destination *destination)
{
	struct evpn *evpn = family;

	if (!make_claim(evpn, destination))
		claims_drop(&evpn->claims, destination);
	routed_import(evpn, destination);
	listeners_import(evpn, destination);
	group_peers_follow(&evpn->group_peers, destination,
			   evpn->names_classes ? destination_best(destination) : NULL);
}

struct import_target {
	struct hash_node node;
	uint64_t target;
};

static void forget_targets(struct hash_table *targets)
{
	HASH_FOR_EACH(struct import_target, entry, targets) {
		hash_remove(targets, entry);
		free(entry);
	}
}

static void add_targets(struct evpn *evpn, const struct target_list *list)
{
	VECTOR_FOR_EACH(target, list) {
		struct import_target entry = { .target = *target };

		if (!hash_find(&evpn->import_targets, target))
			hash_insert(&evpn->import_targets, xmemdup(&entry, sizeof(entry)));
	}
}

bool import_follow_settings(struct evpn *evpn)
{
	struct hash_table old = evpn->import_targets;
	bool has_new_target = false;

	evpn->import_targets = HASH_TABLE(struct import_target, node, target);
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis)
		add_targets(evpn, &vni->settings.imports);
	for (size_t i = 0; evpn->vrfs && i < evpn->vrfs->sorted.count; i++) {
		add_targets(evpn, &tenant_family(evpn->vrfs->sorted.items[i], IP_V4)->imports.evpn);
		add_targets(evpn, &tenant_family(evpn->vrfs->sorted.items[i], IP_V6)->imports.evpn);
	}
	HASH_FOR_EACH(struct import_target, entry, &evpn->import_targets)
		has_new_target |= !hash_find(&old, &entry->target);
	forget_targets(&old);
	rib_review(evpn->rib, REVIEW_ALL);
	return has_new_target;
}

bool import_list_targets(const struct evpn *evpn, struct target_list *list)
{
	if (evpn->retains_all || evpn->retain_map)
		return false;
	HASH_FOR_EACH(struct import_target, entry, &evpn->import_targets)
		VECTOR_APPEND(list, entry->target);
	target_list_tidy(list);
	return true;
}

void import_init(struct evpn *evpn)
{
	evpn->import_targets = HASH_TABLE(struct import_target, node, target);
	claims_init(&evpn->claims, evpn->bus);
	group_peers_init(&evpn->group_peers, evpn->bus);
}

void import_free(struct evpn *evpn)
{
	forget_targets(&evpn->import_targets);
	claims_free(&evpn->claims);
	group_peers_free(&evpn->group_peers);
}
