/*
 * bgpd/evpn/evpn.c - the family's life, its table of VNIs, and the objects that it hears of.
 */
#include "bgpd/evpn/evpn.h"

#include "bgpd/evpn/configure.h"
#include "bgpd/evpn/import.h"
#include "bgpd/evpn/listeners.h"
#include "bgpd/evpn/originate.h"
#include "bgpd/policy/inbound.h"
#include "bgpd/vrf/vrf.h"

#define SNOOPING_KINDS (BUS_KIND(SNOOPED_VLAN) | BUS_KIND(SNOOPED_GROUP))
#define VNI_LIMIT      0xffffff
#define VLAN_LIMIT     4095

void vni_settings_free(struct vni_settings *settings)
{
	VECTOR_FREE(&settings->imports);
	VECTOR_FREE(&settings->exports);
}

struct vni *vni_find_or_add(struct evpn *evpn, uint32_t number)
{
	struct vni *vni = hash_find(&evpn->vnis, &number);

	if (!vni) {
		vni = NEW(struct vni);
		vni->number = number;
		originate_init(vni);
		hash_insert(&evpn->vnis, vni);
	}
	return vni;
}

static void vni_free(struct evpn *evpn, struct vni *vni)
{
	originate_free(evpn, vni);
	vni_settings_free(&vni->settings);
	hash_remove(&evpn->vnis, vni);
	free(vni);
}

void vni_collect(struct evpn *evpn, struct vni *vni)
{
	if (!vni->settings.configured && vni->vtep.family == IP_NONE &&
	    vni->local_macs.count == 0 && vni->local_addresses.count == 0)
		vni_free(evpn, vni);
}

static void tell_tenant(struct evpn *evpn, const struct vni *vni)
{
	struct tenant *vrf = vni->routes ? tenants_find(evpn->vrfs, vni->vrf.text) : NULL;

	if (vrf)
		tenant_changed(vrf);
}

static void local_vni_changed(struct evpn *evpn, struct vni *vni, const Weft__LocalVni *state)
{
	static const Weft__LocalVni down = WEFT__LOCAL_VNI__INIT;

	if (!state || state->vlan > VLAN_LIMIT || ip_from_field(state->vtep).family == IP_NONE)
		state = &down;

	struct ip_address vtep = ip_from_field(state->vtep);

	/* Routes that lead to our own VTEP are not imported. */
	if (!ip_equal(&vtep, &vni->vtep))
		rib_review(evpn->rib, REVIEW_ALL);
	tell_tenant(evpn, vni);

	bool has_new_vlan = vni->vlan != state->vlan;

	vni->vtep = vtep;
	vni->vlan = state->vlan;
	vni->router_mac = mac_from_field(state->router_mac);
	vni->routes = state->l3 && mac_is_unicast(&vni->router_mac);
	originate_vni(evpn, vni, has_new_vlan);
	originate_in_vrf(evpn, vni, vrf_name(state->vrf));
	tell_tenant(evpn, vni);
}

static uint32_t number_of(const Weft__Object *object)
{
	if (object->kind_case == WEFT__OBJECT__KIND_LOCAL_VNI)
		return object->local_vni->key->vni;
	if (object->kind_case == WEFT__OBJECT__KIND_LOCAL_MAC)
		return object->local_mac->key->vni;
	return object->local_mac_ip->key->vni;
}

static void object_changed(void *family, const struct bus_change *change)
{
	struct evpn *evpn = family;
	const Weft__Object *object = change->after ? change->after : change->before;
	bool exists = change->after != NULL;

	if (SNOOPING_KINDS >> object->kind_case & 1) {
		listeners_follow(evpn, change);
		return;
	}
	if (number_of(object) == 0 || number_of(object) > VNI_LIMIT)
		return;

	struct vni *vni = vni_find_or_add(evpn, number_of(object));

	if (object->kind_case == WEFT__OBJECT__KIND_LOCAL_VNI)
		local_vni_changed(evpn, vni, exists ? object->local_vni : NULL);
	else if (object->kind_case == WEFT__OBJECT__KIND_LOCAL_MAC)
		originate_mac(evpn, vni, object->local_mac, exists);
	else
		originate_address(evpn, vni, object->local_mac_ip, exists);
	vni_collect(evpn, vni);
}

void evpn_synchronized(struct evpn *evpn)
{
	if (evpn->synchronized)
		return;
	evpn->synchronized = true;
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis)
		originate_addresses(evpn, vni);
}

static const Weft__BgpNeighborConfig__Family *
neighbor_config(const Weft__BgpNeighborConfig *neighbor)
{
	return neighbor->evpn;
}

static void describe(struct cursor key, const struct attribute_set *set, struct bgp_route *route)
{
	struct evpn_route fields = evpn_route_read(key, attribute_set_data(set));

	route->evpn_type = fields.type;
	route->vni = evpn_vni_of(&fields, set);
	route->common.prefix = evpn_route_prefix(&fields);
}

static void *start(struct bus *bus, struct rib *rib)
{
	struct evpn *evpn = NEW(struct evpn);

	evpn->bus = bus;
	evpn->rib = rib;
	evpn->vnis = HASH_TABLE(struct vni, node, number);
	import_init(evpn);
	listeners_init(evpn);
	return evpn;
}

static void stop(void *family)
{
	struct evpn *evpn = family;

	import_free(evpn);
	listeners_free(evpn);
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis)
		vni_free(evpn, vni);
	arena_free(&evpn->scratch);
	free(evpn);
}

const struct bgp_family evpn_family = {
	.name = "L2VPN EVPN",
	.codec = &evpn_codec,
	.hooks = { .wants = import_wants,
		   .prefer = import_prefer,
		   .chosen = import_route,
		   .revise = inbound_revise },
	.kinds =
		BUS_KIND(LOCAL_VNI) | BUS_KIND(LOCAL_MAC) | BUS_KIND(LOCAL_MAC_IP) | SNOOPING_KINDS,
	.neighbor_config = neighbor_config,
	.describe = describe,
	.start = start,
	.configure = evpn_configure,
	.object_changed = object_changed,
	.stop = stop,
};
