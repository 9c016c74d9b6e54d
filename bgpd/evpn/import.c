/*
 * bgpd/evpn/import.c - from other switches' routes to the RemoteMac and RemoteVtep objects.
 *
 * Many routes can speak of one MAC: with and without IP addresses, and from each VTEP that it has
 * been behind. Each is a claim on it, and what we publish is worked out afresh from the claims
 * that stand. A withdrawal thus takes away only what its own route gave.
 */
#include "bgpd/evpn/import.h"

#include "bgpd/policy/route.h"
#include "bgpd/wire/community.h"

/* A MAC, or else a VTEP, in a VNI. */
struct remote_key {
	uint32_t vni;
	struct mac_address mac;
	struct ip_address vtep;
	uint8_t unused; /* Would be padding. */
};

struct remote {
	struct hash_node node;
	struct remote_key key;
	LIST_HEAD(, claim) claims;
};

/* Where a MAC is said to be, and how firmly. */
struct location {
	struct ip_address vtep;
	struct mac_mobility mobility;
};

struct claim {
	struct hash_node node;
	const struct destination *destination;
	struct remote *remote;
	LIST_ENTRY(claim) link;
	struct location location;
};

/* RFC 7432, section 15. Negative if the left wins. */
static int compare_locations(const struct location *left, const struct location *right)
{
	if (left->mobility.sticky != right->mobility.sticky)
		return left->mobility.sticky ? -1 : 1;
	if (left->mobility.sequence != right->mobility.sequence)
		return COMPARE(right->mobility.sequence, left->mobility.sequence);
	return ip_compare(&left->vtep, &right->vtep);
}

static struct location location_of(const struct attribute_set *set)
{
	return (struct location){ set->next_hop,
				  communities_mobility(attribute_set_communities(set)) };
}

/* Paths to one MAC route differ in this way if one is outdated, or VTEPs share a distinguisher. */
int import_prefer(const struct destination *destination, const struct attribute_set *left,
		  const struct attribute_set *right)
{
	if (evpn_key_type(destination_key(destination)) != EVPN_MAC_IP)
		return 0;

	struct location locations[] = { location_of(left), location_of(right) };

	return compare_locations(&locations[0], &locations[1]);
}

