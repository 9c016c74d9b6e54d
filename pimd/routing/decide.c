/*
 * pimd/routing/decide.c - the upstream state machines of RFC 7761, sections 4.5.4 to 4.5.7.
 */
#include "pimd/routing/decide.h"

#include "pimd/routing/assert.h"
#include "pimd/routing/forwarder.h"
#include "pimd/routing/olist.h"
#include "pimd/routing/policy.h"
#include "pimd/routing/register.h"
#include "pimd/routing/router.h"

static bool is_same_way(const struct way *one, const struct way *other)
{
	return one->interface == other->interface && ip_equal(&one->neighbor, &other->neighbor);
}

static struct way unicast_way(const struct mroute *route)
{
	if (route->mode == MODE_BIDIRECTIONAL)
		return forwarder_way(route->rendezvous_point);
	struct way way = rpf_choose(route_path(route), &route->key.group);

	/* An RP on our own link is still a router to be joined. */
	if (route_is_shared(route) && way.is_connected)
		way.neighbor = rpf_neighbor_at(way.interface, &route->rendezvous_point->address);
	return way;
}

/* Joins go to whoever won an assert on the way there. */
static void follow_assert(struct mroute *route)
{
	const struct branch *branch = branch_find(route, route->way.interface);

	route->way.by_assert = branch && branch->assertion == ASSERT_LOST;
	if (route->way.by_assert)
		route->way.neighbor = branch->winner.address;
}

static bool has_own_source(const struct mroute *route)
{
	return route->originators > 0 ||
	       (route_is_flowing(route) && (route->way.is_connected || route->source->is_own));
}

bool route_is_first_hop(const struct mroute *route)
{
	return has_own_source(route) &&
	       (!route->way.interface || pim_interface_is_designated(route->way.interface));
}

static bool may_leave_shared_tree(const struct mroute *route)
{
	const Weft__PimConfig *config = route->instance->config;

	return !config->stays_on_shared_tree ||
	       !map_permits(route->instance->router->policy, config->shared_tree_map,
			    (struct tree_name){ route->key.group, .source = route->key.source });
}

/* What the keepalive timer stands for: the source is known to send, and its tree is ours to join.
 */
static bool is_kept_alive(const struct mroute *route)
{
	if (has_own_source(route) || route->announced || overlay_announces(route) ||
	    timer_running(&route->registration))
		return true;
	return route_is_flowing(route) &&
	       (route->on_source_tree ||
		(olist_has_any(route, olist_local) && may_leave_shared_tree(route)));
}

static bool leads_downstream(const struct mroute *route, const struct pim_interface *interface)
{
	return interface != route->way.interface && olist_immediate(route, interface);
}

static bool wants_join(const struct mroute *route)
{
	if (route_is_void(route))
		return false;
	if (route->mode == MODE_BIDIRECTIONAL)
		return olist_has_any(route, leads_downstream);
	return olist_has_any(route, olist_immediate) ||
	       (route->shared && olist_has_any(route, olist_inherited) && is_kept_alive(route));
}

/* Unless another tree brings the source meanwhile, there is no need to wait for its packets. */
static bool switches_at_once(const struct mroute *route)
{
	if (!olist_has_any(route, olist_inherited) || route->way.is_connected ||
	    route->way.by_assert || is_overlay(route->way.interface))
		return true;
	if (route_is_at_rendezvous(route))
		return !timer_running(&route->registration);
	/* It is wanted by name, and the shared tree has brought nothing of it. */
	if (!route_is_flowing(route) && olist_has_any(route, olist_immediate))
		return true;
	return !route->shared->way.interface || is_same_way(&route->way, &route->shared->way);
}

static bool is_on_source_tree(const struct mroute *route)
{
	if (has_own_source(route))
		return true;
	if (!route->joined || !(route->way.neighbor.family || route->way.is_connected))
		return false;
	return route->on_source_tree || switches_at_once(route);
}

static bool wants_exclusion(const struct mroute *route)
{
	const struct mroute *shared = route->shared;

	if (!shared || !shared->joined)
		return false;
	const struct branch *upstream = branch_find(route, shared->way.interface);

	if (upstream && upstream->assertion == ASSERT_LOST &&
	    !ip_equal(&upstream->winner.address, &shared->way.neighbor))
		return true;
	return !olist_has_any(route, olist_inherited) ||
	       (route->on_source_tree && !is_same_way(&route->way, &shared->way));
}

/* An assert's loser stops by itself, so a move to or from the winner needs no prune. */
static void update_join(struct mroute *route, const struct way *old, bool was_joined)
{
	struct ip_address root =
		route_path(route) ? route_path(route)->address : (struct ip_address){ 0 };
	bool moved = !is_same_way(old, &route->way) || !ip_equal(&root, &route->joined_root);
	bool by_assert =
		old->interface == route->way.interface && (old->by_assert || route->way.by_assert);

	if (was_joined && (!route->joined || (moved && !by_assert)))
		joins_add(route, old, route_is_shared(route) ? TREE_SHARED : TREE_SOURCE, true);
	route->joined_root = root;
	if (route->joined && (moved || !was_joined))
		joins_add_own(route);
}

