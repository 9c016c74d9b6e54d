#include "pimd/routing/flow.h"

#include <net/ethernet.h>

#include "lib/snooping.h"
#include "pimd/routing/assert.h"
#include "pimd/routing/decide.h"
#include "pimd/routing/register.h"
#include "pimd/routing/router.h"

#define QUIET_TIME SECONDS(60)
/*
 * The source tree is the shorter, so when its first packet comes, the shared tree's copy is still
 * on its way. To switch at that moment would lose both.
 */
#define SWITCH_DELAY MILLISECONDS(7)

void flow_set(struct mroute *route, enum flow_state state)
{
	static const microseconds durations[] = { [FLOW_UNWANTED] = FLOW_LIFETIME,
						  [FLOW_DOUBTED] = FLOW_LIFETIME - QUIET_TIME,
						  [FLOW_ACTIVE] = QUIET_TIME,
						  [FLOW_SWITCHING] = SWITCH_DELAY };

	if (state != route->flow)
		route_touch(route);
	route->flow = state;
	if (state != FLOW_NONE)
		timer_start(&route->flow_timer, durations[state]);
}

static void timer_fired(struct timer *timer)
{
	struct mroute *route = CONTAINER_OF(timer, struct mroute, flow_timer);

	route->on_source_tree |= route->flow == FLOW_SWITCHING;
	flow_set(route, route->flow > FLOW_DOUBTED ? route->flow - 1 : FLOW_NONE);
}

void flow_init(struct mroute *route)
{
	timer_init(&route->flow_timer, route->instance->router->setup.clock, timer_fired);
}

uint32_t flow_digest(const struct datagram *data)
{
	return hash_bytes(data->payload.at, data->payload.left, 0);
}

void flow_forward(const struct mroute *route, olist_test *test, const struct pim_interface *arrival,
		  const struct datagram *data)
{
	Weft__MulticastInjection injection = WEFT__MULTICAST_INJECTION__INIT;
	struct arena arena = { 0 };
	size_t size = ETHER_HDR_LEN + data->packet.left;
	struct writer frame = writer_over(arena_allocate(&arena, size), size);
	char **names;
	size_t count = olist_names(route, test, &arena, &names);

	for (size_t i = 0; i < count; i++)
		if (!arrival || names[i] != arrival->key.name.text)
			MESSAGE_APPEND(&arena, &injection, interfaces, names[i]);
	datagram_encode_ethernet(&frame, &(struct mac_address){ 0 }, &data->destination);
	writer_bytes(&frame, data->packet.at, data->packet.left);
	injection.frame = (ProtobufCBinaryData){ size, frame.start };
	injection.routed = true;
	injection.vrf = route->instance->vrf.text;
	if (injection.n_interfaces > 0 &&
	    !bus_send(route->instance->router->setup.bus, &injection.base))
		instance_count_drop(route->instance, MULTICAST_DROP_SEND_FAILED);
	arena_free(&arena);
}

static bool went_nowhere(Weft__MulticastReport__Reason reason)
{
	return reason == WEFT__MULTICAST_REPORT__REASON__UNROUTED ||
	       reason == WEFT__MULTICAST_REPORT__REASON__REFUSED;
}

static void hear_bidirectional(struct mroute *route, struct pim_interface *interface,
			       Weft__MulticastReport__Reason reason, const struct datagram *data)
{
	bool is_accepted = !interface || olist_incoming(route, interface);

	if (is_accepted)
		flow_set(route, FLOW_ACTIVE);
	if (is_accepted && reason == WEFT__MULTICAST_REPORT__REASON__UNROUTED)
		flow_forward(route, olist_outgoing, interface, data);
}

/* The RP sees both copies of a packet, so it can switch at once and lose none. */
static void switch_to_source_tree(struct mroute *route)
{
	if (route_is_at_rendezvous(route)) {
		route->on_source_tree = true;
		route_touch(route);
	} else if (route->flow != FLOW_SWITCHING) {
		flow_set(route, FLOW_SWITCHING);
	}
}

/* A packet that fwdd refused just before it learnt better may also have come the other way. */
static bool has_no_twin(const struct mroute *route, const struct datagram *data)
{
	if (route_is_at_rendezvous(route))
		return flow_digest(data) != route->last_decapsulated;
	return !route->shared || route->way.is_connected;
}

static void hear_source(struct mroute *route, struct pim_interface *interface,
			Weft__MulticastReport__Reason reason, const struct datagram *data)
{
	bool by_source_tree = !interface || interface == route->way.interface;
	bool by_shared_tree =
		route->shared && interface && interface == route->shared->way.interface;

	if (route->mode == MODE_SPARSE && route->flow != FLOW_SWITCHING &&
	    (by_source_tree || (by_shared_tree && !route->on_source_tree)))
		flow_set(route, FLOW_ACTIVE);
	if (by_source_tree && !by_shared_tree && route->shared && route->joined &&
	    !route->on_source_tree && !route->way.is_connected)
		switch_to_source_tree(route);
	routes_decide(route->instance->router);

	if (by_source_tree && route->registering == REGISTER_SENDING)
		register_send_data(route, data);
	if (!went_nowhere(reason) || !interface)
		return;
	if (olist_outgoing(route, interface) && !is_overlay(interface))
		assert_hear_data(route, interface);
	else if (olist_incoming(route, interface) &&
		 (reason == WEFT__MULTICAST_REPORT__REASON__UNROUTED || has_no_twin(route, data)))
		flow_forward(route, olist_outgoing, interface, data);
}

void flow_hear(struct pim_instance *instance, struct pim_interface *interface,
	       Weft__MulticastReport__Reason reason, const struct datagram *data)
{
	struct tree_key key = { data->destination, data->source };

	if (instance->router->resuming || !ip_is_multicast(&key.group) ||
	    snooping_exempts(&key.group) || !ip_is_unicast(&key.source))
		return;
	bool is_bidirectional = instance_map_group(instance, &key.group).mode == MODE_BIDIRECTIONAL;

	if (is_bidirectional)
		key.source = (struct ip_address){ 0 };
	struct mroute *route = route_need(instance, &key);

	if (!route)
		return;
	if (reason == WEFT__MULTICAST_REPORT__REASON__BUSY) {
		data_tree_hear_busy(route);
		return;
	}
	/* With a flow, the route is not empty, and so outlives being decided. */
	if (route->flow == FLOW_NONE)
		flow_set(route, FLOW_UNWANTED);
	routes_decide(instance->router);
	(is_bidirectional ? hear_bidirectional : hear_source)(route, interface, reason, data);
}
