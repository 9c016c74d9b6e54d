#include "pimd/routing/downstream.h"

#include "lib/snooping.h"
#include "pimd/routing/assert.h"
#include "pimd/routing/neighbor.h"
#include "pimd/routing/policy.h"
#include "pimd/routing/router.h"

/* For a join that asks to be held for ever. */
#define LONGEST_HOLD SECONDS(10 * 365 * 24 * 3600)

/* The echo of a prune gives a router whose override was lost another chance. */
static void join_expired(struct timer *timer)
{
	struct branch *branch = CONTAINER_OF(timer, struct branch, join_expiry);
	struct pim_interface *interface = branch->interface;

	if (branch->prune_is_pending && interface->neighbor_count > 1)
		joins_add(branch->route, &(struct way){ interface, .neighbor = interface->address },
			  route_is_shared(branch->route) ? TREE_SHARED : TREE_SOURCE, true);
	branch->prune_is_pending = false;
	route_touch(branch->route);
}

static void end_exclusion(struct branch *branch)
{
	branch->exclusion = EXCLUSION_NONE;
	branch->exclusion_in_doubt = false;
	timer_stop(&branch->exclusion_timer);
	route_touch(branch->route);
}

static void exclusion_timer_fired(struct timer *timer)
{
	struct branch *branch = CONTAINER_OF(timer, struct branch, exclusion_timer);

	if (branch->exclusion == EXCLUSION_IN_FORCE) {
		end_exclusion(branch);
		return;
	}
	branch->exclusion = EXCLUSION_IN_FORCE;
	timer_start(timer, branch->exclusion_hold_time);
	route_touch(branch->route);
}

void downstream_init(struct branch *branch)
{
	timer_init(&branch->join_expiry, branch->interface->lan.clock, join_expired);
	timer_init(&branch->exclusion_timer, branch->interface->lan.clock, exclusion_timer_fired);
}

static struct tree_key key_of(const struct pim_entry *entry)
{
	return (struct tree_key){ entry->group, entry->tree == TREE_SHARED
							? (struct ip_address){ 0 }
							: entry->source };
}

static void join(struct branch *branch, microseconds hold_time)
{
	if (!timer_running(&branch->join_expiry))
		route_touch(branch->route);
	branch->prune_is_pending = false;
	timer_start(&branch->join_expiry, MAX(timer_remaining(&branch->join_expiry), hold_time));
	assert_hear_join(branch);
}

static void prune(struct branch *branch)
{
	if (!timer_running(&branch->join_expiry))
		return;
	branch->prune_is_pending = true;
	timer_start_within(&branch->join_expiry, neighbors_override_time(branch->interface));
}

static void exclude(struct branch *branch, microseconds hold_time)
{
	struct timer *timer = &branch->exclusion_timer;

	branch->exclusion_in_doubt = false;
	branch->exclusion_hold_time = hold_time;
	if (branch->exclusion == EXCLUSION_IN_FORCE) {
		timer_start(timer, MAX(timer_remaining(timer), hold_time));
	} else if (branch->exclusion == EXCLUSION_NONE) {
		branch->exclusion = EXCLUSION_PENDING;
		timer_start(timer, neighbors_override_time(branch->interface));
	}
}

/* Called twice for a join of the shared tree: before its message's prunes, and after them. */
static void review_exclusions(const struct mroute *shared, const struct pim_interface *interface,
			      bool is_after)
{
	for (struct mroute *route = route_next_source(shared); route;
	     route = route_next_source(route)) {
		struct branch *branch = branch_find(route, interface);

		if (branch && !is_after)
			branch->exclusion_in_doubt = branch->exclusion != EXCLUSION_NONE;
		else if (branch && branch->exclusion_in_doubt)
			end_exclusion(branch);
	}
}