static void update_exclusion(struct mroute *route)
{
	bool excluded = wants_exclusion(route);

	if (excluded != route->excluded && route->shared && route->shared->joined)
		joins_add(route, &route->shared->way, TREE_SOURCE_ON_SHARED, excluded);
	route->excluded = excluded;
}

static bool is_sampled(const struct mroute *route)
{
	if (route->mode == MODE_SPARSE)
		return route_is_shared(route) || (route->flow < FLOW_ACTIVE && !route->originators);
	return route->mode == MODE_BIDIRECTIONAL && route->flow == FLOW_DOUBTED;
}

static void declare(struct mroute *route, bool exists)
{
	Weft__MulticastRoute__Key key = WEFT__MULTICAST_ROUTE__KEY__INIT;
	Weft__MulticastRoute object = WEFT__MULTICAST_ROUTE__INIT;
	struct bus *bus = route->instance->router->setup.bus;
	struct arena arena = { 0 };

	key.vrf = route->instance->vrf.text;
	key.group = ip_to_field(&route->key.group);
	key.source = ip_to_field(&route->key.source);
	object.key = &key;
	if (!exists) {
		bus_withdraw(bus, &object.base);
		return;
	}
	object.n_incoming = olist_names(route, olist_incoming, &arena, &object.incoming);
	object.n_outgoing = olist_names(route, olist_outgoing, &arena, &object.outgoing);
	object.sampled = is_sampled(route);
	object.registered = route->registering == REGISTER_SENDING;
	if (route->way.interface && !olist_incoming(route, route->way.interface) &&
	    (route->joined || route->way.is_connected))
		object.awaited = route->way.interface->key.name.text;
	object.joined = route->joined;
	object.source_active = route->source_active;
	if (route->rendezvous_point)
		object.rendezvous_point = ip_to_field(&route->rendezvous_point->address);
	overlay_declare(route, &arena, &object);
	bus_publish(bus, &object.base);
	arena_free(&arena);
}

void route_withdraw(struct mroute *route)
{
	declare(route, false);
}

static void decide_source(struct mroute *route)
{
	route->on_source_tree = is_on_source_tree(route);
	update_exclusion(route);
	register_review(route);
	route->source_active = route->mode == MODE_SPARSE &&
			       (route_is_first_hop(route) || timer_running(&route->registration) ||
				overlay_exports(route));
}

static bool branch_is_empty(const struct branch *branch)
{
	return !branch->listening && !branch->interests && !timer_running(&branch->join_expiry) &&
	       !branch->exclusion && !branch->assertion;
}

static bool route_is_empty(struct mroute *route)
{
	struct branch *branch, *next;

	LIST_FOREACH_SAFE(branch, &route->branches, in_route, next)
		if (branch_is_empty(branch))
			branch_free(branch);
	return LIST_EMPTY(&route->branches) && !route->flow && !route->originators &&
	       !route->announced && !overlay_holds(route) && !timer_running(&route->registration);
}

static void note_for_successor(struct mroute *route)
{
	uint8_t saved = route_is_flowing(route) | timer_running(&route->registration) << 1;

	if (saved)
		saved |= route->on_source_tree << 2;
	if (saved != route->saved)
		flows_checkpoint_changed(route->instance->router);
	route->saved = saved;
}

static void decide(struct mroute *route)
{
	const struct route_observer *observer = &route->instance->router->observer;
	bool was_joined = route->joined, was_active = route->source_active;
	struct way old = route->way;

	route->way = unicast_way(route);
	follow_assert(route);
	route->joined = wants_join(route);
	update_join(route, &old, was_joined);
	if (route_is_shared(route))
		for (struct mroute *each = route_next_source(route); each;
		     each = route_next_source(each))
			route_touch(each);
	else
		decide_source(route);
	/* An assert that ends touches the route, which is then decided once more. */
	asserts_review(route, old.interface);
	note_for_successor(route);
	if (was_joined != route->joined || was_active != route->source_active)
		observer->changed(observer->context, route);
	if (!route_is_empty(route)) {
		declare(route, !route_is_void(route));
		return;
	}
	if (route->excluded)
		joins_add(route, &route->shared->way, TREE_SOURCE_ON_SHARED, false);
	route_free(route);
}

void routes_decide(struct pim_router *router)
{
	struct mroute *route;

	while (!router->resuming && (route = TAILQ_FIRST(&router->dirty))) {
		TAILQ_REMOVE(&router->dirty, route, dirty_link);
		route->dirty = false;
		decide(route);
	}
}
