#include "lib/fault.h"
#include "pimd/routing/assert.h"
#include "pimd/routing/decide.h"
#include "pimd/routing/downstream.h"
#include "pimd/routing/flow.h"
#include "pimd/routing/register.h"
#include "pimd/routing/router.h"

#define LIMIT_FAULT "mroute-limit"

static int mroute_compare(const struct mroute *left, const struct mroute *right)
{
	return ip_compare(&left->key.group, &right->key.group)
		       ?: ip_compare(&left->key.source, &right->key.source);
}

RB_GENERATE(mroutes, mroute, link, mroute_compare)

struct mroute *route_from(struct pim_instance *instance, const struct tree_key *key)
{
	struct mroute wanted;

	wanted.key = *key;
	return RB_NFIND(mroutes, &instance->routes, &wanted);
}

struct mroute *route_find(struct pim_instance *instance, const struct tree_key *key)
{
	struct mroute *route = route_from(instance, key);

	return route && memcmp(&route->key, key, sizeof(*key)) == 0 ? route : NULL;
}

struct mroute *route_next_source(const struct mroute *route)
{
	struct mroute *next = RB_NEXT(mroutes, NULL, (struct mroute *)route);

	return next && ip_equal(&next->key.group, &route->key.group) ? next : NULL;
}

void route_touch(struct mroute *route)
{
	struct pim_router *router = route->instance->router;

	if (route->dirty)
		return;
	route->dirty = true;
	if (route_is_shared(route))
		TAILQ_INSERT_HEAD(&router->dirty, route, dirty_link);
	else
		TAILQ_INSERT_TAIL(&router->dirty, route, dirty_link);
	pim_router_schedule(router);
}

void route_map_group(struct mroute *route)
{
	struct group_mapping mapping = instance_map_group(route->instance, &route->key.group);

	if (mapping.rendezvous_point != route->rendezvous_point)
		register_reset(route);
	route->mode = mapping.mode;
	route->rendezvous_point = mapping.rendezvous_point;
	route->shared = NULL;
	if (route->source && route->mode == MODE_SPARSE)
		route->shared = route_find(route->instance,
					   &(struct tree_key){ .group = route->key.group });
}

static void lend_to_sources(const struct mroute *shared, struct mroute *value)
{
	for (struct mroute *route = route_next_source(shared); route;
	     route = route_next_source(route)) {
		route->shared = route->mode == MODE_SPARSE ? value : NULL;
		route_touch(route);
	}
}

static bool has_room(struct pim_instance *instance)
{
	struct pim_router *router = instance->router;

	if (router->route_count < ROUTE_LIMIT)
		return true;
	instance_count_drop(instance, MULTICAST_DROP_ROUTE_LIMIT);
	if (!router->is_full)
		fault_raise(router->setup.bus, LIMIT_FAULT, "pim",
			    "the switch has its %d multicast routes, and refuses more",
			    ROUTE_LIMIT);
	router->is_full = true;
	return false;
}

struct mroute *route_need(struct pim_instance *instance, const struct tree_key *key)
{
	struct mroute *route = route_find(instance, key);

	if (route || !has_room(instance))
		return route;
	route = NEW(struct mroute);
	route->key = *key;
	route->instance = instance;
	route->since = clock_now(instance->router->setup.clock);
	route->source = key->source.family ? rpf_hold(instance, &key->source) : NULL;
	flow_init(route);
	register_init(route);
	route_map_group(route);
	RB_INSERT(mroutes, &instance->routes, route);
	instance->router->route_count++;
	if (route_is_shared(route))
		lend_to_sources(route, route);
	route_touch(route);
	return route;
}

void route_free(struct mroute *route)
{
	struct pim_router *router = route->instance->router;

	route_withdraw(route);
	overlay_forget(route);
	if (route_is_shared(route))
		lend_to_sources(route, NULL);
	while (!LIST_EMPTY(&route->branches))
		branch_free(LIST_FIRST(&route->branches));
	if (route->dirty)
		TAILQ_REMOVE(&router->dirty, route, dirty_link);
	timer_stop(&route->flow_timer);
	timer_stop(&route->registration);
	timer_stop(&route->register_timer);
	rpf_release(route->source);
	RB_REMOVE(mroutes, &route->instance->routes, route);
	free(route);
	router->route_count--;
	if (router->is_full)
		fault_clear(router->setup.bus, LIMIT_FAULT, "pim");
	router->is_full = false;
}

void routes_forget_interface(struct pim_interface *interface)
{
	struct mroute *route;

	while (!LIST_EMPTY(&interface->branches))
		branch_free(LIST_FIRST(&interface->branches));
	RB_FOREACH(route, mroutes, &interface->instance->routes)
		if (route->way.interface == interface)
			route->way = (struct way){ 0 };
}

struct branch *branch_find(const struct mroute *route, const struct pim_interface *interface)
{
	struct branch *branch = NULL;

	if (route)
		LIST_FOREACH(branch, &route->branches, in_route)
			if (branch->interface == interface)
				break;
	return branch;
}

struct branch *branch_need(struct mroute *route, struct pim_interface *interface)
{
	struct branch *branch = branch_find(route, interface);

	if (branch)
		return branch;
	branch = NEW(struct branch);
	branch->route = route;
	branch->interface = interface;
	branch->since = clock_now(interface->lan.clock);
	downstream_init(branch);
	assert_init(branch);
	LIST_INSERT_HEAD(&route->branches, branch, in_route);
	LIST_INSERT_HEAD(&interface->branches, branch, in_interface);
	route_touch(route);
	return branch;
}

void branch_free(struct branch *branch)
{
	timer_stop(&branch->join_expiry);
	timer_stop(&branch->exclusion_timer);
	timer_stop(&branch->assert_timer);
	LIST_REMOVE(branch, in_route);
	LIST_REMOVE(branch, in_interface);
	free(branch);
}
