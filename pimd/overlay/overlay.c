/*
 * pimd/overlay/overlay.c - a tenant's L3 VNI, its peers, and its part on the anycast gateways.
 */
#include "pimd/overlay/trees.h"

bool is_overlay(const struct pim_interface *interface)
{
	return interface && interface == interface->instance->overlay.interface;
}

static struct pim_instance *instance_of(struct pim_router *router, const Weft__MvpnRoute *route)
{
	return route && route->vrf[0]
		       ? instance_find(router, route->vrf, route->key->ipv6 ? IP_V6 : IP_V4)
		       : NULL;
}

static void follow_route(struct pim_router *router, const Weft__MvpnRoute *before,
			 const Weft__MvpnRoute *after)
{
	struct pim_instance *old = instance_of(router, before), *new = instance_of(router, after);

	if (old && old != new)
		trees_follow(old, before, NULL);
	if (new)
		trees_follow(new, old == new ? before : NULL, after);
}

void overlay_follow(struct pim_router *router, const struct bus_change *change)
{
	const Weft__Object *object = change->object;

	if (object->kind_case == WEFT__OBJECT__KIND_LOCAL_VNI)
		router->overlays_changed |=
			object->local_vni->l3 || (change->before && change->before->local_vni->l3);
	else if (object->mvpn_route->type == MVPN(MEMBER))
		router->overlays_changed = router->peers_changed = true;
	else
		follow_route(router, change->before ? change->before->mvpn_route : NULL,
			     change->after ? change->after->mvpn_route : NULL);
	pim_router_schedule(router);
}

/* They are copied first, because a visitor of the bus must not publish. */
struct recollection {
	struct pim_instance *instance;
	struct arena arena;
	VECTOR(const Weft__MvpnRoute *) routes;
};

static void recall(void *context, const struct bus_change *change)
{
	struct recollection *recollection = context;
	const Weft__MvpnRoute *route = change->object->mvpn_route;

	if (route->type != MVPN(MEMBER) &&
	    instance_of(recollection->instance->router, route) == recollection->instance)
		VECTOR_APPEND(&recollection->routes,
			      message_copy(&recollection->arena, &route->base));
}

void overlay_recall(struct pim_instance *instance)
{
	struct recollection recollection = { .instance = instance };

	bus_visit(instance->router->setup.bus, BUS_KIND(MVPN_ROUTE), recall, &recollection);
	VECTOR_FOR_EACH(route, &recollection.routes)
		trees_follow(instance, NULL, *route);
	VECTOR_FREE(&recollection.routes);
	arena_free(&recollection.arena);
	instance->router->peers_changed = true;
}

static void add_peer(void *router, const struct bus_change *change)
{
	const Weft__MvpnRoute *route = change->object->mvpn_route;
	struct pim_instance *instance =
		route->type == MVPN(MEMBER) ? instance_of(router, route) : NULL;
	struct overlay_peer peer = { ip_from_field(route->vtep),
				     ip_from_field(route->tunnel_group) };

	if (instance && ip_is_unicast(&peer.vtep))
		VECTOR_APPEND(&instance->overlay.peers, peer);
}

static int compare_peers(const void *left, const void *right)
{
	return memcmp(left, right, sizeof(struct overlay_peer));
}

static void list_peers(struct pim_router *router)
{
	struct pim_instance *instance;

	RB_FOREACH(instance, pim_instances, &router->instances)
		instance->overlay.peers.count = 0;
	bus_visit(router->setup.bus, BUS_KIND(MVPN_ROUTE), add_peer, router);
	RB_FOREACH(instance, pim_instances, &router->instances)
		VECTOR_SORT(&instance->overlay.peers, compare_peers);
}

static void read_vtep(void *vtep, const struct bus_change *change)
{
	*(struct ip_address *)vtep = ip_from_field(change->object->local_vni->vtep);
}

static struct ip_address find_vtep(struct bus *bus, uint32_t vni)
{
	Weft__LocalVni__Key key = WEFT__LOCAL_VNI__KEY__INIT;
	Weft__LocalVni object = WEFT__LOCAL_VNI__INIT;
	struct ip_address vtep = { 0 };

	key.vni = vni;
	object.key = &key;
	bus_visit_key(bus, &object.base, read_vtep, &vtep);
	return vtep;
}

