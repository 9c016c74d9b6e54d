/*
 * pimd/overlay/trees.c - MVPN routes into a route's state, and its decisions back out.
 *
 * Reflectors merge the joins of all leaves into one route. So with ingress replication, whoever is
 * joined announces a selective tunnel, and sends to the leaves that answer it (RFC 7988).
 */
#include "pimd/overlay/trees.h"

#include "lib/snooping.h"
#include "pimd/routing/olist.h"

static struct overlay_tree *need_tree(struct mroute *route)
{
	if (!route->overlay) {
		route->overlay = NEW(struct overlay_tree);
		route->overlay->route = route;
		data_tree_init(route->overlay);
	}
	return route->overlay;
}

/* False if it makes no sense. */
static bool read_key(const struct pim_instance *instance, const Weft__MvpnRoute *object,
		     struct tree_key *key)
{
	*key = (struct tree_key){ ip_from_field(object->group), ip_from_field(object->source) };
	return key->group.family == instance->family && ip_is_multicast(&key->group) &&
	       !snooping_exempts(&key->group) &&
	       (!key->source.family ||
		(key->source.family == key->group.family && ip_is_unicast(&key->source)));
}

static void count_join(struct mroute *route, Weft__MvpnRoute__Type type, int step)
{
	struct overlay *overlay = &route->instance->overlay;

	route_touch(route);
	if (type != MVPN(SHARED_JOIN) && type != MVPN(SOURCE_JOIN))
		return;
	overlay->interface = pim_attachment(route->instance, OVERLAY_ATTACHMENT);
	branch_need(route, overlay->interface)->interests += step;
}

static void add_remote(struct pim_instance *instance, const Weft__MvpnRoute *object)
{
	struct tree_key key;
	struct mroute *route = read_key(instance, object, &key) ? route_need(instance, &key) : NULL;
	ProtobufCBinaryData name = object->key->route;

	if (!route || name.len == 0)
		return;
	VECTOR_APPEND(&need_tree(route)->remotes,
		      (struct remote_route){ object->type,
					     ip_from_field(object->vtep),
					     ip_from_field(object->tunnel_group),
					     object->wants_leaves,
					     clock_now(instance->router->setup.clock),
					     object->key->vni,
					     { name.len, xmemdup(name.data, name.len) } });
	count_join(route, object->type, 1);
}

static bool is_named(const struct remote_route *remote, const Weft__MvpnRoute__Key *key)
{
	return remote->vni == key->vni && remote->name.len == key->route.len &&
	       memcmp(remote->name.data, key->route.data, key->route.len) == 0;
}

/* One that found no room was not kept. */
static void remove_remote(struct pim_instance *instance, const Weft__MvpnRoute *object)
{
	struct tree_key key;
	struct mroute *route = read_key(instance, object, &key) ? route_find(instance, &key) : NULL;
	struct overlay_tree *tree = route ? route->overlay : NULL;

	for (size_t i = 0; tree && i < tree->remotes.count; i++) {
		struct remote_route *remote = &tree->remotes.items[i];

		if (!is_named(remote, object->key))
			continue;
		count_join(route, remote->type, -1);
		free(remote->name.data);
		*remote = tree->remotes.items[--tree->remotes.count];
		return;
	}
}

void trees_follow(struct pim_instance *instance, const Weft__MvpnRoute *before,
		  const Weft__MvpnRoute *after)
{
	if (before)
		remove_remote(instance, before);
	if (after)
		add_remote(instance, after);
}

/* With no VTEP, any one's. */
static const struct remote_route *
find_remote(const struct mroute *route, Weft__MvpnRoute__Type type, const struct ip_address *vtep)
{
	if (route->overlay)
		VECTOR_FOR_EACH(remote, &route->overlay->remotes)
			if (remote->type == type && (!vtep || ip_equal(&remote->vtep, vtep)))
				return remote;
	return NULL;
}

bool overlay_announces(const struct mroute *route)
{
	return route->mode == MODE_SPARSE && find_remote(route, MVPN(ACTIVE), NULL);
}

bool overlay_exports(const struct mroute *route)
{
	return route->instance->overlay.is_border && route_is_at_rendezvous(route) &&
	       is_overlay(route->way.interface) && overlay_announces(route);
}

bool overlay_holds(const struct mroute *route)
{
	return route->overlay && (route->overlay->remotes.count > 0 || route->overlay->state);
}

const struct ip_address *tree_upstream(const struct mroute *route)
{
	const struct way *way =
		&(route->shared && !route->on_source_tree ? route->shared : route)->way;

	return is_overlay(way->interface) && route->mode != MODE_BIDIRECTIONAL ? &way->neighbor
									       : NULL;
}

bool tree_is_joined_here(const struct mroute *route)
{
	const struct pim_interface *interface = route->instance->overlay.interface;

	return interface && route->mode != MODE_BIDIRECTIONAL && olist_immediate(route, interface);
}

static int compare_fields(const void *one, const void *other)
{
	const ProtobufCBinaryData *left = one, *right = other;

	return COMPARE(left->len, right->len) ?: memcmp(left->data, right->data, left->len);
}

struct tunnel_list {
	ProtobufCBinaryData *items;
	size_t n_items;
};

static void add_leaves(const struct mroute *route, struct arena *arena, struct tunnel_list *list)
{
	if (route->overlay)
		VECTOR_FOR_EACH(remote, &route->overlay->remotes)
			if (remote->type == MVPN(LEAF) && ip_is_unicast(&remote->vtep))
				MESSAGE_APPEND(arena, list, items, ip_to_field(&remote->vtep));
}