static bool carries_target_of(const struct vni *vni, struct cursor communities)
{
	while (communities.left > 0)
		if (target_list_has(&vni->settings.imports, cursor_uint(&communities, 8)))
			return true;
	return false;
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

	if (!carries_target_of(vni, communities))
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

		verdict.vtep = tunnel.endpoint;
		if (tunnel.type != PMSI_INGRESS_REPLICATION)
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

static void declare(struct evpn *evpn, const struct remote *remote, const ProtobufCMessage *object)
{
	if (LIST_EMPTY(&remote->claims))
		bus_withdraw(evpn->bus, object);
	else
		bus_publish(evpn->bus, object);
}

static void declare_vtep(struct evpn *evpn, const struct remote *remote)
{
	Weft__RemoteVtep__Key key = WEFT__REMOTE_VTEP__KEY__INIT;
	Weft__RemoteVtep object = WEFT__REMOTE_VTEP__INIT;

	key.vni = remote->key.vni;
	key.vtep = ip_to_field(&remote->key.vtep);
	object.key = &key;
	declare(evpn, remote, &object.base);
}

static void declare_mac(struct evpn *evpn, const struct remote *remote)
{
	Weft__MacKey key = WEFT__MAC_KEY__INIT;
	Weft__RemoteMac object = WEFT__REMOTE_MAC__INIT;
	const struct location *best = NULL;
	const struct claim *claim;

	LIST_FOREACH(claim, &remote->claims, link)
		if (!best || compare_locations(&claim->location, best) < 0)
			best = &claim->location;
	key.vni = remote->key.vni;
	key.mac = mac_to_field(&remote->key.mac);
	object.key = &key;
	if (best) {
		object.vtep = ip_to_field(&best->vtep);
		object.sequence = best->mobility.sequence;
		object.sticky = best->mobility.sticky;
	}
	declare(evpn, remote, &object.base);
}

/* Publish what the claims now say. A remote that has none is freed. */
static void settle(struct evpn *evpn, struct remote *remote)
{
	if (remote->key.vtep.family != IP_NONE)
		declare_vtep(evpn, remote);
	else
		declare_mac(evpn, remote);
	if (LIST_EMPTY(&remote->claims)) {
		hash_remove(&evpn->remotes, remote);
		free(remote);
	}
}

static struct remote *find_or_add_remote(struct evpn *evpn, const struct remote_key *key)
{
	struct remote *remote = hash_find(&evpn->remotes, key);

	if (!remote) {
		remote = NEW(struct remote);
		remote->key = *key;
		hash_insert(&evpn->remotes, remote);
	}
	return remote;
}

/* These two return the remote that is affected, or NULL. */
static struct remote *add_claim(struct evpn *evpn, const struct destination *destination)
{
	const struct attribute_set *set = destination_best(destination);

	if (!set || evpn->vnis.count == 0)
		return NULL;

	struct evpn_route route =
		evpn_route_read(destination_key(destination), attribute_set_data(set));
	struct import_verdict verdict = import_judge(evpn, &route, set);
	struct remote_key key = { .vni = verdict.vni, .mac = route.mac };

	if (verdict.outcome != IMPORT_ACCEPTED)
		return NULL;
	if (route.type == EVPN_INCLUSIVE_MULTICAST)
		key.vtep = verdict.vtep;

	struct claim *claim = NEW(struct claim);

	claim->destination = destination;
	claim->remote = find_or_add_remote(evpn, &key);
	claim->location = location_of(set);
	LIST_INSERT_HEAD(&claim->remote->claims, claim, link);
	hash_insert(&evpn->claims, claim);
	return claim->remote;
}

static struct remote *remove_claim(struct evpn *evpn, const struct destination *destination)
{
	struct claim *claim =
		evpn->claims.count > 0 ? hash_find(&evpn->claims, &destination) : NULL;

	if (!claim)
		return NULL;

	struct remote *remote = claim->remote;

	LIST_REMOVE(claim, link);
	hash_remove(&evpn->claims, claim);
	free(claim);
	return remote;
}

void import_route(void *family, const struct destination *destination)
{
	struct evpn *evpn = family;
	struct remote *before = remove_claim(evpn, destination);
	struct remote *after = add_claim(evpn, destination);

	if (after)
		settle(evpn, after);
	if (before && before != after)
		settle(evpn, before);
}

struct import_target {
	struct hash_node node;
	uint64_t target;
};

static void forget_targets(struct evpn *evpn)
{
	HASH_FOR_EACH(struct import_target, entry, &evpn->import_targets) {
		hash_remove(&evpn->import_targets, entry);
		free(entry);
	}
}

void import_follow_settings(struct evpn *evpn)
{
	forget_targets(evpn);
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis) {
		VECTOR_FOR_EACH(target, &vni->settings.imports) {
			struct import_target entry = { .target = *target };

			if (!hash_find(&evpn->import_targets, target))
				hash_insert(&evpn->import_targets, xmemdup(&entry, sizeof(entry)));
		}
	}
	rib_review(evpn->rib, REVIEW_ALL);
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
	evpn->claims = HASH_TABLE(struct claim, node, destination);
	evpn->remotes = HASH_TABLE(struct remote, node, key);
}

void import_free(struct evpn *evpn)
{
	forget_targets(evpn);
	HASH_FOR_EACH(struct claim, claim, &evpn->claims)
		remove_claim(evpn, claim->destination);
	HASH_FOR_EACH(struct remote, remote, &evpn->remotes) {
		hash_remove(&evpn->remotes, remote);
		free(remote);
	}
}
