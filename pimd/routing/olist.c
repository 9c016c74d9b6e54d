#include "pimd/routing/olist.h"

#include "pimd/routing/forwarder.h"
#include "pimd/routing/instance.h"

static bool has_lost(const struct branch *branch)
{
	if (!branch || branch->assertion != ASSERT_LOST ||
	    branch->interface == branch->route->way.interface)
		return false;
	struct pim_metric own = rpf_metric(branch->route->source, branch->interface);

	return route_is_shared(branch->route) || pim_metric_beats(&branch->winner, &own);
}

static bool forwards_both_ways(const struct branch *branch)
{
	return forwarder_is_ours(branch->interface, branch->route->rendezvous_point);
}

static bool has_joined(const struct branch *branch)
{
	return branch && timer_running(&branch->join_expiry) &&
	       (branch->route->mode != MODE_BIDIRECTIONAL || forwards_both_ways(branch));
}

static bool has_listeners(const struct branch *branch)
{
	if (!branch || branch->interests)
		return branch;
	if (branch->route->mode == MODE_BIDIRECTIONAL)
		return branch->listening && forwards_both_ways(branch);
	return branch->listening &&
	       (branch->assertion == ASSERT_WON || pim_interface_is_designated(branch->interface));
}

static bool returns_to_fabric(const struct mroute *route, const struct pim_interface *interface)
{
	return is_overlay(interface) && interface == route->way.interface;
}

bool olist_immediate(const struct mroute *route, const struct pim_interface *interface)
{
	const struct branch *own = branch_find(route, interface);

	return (has_joined(own) || has_listeners(own)) && !has_lost(own) &&
	       !returns_to_fabric(route, interface);
}

static bool shared_tree_wants(const struct mroute *route, const struct pim_interface *interface)
{
	const struct branch *shared = branch_find(route->shared, interface);

	if (!shared || has_lost(shared))
		return false;
	/* The leaves fetch such a source from where it is (RFC 6514, section 13.2). */
	if (is_overlay(interface) &&
	    (returns_to_fabric(route, interface) || overlay_announces(route)))
		return false;
	const struct branch *own = branch_find(route, interface);

	return has_listeners(shared) ||
	       (has_joined(shared) && !(own && own->exclusion == EXCLUSION_IN_FORCE));
}

bool olist_inherited(const struct mroute *route, const struct pim_interface *interface)
{
	if (!shared_tree_wants(route, interface))
		return false;
	const struct branch *own = branch_find(route, interface);

	return !own || own->assertion != ASSERT_LOST || interface == route->shared->way.interface ||
	       (interface == route->way.interface && route->on_source_tree);
}

bool olist_whole(const struct mroute *route, const struct pim_interface *interface)
{
	return olist_immediate(route, interface) || olist_inherited(route, interface);
}

bool olist_local(const struct mroute *route, const struct pim_interface *interface)
{
	const struct branch *own = branch_find(route, interface);
	const struct branch *shared = branch_find(route->shared, interface);

	return (has_listeners(own) && !has_lost(own)) ||
	       (has_listeners(shared) && !has_lost(shared));
}

bool olist_contested(const struct mroute *route, const struct pim_interface *interface)
{
	const struct branch *own = branch_find(route, interface);

	return has_joined(own) || has_listeners(own) || shared_tree_wants(route, interface);
}

static bool rides_shared_tree(const struct mroute *route)
{
	return route->shared && !route->on_source_tree;
}

bool olist_incoming(const struct mroute *route, const struct pim_interface *interface)
{
	if (route->mode == MODE_BIDIRECTIONAL &&
	    forwarder_is_ours(interface, route->rendezvous_point))
		return true;
	return interface == (rides_shared_tree(route) ? route->shared : route)->way.interface;
}

bool olist_outgoing(const struct mroute *route, const struct pim_interface *interface)
{
	if (interface->role == ROLE_LOOPBACK)
		return false;
	if (route->mode == MODE_BIDIRECTIONAL)
		return interface == route->way.interface || olist_immediate(route, interface);
	return !olist_incoming(route, interface) &&
	       (rides_shared_tree(route) ? olist_inherited : olist_whole)(route, interface);
}

bool olist_has_any(const struct mroute *route, olist_test *test)
{
	const struct branch *branch;

	for (const struct mroute *each = route; each; each = each->shared)
		LIST_FOREACH(branch, &each->branches, in_route)
			if (test(route, branch->interface))
				return true;
	return false;
}

size_t olist_names(const struct mroute *route, olist_test *test, struct arena *arena, char ***names)
{
	struct {
		char **items;
		size_t n_items;
	} list = { 0 };
	struct pim_interface *interface;

	TAILQ_FOREACH(interface, &route->instance->interfaces, link)
		if (test(route, interface))
			MESSAGE_APPEND(arena, &list, items, interface->key.name.text);
	*names = list.items;
	return list.n_items;
}
