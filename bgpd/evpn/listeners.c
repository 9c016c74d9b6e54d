#include "bgpd/evpn/listeners.h"

#include "bgpd/evpn/import.h"
#include "bgpd/evpn/originate.h"

/* With no group, it stands for the router ports. */
struct listener {
	struct hash_node node;
	struct listener_key {
		struct ip_address group;
		struct ip_address source;
	} key;
	int count; /* Of objects: the router ports of both families make one route. */
};

struct listened_vlan {
	struct hash_node node;
	uint32_t id;
	int prunes[2]; /* For IPv4 and for IPv6. */
	struct hash_table listeners;
};

/* Only a VTEP that is sent its own copy of each flood can be spared any. */
static bool advertises(const struct evpn *evpn, const struct vni *vni)
{
	return evpn->advertises_listeners && vni->origin.source &&
	       vni->settings.tunnel_type == PMSI_INGRESS_REPLICATION;
}

static struct listened_vlan *vlan_of(const struct evpn *evpn, const struct vni *vni)
{
	return advertises(evpn, vni) ? hash_find(&evpn->listened_vlans, &(uint32_t){ vni->vlan })
				     : NULL;
}

static void declare(struct evpn *evpn, const struct vni *vni, const struct listener *listener)
{
	struct nlri nlri = evpn_listener_route(vni->origin.distinguisher, &listener->key.source,
					       &listener->key.group, &vni->origin.vtep);

	if (listener->count > 0)
		originate_plain_route(evpn, vni, &nlri);
	else
		rib_withdraw(evpn->rib, nlri_key(&nlri), vni->origin.source);
}

void listeners_announce(struct evpn *evpn, const struct vni *vni)
{
	const struct listened_vlan *vlan = vlan_of(evpn, vni);

	if (vlan)
		HASH_FOR_EACH(struct listener, listener, &vlan->listeners)
			declare(evpn, vni, listener);
}

uint16_t listeners_flags(const struct evpn *evpn, const struct vni *vni)
{
	const struct listened_vlan *vlan = vlan_of(evpn, vni);

	return vlan ? (vlan->prunes[0] ? PROXY_IGMP : 0) | (vlan->prunes[1] ? PROXY_MLD : 0) : 0;
}

static const struct vni *vni_of(const struct evpn *evpn, const struct listened_vlan *vlan)
{
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis)
		if (vni->vlan == vlan->id && advertises(evpn, vni))
			return vni;
	return NULL;
}

static void count_listener(struct evpn *evpn, struct listened_vlan *vlan, struct listener_key key,
			   int step)
{
	if (step == 0)
		return;

	struct listener *listener = hash_find(&vlan->listeners, &key);
	const struct vni *vni = vni_of(evpn, vlan);

	if (!listener) {
		listener = NEW(struct listener);
		listener->key = key;
		hash_insert(&vlan->listeners, listener);
	}
	listener->count += step;
	if (vni)
		declare(evpn, vni, listener);
	if (listener->count == 0) {
		hash_remove(&vlan->listeners, listener);
		free(listener);
	}
}

static bool has_routers(const Weft__Object *object)
{
	return object && object->snooped_vlan->n_router_interfaces > 0;
}

static void follow_vlan(struct evpn *evpn, struct listened_vlan *vlan,
			const struct bus_change *change, int step)
{
	const struct vni *vni = vni_of(evpn, vlan);

	count_listener(evpn, vlan, (struct listener_key){ 0 },
		       has_routers(change->after) - has_routers(change->before));
	vlan->prunes[change->object->snooped_vlan->key->ipv6 != 0] += step;
	if (vni)
		originate_vtep(evpn, vni);
}

static void follow_group(struct evpn *evpn, struct listened_vlan *vlan,
			 const Weft__SnoopedGroup__Key *name, int step)
{
	struct listener_key key = { ip_from_field(name->group), ip_from_field(name->source) };

	if (ip_is_multicast(&key.group))
		count_listener(evpn, vlan, key, step);
}

static void vlan_free(struct evpn *evpn, struct listened_vlan *vlan)
{
	HASH_FOR_EACH(struct listener, listener, &vlan->listeners) {
		hash_remove(&vlan->listeners, listener);
		free(listener);
	}
	hash_remove(&evpn->listened_vlans, vlan);
	free(vlan);
}