static void tidy(struct tunnel_list *list)
{
	size_t kept = 0;

	vector_sort(list->items, list->n_items, sizeof(*list->items), compare_fields);
	for (size_t i = 0; i < list->n_items; i++)
		if (kept == 0 || compare_fields(&list->items[i], &list->items[kept - 1]) != 0)
			list->items[kept++] = list->items[i];
	list->n_items = kept;
}

size_t tree_tunnels(const struct mroute *route, struct arena *arena, ProtobufCBinaryData **tunnels)
{
	const struct overlay *overlay = &route->instance->overlay;
	const struct overlay_tree *tree = route->overlay;
	struct tunnel_list list = { 0 };

	if (!overlay->interface || route->mode == MODE_BIDIRECTIONAL ||
	    !olist_outgoing(route, overlay->interface))
		return 0;
	if (tree && tree->state == DATA_TREE_IN_USE) {
		MESSAGE_APPEND(arena, &list, items, ip_to_field(&tree->data_group));
	} else if (overlay->settings.group.family) {
		MESSAGE_APPEND(arena, &list, items, ip_to_field(&overlay->settings.group));
	} else {
		add_leaves(route, arena, &list);
		if (olist_inherited(route, overlay->interface))
			add_leaves(route->shared, arena, &list);
		tidy(&list);
	}
	*tunnels = list.items;
	return list.n_items;
}

/*
 * A source that only others' joins have brought is announced as well, so that every leaf leaves the
 * shared tree for it (RFC 6514, section 13.1). Only its packets keep that up, or the announcement
 * and the joins would keep each other for ever.
 */
static bool is_active_here(const struct mroute *route)
{
	if (route->mode != MODE_SPARSE || route_is_shared(route) ||
	    is_overlay(route->way.interface))
		return false;
	return route->source_active || (route->announced && route->instance->overlay.is_border) ||
	       (route_is_flowing(route) && tree_is_joined_here(route));
}

bool tree_joins_upstream(const struct mroute *route)
{
	return route->joined && is_overlay(route->way.interface) &&
	       route->mode != MODE_BIDIRECTIONAL &&
	       !(route_is_shared(route) && route->instance->overlay.spt_only);
}

/* The upstream VTEP's tunnel for this tree, if it has one and we want its packets. */
static const struct remote_route *find_wanted_tunnel(const struct mroute *route)
{
	const struct ip_address *upstream = tree_upstream(route);

	if (!upstream || !(tree_joins_upstream(route) ||
			   (route->shared && olist_has_any(route, olist_outgoing))))
		return NULL;
	return find_remote(route, MVPN(SELECTIVE), upstream);
}

static void join_data_tree(struct overlay_tree *tree, const struct remote_route *tunnel)
{
	struct overlay_peer wanted = { 0 };

	if (tunnel && tunnel->tunnel_group.family)
		wanted = (struct overlay_peer){ tunnel->vtep, tunnel->tunnel_group };
	if (memcmp(&wanted, &tree->tunnel, sizeof(wanted)) != 0)
		underlay_touch(tree->route->instance->router);
	tree->tunnel = wanted;
}

static void declare(struct mroute *route, Weft__OverlayTree object)
{
	Weft__OverlayTree__Key key = WEFT__OVERLAY_TREE__KEY__INIT;
	bool exists =
		object.upstream.len || object.active || object.selective || object.answered.len;

	key.vrf = route->instance->vrf.text;
	key.group = ip_to_field(&route->key.group);
	key.source = ip_to_field(&route->key.source);
	object.key = &key;
	(exists ? bus_publish : bus_withdraw)(route->instance->router->setup.bus, &object.base);
}

static void tell_bgpd(struct mroute *route)
{
	struct overlay_tree *tree = route->overlay;
	const struct remote_route *tunnel = find_wanted_tunnel(route);
	Weft__OverlayTree object = WEFT__OVERLAY_TREE__INIT;

	if (tree_joins_upstream(route)) {
		object.upstream = ip_to_field(&route->way.neighbor);
		object.root = ip_to_field(&route->joined_root);
	}
	object.active = is_active_here(route);
	object.selective = tree->state || (!route->instance->overlay.settings.group.family &&
					   tree_is_joined_here(route));
	object.data_group = ip_to_field(&tree->data_group);
	if (tunnel && tunnel->wants_leaves)
		object.answered = tunnel->name;
	if (!object.active || !tree->active_since)
		tree->active_since =
			object.active ? clock_now(route->instance->router->setup.clock) : 0;
	join_data_tree(tree, tunnel);
	declare(route, object);
}

void overlay_declare(struct mroute *route, struct arena *arena, Weft__MulticastRoute *object)
{
	if (!route->instance->overlay.interface)
		return;

	const Weft__VrfConfig__DataTrees *line = data_tree_review(need_tree(route));
	const struct ip_address *upstream = tree_upstream(route);

	tell_bgpd(route);
	if (upstream)
		object->upstream_vtep = ip_to_field(upstream);
	object->n_tunnels = tree_tunnels(route, arena, &object->tunnels);
	object->metered = line != NULL;
	object->threshold_kbps = line ? line->threshold_kbps : 0;
}

void overlay_forget(struct mroute *route)
{
	struct overlay_tree *tree = route->overlay;

	if (!tree)
		return;
	declare(route, (Weft__OverlayTree)WEFT__OVERLAY_TREE__INIT);
	join_data_tree(tree, NULL);
	data_tree_release(tree);
	VECTOR_FOR_EACH(remote, &tree->remotes)
		free(remote->name.data);
	VECTOR_FREE(&tree->remotes);
	free(tree);
}
