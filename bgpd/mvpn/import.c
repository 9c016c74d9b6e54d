/*
 * bgpd/mvpn/import.c - from other VTEPs' routes to objects for pimd.
 *
 * A join is for the VRF that its target names, a leaf route for the VRF whose route it answers, and
 * any other for each VRF that imports one of its targets.
 */
#include "bgpd/mvpn/mvpn.h"
#include "bgpd/wire/evpn.h"

static bool is_for(const struct tenant *vrf, enum ip_family family, const struct mvpn_route *route,
		   const struct attribute_set *set)
{
	struct cursor communities = attribute_set_communities(set);
	const struct vni *tunnel = mvpn_tunnel(vrf, family);

	if (!tunnel || ip_equal(&set->next_hop, &tunnel->vtep))
		return false;
	if (route->type == MVPN_LEAF)
		return route->distinguisher == vrf->settings.distinguisher &&
		       ip_equal(&route->originator, &tunnel->vtep);
	if (route->type < MVPN_SHARED_JOIN)
		return target_list_meets(&tenant_family(vrf, family)->imports.mvpn, communities);

	uint64_t target = mvpn_marks(vrf, family).target;

	return target_list_meets(&(struct target_list){ .items = &target, .count = 1 },
				 communities);
}

/* We join no other AS's tunnels, and of the wildcards know only that for any source. */
static bool is_of_use(const struct mvpn_route *route, enum ip_family family)
{
	bool may_lack_source = route->type == MVPN_SELECTIVE || route->type == MVPN_LEAF;

	if (route->type == MVPN_MEMBER)
		return true;
	if (route->group.family != family || !ip_is_multicast(&route->group))
		return false;
	return route->source.family
		       ? route->source.family == family && ip_is_unicast(&route->source)
		       : may_lack_source;
}

static Weft__MvpnRoute__Key key_of(const struct mvpn *mvpn, const struct destination *destination,
				   uint32_t vni)
{
	Weft__MvpnRoute__Key key = WEFT__MVPN_ROUTE__KEY__INIT;

	key.vni = vni;
	key.ipv6 = mvpn->addresses == IP_V6;
	key.route = (ProtobufCBinaryData){ destination->key_size, (uint8_t *)destination->key };
	return key;
}

static void publish(struct mvpn *mvpn, const struct destination *destination,
		    const struct mvpn_route *route, struct tenant *vrf)
{
	const struct attribute_set *set = destination_best(destination);
	struct pmsi_tunnel pmsi = pmsi_tunnel_decode(
		attributes_find(attribute_set_packed(set), ATTRIBUTE_PMSI_TUNNEL));
	Weft__MvpnRoute__Key key = key_of(mvpn, destination, vrf->settings.vni);
	Weft__MvpnRoute object = WEFT__MVPN_ROUTE__INIT;

	object.key = &key;
	object.vrf = vrf->name.text;
	object.type = (Weft__MvpnRoute__Type)route->type;
	object.vtep = ip_to_field(ip_is_unicast(&pmsi.endpoint) ? &pmsi.endpoint : &set->next_hop);
	object.group = ip_to_field(&route->group);
	if (route->type != MVPN_SHARED_JOIN)
		object.source = ip_to_field(&route->source);
	object.tunnel_group = ip_to_field(&pmsi.group);
	object.wants_leaves = pmsi.wants_leaves;
	bus_publish(mvpn->bus, &object.base);
	VECTOR_APPEND(&mvpn->takers.next, key.vni);
}

static void withdraw(void *context, const struct destination *destination, uint32_t vni)
{
	const struct mvpn *mvpn = context;
	Weft__MvpnRoute__Key key = key_of(mvpn, destination, vni);
	Weft__MvpnRoute object = WEFT__MVPN_ROUTE__INIT;

	object.key = &key;
	bus_withdraw(mvpn->bus, &object.base);
}

void mvpn_import(void *family, const struct destination *destination)
{
	struct mvpn *mvpn = family;
	const struct attribute_set *set = destination_best(destination);
	struct mvpn_route route = mvpn_route_read(destination_key(destination));

	if (set && mvpn->vrfs && is_of_use(&route, mvpn->addresses) &&
	    ip_is_unicast(&set->next_hop))
		HASH_FOR_EACH(struct tenant, vrf, &mvpn->vrfs->by_name)
			if (is_for(vrf, mvpn->addresses, &route, set))
				publish(mvpn, destination, &route, vrf);
	takers_replace(&mvpn->takers, destination, withdraw, mvpn);
}

bool mvpn_concerns(const struct mvpn *mvpn, const struct tenant *vrf,
		   const struct destination *destination, const struct attribute_set *set)
{
	if (set->source->kind == SOURCE_LOCAL)
		return set->path_id == vrf->settings.vni;
	return takers_include(&mvpn->takers, destination, vrf->settings.vni);
}