static void declare_attachment(struct pim_instance *instance, bool exists)
{
	Weft__MulticastInterface__Key key = WEFT__MULTICAST_INTERFACE__KEY__INIT;
	Weft__MulticastInterface object = WEFT__MULTICAST_INTERFACE__INIT;

	key.name = OVERLAY_ATTACHMENT;
	key.ipv6 = instance->family == IP_V6;
	key.vrf = instance->vrf.text;
	object.key = &key;
	(exists ? bus_publish : bus_withdraw)(instance->router->setup.bus, &object.base);
}

static void read_settings(struct pim_instance *instance)
{
	const Weft__Config *config = instance->router->config;
	const Weft__VrfConfig *vrf = vrf_find(config, instance->vrf.text);
	bool ipv6 = instance->family == IP_V6;
	const Weft__PimConfig *global = ipv6 ? config->pim6 : config->pim;
	struct overlay *overlay = &instance->overlay;

	overlay->settings = overlay_multicast_of(config, vrf, instance->family);
	overlay->lines = ipv6 ? vrf->ipv6 : vrf->ipv4;
	overlay->is_border = overlay->settings.vni &&
			     (instance->config->border_leaf || (global && global->border_leaf));
	overlay->is_mixed = overlay->settings.vni && config->overlay_anchor;
	overlay->spt_only = config->overlay_spt_only;
}

/* The lowest VTEP. Every anchor sees the same routes, and so comes to the same choice. */
static struct ip_address elect_anchor(const struct overlay *overlay)
{
	if (!overlay->is_mixed)
		return (struct ip_address){ 0 };
	if (overlay->peers.count > 0 &&
	    (!overlay->vtep.family || ip_compare(&overlay->peers.items->vtep, &overlay->vtep) < 0))
		return overlay->peers.items->vtep;
	return overlay->vtep;
}

static void review_gateways(struct pim_instance *instance)
{
	const struct overlay *overlay = &instance->overlay;
	struct pim_interface *interface;

	TAILQ_FOREACH(interface, &instance->interfaces, link) {
		const Weft__InterfaceConfig *config =
			interface_find(instance->router->config, interface->key.name.text);
		bool is_shared = overlay->settings.vni && config && config->anycast_gateway;

		interface->routes_at_edge = is_shared && !overlay->is_mixed;
		interface->stands_by = is_shared && overlay->is_mixed &&
				       !ip_equal(&overlay->anchor, &overlay->vtep);
		pim_interface_declare(interface);
	}
}

static void review_instance(struct pim_instance *instance)
{
	struct overlay *overlay = &instance->overlay;
	struct ip_address old[] = { overlay->vtep, overlay->anchor };

	read_settings(instance);
	overlay->vtep = find_vtep(instance->router->setup.bus, overlay->settings.vni);
	overlay->anchor = elect_anchor(overlay);
	if (overlay->settings.vni)
		overlay->interface = pim_attachment(instance, OVERLAY_ATTACHMENT);
	declare_attachment(instance, overlay->settings.vni);
	review_gateways(instance);
	if (!ip_equal(&old[0], &overlay->vtep) || !ip_equal(&old[1], &overlay->anchor))
		instance_touch(instance);
}

void overlays_review(struct pim_router *router)
{
	struct pim_instance *instance;

	if (router->peers_changed)
		list_peers(router);
	router->overlays_changed = router->peers_changed = false;
	router->underlay_changed = true;
	RB_FOREACH(instance, pim_instances, &router->instances)
		if (instance->vrf.text[0])
			review_instance(instance);
}

void overlay_release(struct pim_instance *instance)
{
	declare_attachment(instance, false);
	VECTOR_FREE(&instance->overlay.peers);
	VECTOR_FREE(&instance->carried);
}

/* In mixed mode a subnet's multicast is bridged to us, wherever its host routes lead. */
static struct pim_interface *find_bridged_subnet(const struct rpf *path)
{
	const struct pim_instance *instance = path->instance;

	VECTOR_FOR_EACH(own, &instance->addresses)
		if (interface_vlan(own->interface.text) &&
		    prefix_contains(&own->prefix, &path->address))
			return pim_interface_find(instance->router, own->interface.text,
						  instance->family);
	return NULL;
}

struct way overlay_way(const struct rpf *path, const struct rpf_hop *hop)
{
	const struct overlay *overlay = &path->instance->overlay;

	if (!overlay->settings.vni || strcmp(hop->interface.text, OVERLAY_ATTACHMENT) != 0)
		return (struct way){ 0 };

	struct pim_interface *subnet = overlay->is_mixed ? find_bridged_subnet(path) : NULL;

	return subnet ? (struct way){ subnet, .is_connected = true }
		      : (struct way){ overlay->interface, .neighbor = hop->neighbor };
}
