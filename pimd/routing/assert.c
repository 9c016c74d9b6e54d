#include "pimd/routing/assert.h"

#include "pimd/routing/olist.h"
#include "pimd/routing/router.h"

#define ASSERT_TIME SECONDS(180)
/* The winner speaks again this long before the losers would forget. */
#define ASSERT_MARGIN SECONDS(3)

static bool could_assert(const struct mroute *route, const struct pim_interface *interface)
{
	return route && route->mode != MODE_BIDIRECTIONAL &&
	       (route_is_shared(route) || route->on_source_tree) &&
	       interface != route->way.interface && olist_contested(route, interface);
}

/* Whether the winner matters to us, as a rival or as the router to join. */
static bool tracks(const struct mroute *route, const struct pim_interface *interface)
{
	const struct mroute *shared = route->shared;

	if (route->mode == MODE_BIDIRECTIONAL)
		return false;
	return olist_contested(route, interface) ||
	       (interface == route->way.interface && route->joined) ||
	       (shared && interface == shared->way.interface && shared->joined &&
		!route->on_source_tree);
}

static struct pim_metric own_metric(const struct mroute *route,
				    const struct pim_interface *interface)
{
	if (!could_assert(route, interface))
		route = route->shared;
	if (!could_assert(route, interface))
		return pim_infinite_metric(&interface->address);
	struct pim_metric metric = rpf_metric(route_path(route), interface);

	metric.shared |= route_is_shared(route);
	return metric;
}

static void send_assert(const struct branch *branch, const struct ip_address *source,
			struct pim_metric metric)
{
	pim_interface_send(
		branch->interface,
		&(struct pim_message){
			PIM_ASSERT, .assertion = { branch->route->key.group, *source, metric } });
}

static void set_state(struct branch *branch, enum assert_state state,
		      const struct pim_metric *winner)
{
	if (state != branch->assertion || !ip_equal(&winner->address, &branch->winner.address))
		route_touch(branch->route);
	branch->assertion = state;
	branch->winner = *winner;
	if (state == ASSERT_NONE)
		timer_stop(&branch->assert_timer);
	else
		timer_start(&branch->assert_timer,
			    ASSERT_TIME - (state == ASSERT_WON ? ASSERT_MARGIN : 0));
}

static void forget(struct branch *branch)
{
	set_state(branch, ASSERT_NONE, &(struct pim_metric){ 0 });
}

static void claim(struct branch *branch, const struct ip_address *source)
{
	struct pim_metric own = own_metric(branch->route, branch->interface);

	set_state(branch, ASSERT_WON, &own);
	send_assert(branch, source, own);
}

static void timer_fired(struct timer *timer)
{
	struct branch *branch = CONTAINER_OF(timer, struct branch, assert_timer);

	if (branch->assertion == ASSERT_WON)
		claim(branch, &branch->route->key.source);
	else
		forget(branch);
}

void assert_init(struct branch *branch)
{
	timer_init(&branch->assert_timer, branch->interface->lan.clock, timer_fired);
}

static void hear_as_loser(struct branch *branch, const struct pim_metric *rival,
			  const struct pim_metric *own)
{
	bool is_of_this_tree = rival->shared == route_is_shared(branch->route);

	if (!ip_equal(&rival->address, &branch->winner.address)) {
		if (pim_metric_beats(rival, &branch->winner))
			set_state(branch, ASSERT_LOST, rival);
	} else if (is_of_this_tree && !pim_metric_is_infinite(rival) &&
		   pim_metric_beats(rival, own)) {
		set_state(branch, ASSERT_LOST, rival);
	} else {
		forget(branch);
	}
}

/* One route's state machine. False if it was idle and stays so. */
static bool hear(struct mroute *route, struct pim_interface *interface,
		 const struct pim_assert *message)
{
	const struct pim_metric *rival = &message->metric;
	struct pim_metric own = own_metric(route, interface);
	struct branch *branch = branch_find(route, interface);
	enum assert_state state = branch ? branch->assertion : ASSERT_NONE;

	if (state == ASSERT_LOST)
		hear_as_loser(branch, rival, &own);
	else if (could_assert(route, interface) && pim_metric_beats(&own, rival))
		claim(branch_need(route, interface), &message->source);
	else if (state == ASSERT_WON ||
		 (rival->shared == route_is_shared(route) && !pim_metric_is_infinite(rival) &&
		  tracks(route, interface)))
		set_state(branch_need(route, interface), ASSERT_LOST, rival);
	else
		return false;
	return true;
}

void assert_receive(struct pim_interface *interface, const struct pim_assert *message)
{
	struct pim_instance *instance = interface->instance;
	struct tree_key key = { message->group, message->source };
	struct mroute *shared = route_find(instance, &(struct tree_key){ .group = key.group });
	struct mroute *route = NULL;

	if (key.source.family)
		route = shared && !message->metric.shared ? route_need(instance, &key)
							  : route_find(instance, &key);
	if (!(route && hear(route, interface, message)) && shared && message->metric.shared)
		hear(shared, interface, message);
}

void assert_hear_data(struct mroute *route, struct pim_interface *interface)
{
	struct mroute *tree = route->on_source_tree ? route : route->shared;
	const struct branch *branch = branch_find(tree, interface);

	if (interface->neighbor_count > 0 && could_assert(tree, interface) &&
	    !(branch && branch->assertion == ASSERT_LOST))
		claim(branch_need(tree, interface), &route->key.source);
}

void assert_hear_join(struct branch *branch)
{
	if (branch->assertion == ASSERT_LOST)
		forget(branch);
}

void asserts_review(struct mroute *route, const struct pim_interface *old_way)
{
	struct branch *branch;

	LIST_FOREACH(branch, &route->branches, in_route) {
		const struct pim_interface *interface = branch->interface;

		if (branch->assertion == ASSERT_WON && !could_assert(route, interface)) {
			send_assert(branch, &route->key.source,
				    pim_infinite_metric(&interface->address));
			forget(branch);
		} else if (branch->assertion == ASSERT_LOST) {
			struct pim_metric own = own_metric(route, interface);

			if (!tracks(route, interface) || pim_metric_beats(&own, &branch->winner) ||
			    (interface == old_way && interface != route->way.interface))
				forget(branch);
		}
	}
}

void asserts_forget_winner(struct pim_interface *interface, const struct ip_address *winner)
{
	struct branch *branch;

	LIST_FOREACH(branch, &interface->branches, in_interface)
		if (branch->assertion == ASSERT_LOST && ip_equal(&branch->winner.address, winner))
			forget(branch);
}