static enum multicast_drop check_entry(const struct pim_interface *interface,
				       const struct pim_entry *entry)
{
	const Weft__PimInterfaceConfig *config = interface->config;
	struct group_mapping mapping = instance_map_group(interface->instance, &entry->group);
	struct tree_name tree = { entry->group, .source = key_of(entry).source };
	enum group_mode void_mode =
		entry->tree == TREE_SOURCE ? MODE_BIDIRECTIONAL : MODE_SOURCE_SPECIFIC;

	if (mapping.rendezvous_point)
		tree.rendezvous_point = mapping.rendezvous_point->address;
	if (snooping_exempts(&entry->group))
		return MULTICAST_DROP_GROUP;
	if (mapping.mode == void_mode)
		return MULTICAST_DROP_WRONG_MODE;
	if (entry->prunes)
		return MULTICAST_ACCEPTED;
	if (entry->tree == TREE_SHARED && !ip_equal(&entry->source, &tree.rendezvous_point))
		return MULTICAST_DROP_WRONG_RP;
	return map_permits(interface->instance->router->policy,
			   config->inbound_join_map ?: config->join_map, tree)
		       ? MULTICAST_ACCEPTED
		       : MULTICAST_DROP_POLICY;
}

static void obey(struct pim_interface *interface, const struct pim_entry *entry,
		 microseconds hold_time)
{
	enum multicast_drop drop = check_entry(interface, entry);
	struct tree_key key = key_of(entry);
	bool is_exclusion = entry->tree == TREE_SOURCE_ON_SHARED;
	bool adds_state = entry->prunes == is_exclusion;

	if (drop) {
		instance_count_drop(interface->instance, drop);
		return;
	}
	struct mroute *route = adds_state ? route_need(interface->instance, &key)
					  : route_find(interface->instance, &key);
	struct branch *branch =
		adds_state && route ? branch_need(route, interface) : branch_find(route, interface);

	if (!branch)
		return;
	if (adds_state)
		(is_exclusion ? exclude : join)(branch, hold_time);
	else
		(is_exclusion ? end_exclusion : prune)(branch);
	if (entry->tree == TREE_SHARED && !entry->prunes)
		review_exclusions(route, interface, false);
}

static bool goes_to(const struct mroute *route, const struct pim_interface *interface,
		    const struct ip_address *upstream)
{
	return route && route->joined && route->way.interface == interface &&
	       ip_equal(&route->way.neighbor, upstream);
}

/* Another router prunes what we still want from the same neighbour. We suppress no joins, so there
 * is no cause to wait. */
static void override(struct pim_interface *interface, const struct ip_address *upstream,
		     const struct pim_entry *entry)
{
	struct tree_key key = key_of(entry);
	const struct mroute *route = route_find(interface->instance, &key);
	struct mroute *shared =
		route_find(interface->instance, &(struct tree_key){ .group = key.group });

	if (goes_to(route, interface, upstream))
		joins_add_own(route);
	if (entry->tree == TREE_SHARED || !goes_to(shared, interface, upstream) ||
	    shared->mode != MODE_SPARSE)
		return;
	route = route_need(interface->instance, &key);
	if (route && !route->excluded)
		joins_add(route, &shared->way, TREE_SOURCE_ON_SHARED, false);
}

void downstream_receive(struct pim_interface *interface, struct pim_join_prune message)
{
	bool is_for_us = ip_equal(&message.upstream, &interface->address) ||
			 instance_owns(interface->instance, &message.upstream);
	struct pim_join_prune again = message;
	struct pim_entry entry;

	while (pim_next_entry(&message, &entry))
		if (is_for_us)
			obey(interface, &entry, MIN(message.hold_time, LONGEST_HOLD));
		else if (entry.prunes)
			override(interface, &message.upstream, &entry);
	while (is_for_us && pim_next_entry(&again, &entry)) {
		struct tree_key key = key_of(&entry);
		const struct mroute *shared =
			entry.tree == TREE_SHARED ? route_find(interface->instance, &key) : NULL;

		if (shared)
			review_exclusions(shared, interface, true);
	}
}