void listeners_follow(struct evpn *evpn, const struct bus_change *change)
{
	const Weft__Object *object = change->object;
	bool is_group = object->kind_case == WEFT__OBJECT__KIND_SNOOPED_GROUP;
	uint32_t id = is_group ? object->snooped_group->key->vlan : object->snooped_vlan->key->vlan;
	struct listened_vlan *vlan = hash_find(&evpn->listened_vlans, &id);
	int step = (change->after != NULL) - (change->before != NULL);

	if (!vlan) {
		vlan = NEW(struct listened_vlan);
		vlan->id = id;
		vlan->listeners = HASH_TABLE(struct listener, node, key);
		hash_insert(&evpn->listened_vlans, vlan);
	}
	if (is_group)
		follow_group(evpn, vlan, object->snooped_group->key, step);
	else
		follow_vlan(evpn, vlan, change, step);
	if (vlan->listeners.count == 0 && !vlan->prunes[0] && !vlan->prunes[1])
		vlan_free(evpn, vlan);
}

/* With no values, it is withdrawn. */
static void declare_remote(struct evpn *evpn, const struct destination *destination, uint32_t vni,
			   const Weft__RemoteListener *values)
{
	Weft__RemoteListener__Key key = WEFT__REMOTE_LISTENER__KEY__INIT;
	Weft__RemoteListener object = WEFT__REMOTE_LISTENER__INIT;

	if (values) {
		object = *values;
		VECTOR_APPEND(&evpn->listener_takers.next, vni);
	}
	key.vni = vni;
	key.route = (ProtobufCBinaryData){ destination->key_size, (uint8_t *)destination->key };
	object.key = &key;
	(values ? bus_publish : bus_withdraw)(evpn->bus, &object.base);
}

static void withdraw_remote(void *evpn, const struct destination *destination, uint32_t vni)
{
	declare_remote(evpn, destination, vni, NULL);
}

static void import_flags(struct evpn *evpn, const struct destination *destination,
			 const struct evpn_route *route, const struct attribute_set *set)
{
	uint16_t flags = communities_proxy_flags(attribute_set_communities(set));
	struct import_verdict verdict = import_judge(evpn, route, set);
	Weft__RemoteListener values = WEFT__REMOTE_LISTENER__INIT;

	values.vtep = ip_to_field(&verdict.vtep);
	values.names_ipv4_groups = (flags & PROXY_IGMP) != 0;
	values.names_ipv6_groups = (flags & PROXY_MLD) != 0;
	if (flags & (PROXY_IGMP | PROXY_MLD) && verdict.outcome == IMPORT_ACCEPTED)
		declare_remote(evpn, destination, verdict.vni, &values);
}

/* It has no label, so only its targets tell its VNI. */
static void import_listener(struct evpn *evpn, const struct destination *destination,
			    const struct evpn_route *route, const struct attribute_set *set)
{
	struct cursor communities = attribute_set_communities(set);
	Weft__RemoteListener values = WEFT__REMOTE_LISTENER__INIT;

	values.vtep = ip_to_field(&set->next_hop);
	values.group = ip_to_field(&route->group);
	values.source = ip_to_field(&route->source);
	HASH_FOR_EACH(struct vni, vni, &evpn->vnis)
		if (target_list_meets(&vni->settings.imports, communities))
			declare_remote(evpn, destination, vni->number, &values);
}

void listeners_import(struct evpn *evpn, const struct destination *destination)
{
	enum evpn_type type = evpn_key_type(destination_key(destination));
	const struct attribute_set *set = destination_best(destination);

	if (type != EVPN_INCLUSIVE_MULTICAST && type != EVPN_SELECTIVE_MULTICAST)
		return;
	if (set && set->source->kind != SOURCE_LOCAL) {
		struct evpn_route route =
			evpn_route_read(destination_key(destination), attribute_set_data(set));

		(type == EVPN_INCLUSIVE_MULTICAST ? import_flags : import_listener)(
			evpn, destination, &route, set);
	}
	takers_replace(&evpn->listener_takers, destination, withdraw_remote, evpn);
}

void listeners_init(struct evpn *evpn)
{
	evpn->listened_vlans = HASH_TABLE(struct listened_vlan, node, id);
	takers_init(&evpn->listener_takers);
}

void listeners_free(struct evpn *evpn)
{
	HASH_FOR_EACH(struct listened_vlan, vlan, &evpn->listened_vlans)
		vlan_free(evpn, vlan);
	takers_free(&evpn->listener_takers);
}
