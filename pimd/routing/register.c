#include "pimd/routing/register.h"

#include "lib/snooping.h"
#include "pimd/routing/decide.h"
#include "pimd/routing/flow.h"
#include "pimd/routing/policy.h"
#include "pimd/routing/router.h"

#define SUPPRESSION_TIME SECONDS(60)
#define PROBE_TIME	 SECONDS(5)
#define HOP_LIMIT	 64
/* Of a message that carries no packet. */
#define BARE_MESSAGE_LIMIT 64

/* An RP that several routers share, and the other addresses by which they know each other. */
struct anycast_set {
	struct ip_address own; /* None if we are not among them. */
	VECTOR(struct ip_address) others;
};

static struct anycast_set find_anycast_set(const struct pim_instance *instance,
					   const struct rpf *rendezvous_point)
{
	struct anycast_set set = { 0 };

	for (size_t i = 0; i < instance->config->n_anycast_members; i++) {
		const Weft__PimConfig__AnycastMember *entry = instance->config->anycast_members[i];
		struct ip_address address = ip_from_field(entry->address),
				  member = ip_from_field(entry->member);

		if (!ip_equal(&address, &rendezvous_point->address))
			continue;
		if (instance_owns(instance, &member))
			set.own = member;
		else
			VECTOR_APPEND(&set.others, member);
	}
	return set;
}

static void send_unicast(struct pim_instance *instance, enum pim_type type, struct writer *message,
			 const struct ip_address *from, const struct ip_address *to)
{
	const struct pimd_host *host = &instance->router->setup.host;

	pim_set_checksum(message, from, to);
	struct datagram datagram = { *from, *to, IPPROTO_PIM, HOP_LIMIT,
				     .payload = cursor_over(message->start, message->length) };

	if (from->family && !message->failed &&
	    host->send(host->context, instance->vrf.text, &datagram))
		instance->counters.sent[type]++;
	else
		instance_count_drop(instance, MULTICAST_DROP_SEND_FAILED);
}

static void send_to_members(struct pim_instance *instance, const struct rpf *rendezvous_point,
			    struct writer *message)
{
	struct anycast_set set = find_anycast_set(instance, rendezvous_point);

	VECTOR_FOR_EACH(member, &set.others)
		send_unicast(instance, PIM_REGISTER, message, &set.own, member);
	VECTOR_FREE(&set.others);
}

static bool has_other_members(const struct mroute *route)
{
	struct anycast_set set = find_anycast_set(route->instance, route->rendezvous_point);
	bool has_any = set.own.family && set.others.count > 0;

	VECTOR_FREE(&set.others);
	return has_any;
}

/* The RP must be able to answer it. */
static struct ip_address sender_address(const struct mroute *route)
{
	const struct pim_instance *instance = route->instance;
	const char *name = instance->config->register_source;

	if (!name && !route->way.interface)
		return route->key.source;
	return pim_port_address(instance->router, name ? name : route->way.interface->key.name.text,
				instance->family);
}

/* With no data, a null one. */
static void send_register(struct mroute *route, const struct datagram *data)
{
	size_t size = BARE_MESSAGE_LIMIT + (data ? data->packet.left : 0);
	struct writer out = writer_over(xcalloc(1, size), size);
	struct ip_address sender = sender_address(route);

	pim_encode(&out,
		   &(struct pim_message){ PIM_REGISTER,
					  .registration = { route->key.group, route->key.source,
							    .is_null = !data } });
	if (data)
		datagram_encode_forwarded(&out, data);
	if (route_is_at_rendezvous(route))
		send_to_members(route->instance, route->rendezvous_point, &out);
	else
		send_unicast(route->instance, PIM_REGISTER, &out, &sender,
			     &route->rendezvous_point->address);
	free(out.start);
}

void register_send_data(struct mroute *route, const struct datagram *data)
{
	if (data->hop_limit > 1)
		send_register(route, data);
}

/* A source that is declared may be silent, so its RP hears of it by null registers. */
static void start_sending(struct mroute *route)
{
	route->registering = REGISTER_SENDING;
	if (!route->originators && !overlay_exports(route))
		return;
	send_register(route, NULL);
	timer_start(&route->register_timer, SUPPRESSION_TIME);
}

static void register_timer_fired(struct timer *timer)
{
	struct mroute *route = CONTAINER_OF(timer, struct mroute, register_timer);

	if (route->registering == REGISTER_STOPPED) {
		route->registering = REGISTER_PROBING;
		timer_start(timer, PROBE_TIME);
		send_register(route, NULL);
	} else {
		start_sending(route);
		route_touch(route);
	}
}

static void registration_expired(struct timer *timer)
{
	route_touch(CONTAINER_OF(timer, struct mroute, registration));
}

void register_init(struct mroute *route)
{
	timer_init(&route->register_timer, route->instance->router->setup.clock,
		   register_timer_fired);
	timer_init(&route->registration, route->instance->router->setup.clock,
		   registration_expired);
}

void register_reset(struct mroute *route)
{
	route->registering = REGISTER_NONE;
	timer_stop(&route->register_timer);
}

static bool could_register(const struct mroute *route)
{
	if (route->mode != MODE_SPARSE || !route->rendezvous_point ||
	    !(route_is_first_hop(route) || overlay_exports(route)))
		return false;
	return route_is_at_rendezvous(route) ? has_other_members(route)
					     : route->rendezvous_point->hops.count > 0;
}

void register_review(struct mroute *route)
{
	if (!could_register(route))
		register_reset(route);
	else if (route->registering == REGISTER_NONE)
		start_sending(route);
}

static void stop_sending(struct mroute *route)
{
	struct random *dice = &route->instance->router->dice;

	if (route->registering != REGISTER_SENDING && route->registering != REGISTER_PROBING)
		return;
	route->registering = REGISTER_STOPPED;
	timer_start(&route->register_timer,
		    SUPPRESSION_TIME / 2 + random_below(dice, SUPPRESSION_TIME) - PROBE_TIME);
	route_touch(route);
}

void register_receive_stop(struct pim_instance *instance, const struct pim_registration *message)
{
	struct tree_key key = { message->group, message->source };
	struct mroute *route =
		key.source.family ? route_find(instance, &key) : route_from(instance, &key);

	for (; route && ip_equal(&route->key.group, &key.group);
	     route = key.source.family ? NULL : route_next_source(route))
		stop_sending(route);
}

static void send_stop(struct pim_instance *instance, const struct datagram *datagram,
		      const struct pim_registration *message)
{
	uint8_t bytes[BARE_MESSAGE_LIMIT];
	struct writer out = writer_over(bytes, sizeof(bytes));

	pim_encode(&out, &(struct pim_message){ PIM_REGISTER_STOP, .registration = *message });
	send_unicast(instance, PIM_REGISTER_STOP, &out, &datagram->destination, &datagram->source);
}

static bool is_from_member(const struct pim_instance *instance, const struct rpf *rendezvous_point,
			   const struct ip_address *sender)
{
	struct anycast_set set = find_anycast_set(instance, rendezvous_point);
	bool found = false;

	VECTOR_FOR_EACH(member, &set.others)
		found |= ip_equal(member, sender);
	VECTOR_FREE(&set.others);
	return found;
}

/* Only what was sent to the shared address is passed on, so no copy can go round. */
static void copy_to_members(struct mroute *route, const struct datagram *datagram)
{
	if (!ip_equal(&datagram->destination, &route->rendezvous_point->address) ||
	    !has_other_members(route) ||
	    is_from_member(route->instance, route->rendezvous_point, &datagram->source))
		return;
	struct writer copy =
		writer_over(xcalloc(1, datagram->payload.left), datagram->payload.left);

	writer_bytes(&copy, datagram->payload.at, datagram->payload.left);
	send_to_members(route->instance, route->rendezvous_point, &copy);
	free(copy.start);
}

static enum multicast_drop check_register(const struct pim_instance *instance,
					  const struct datagram *datagram,
					  const struct pim_registration *message)
{
	struct group_mapping mapping = instance_map_group(instance, &message->group);
	const struct rpf *rendezvous_point = mapping.rendezvous_point;

	if (mapping.mode != MODE_SPARSE || snooping_exempts(&message->group))
		return MULTICAST_DROP_WRONG_MODE;
	if (!rendezvous_point || !rendezvous_point->is_own ||
	    !(ip_equal(&datagram->destination, &rendezvous_point->address) ||
	      is_from_member(instance, rendezvous_point, &datagram->source)))
		return MULTICAST_DROP_WRONG_RP;
	struct tree_name tree = { message->group, message->source, rendezvous_point->address };

	return map_permits(instance->router->policy, instance->config->register_map, tree)
		       ? MULTICAST_ACCEPTED
		       : MULTICAST_DROP_POLICY;
}

enum multicast_drop register_receive(struct pim_instance *instance, const struct datagram *datagram,
				     const struct pim_registration *message)
{
	enum multicast_drop drop = check_register(instance, datagram, message);
	struct mroute *route =
		drop ? NULL
		     : route_need(instance, &(struct tree_key){ message->group, message->source });

	if (!route) {
		send_stop(instance, datagram, message);
		return drop;
	}
	if (!timer_running(&route->registration))
		route_touch(route);
	timer_start(&route->registration, FLOW_LIFETIME);
	routes_decide(instance->router);
	copy_to_members(route, datagram);
	if (route->on_source_tree || !olist_has_any(route, olist_whole)) {
		/* While resuming, our lists are not complete. */
		if (!instance->router->resuming || route->on_source_tree)
			send_stop(instance, datagram, message);
	} else if (!message->is_null) {
		route->last_decapsulated = flow_digest(&message->data);
		flow_forward(route, olist_inherited, NULL, &message->data);
	}
	return MULTICAST_ACCEPTED;
}
