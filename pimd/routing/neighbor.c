#include "pimd/routing/neighbor.h"

#include "lib/log.h"
#include "pimd/routing/assert.h"
#include "pimd/routing/forwarder.h"
#include "pimd/routing/policy.h"
#include "pimd/routing/router.h"

/* A new neighbour may have missed our first hello, and would then drop the joins after it. */
#define GREETING_REPEAT SECONDS(1)

struct pim_neighbor *pim_neighbor_find(const struct pim_interface *interface,
				       const struct ip_address *address)
{
	struct pim_neighbor *neighbor;

	TAILQ_FOREACH(neighbor, &interface->neighbors, link)
		if (ip_equal(&neighbor->address, address))
			break;
	return neighbor;
}

struct pim_neighbor *neighbor_of_next_hop(const struct pim_interface *interface,
					  const struct ip_address *address)
{
	struct pim_neighbor *neighbor;

	if (address->family != interface->key.family)
		return address->family && interface->neighbor_count == 1
			       ? TAILQ_FIRST(&interface->neighbors)
			       : NULL;
	if ((neighbor = pim_neighbor_find(interface, address)))
		return neighbor;
	TAILQ_FOREACH(neighbor, &interface->neighbors, link)
		for (size_t i = 0; i < NEIGHBOR_ADDRESS_LIMIT; i++)
			if (ip_equal(&neighbor->other_addresses[i], address))
				return neighbor;
	return NULL;
}

microseconds neighbors_override_time(const struct pim_interface *interface)
{
	microseconds propagation = PIM_PROPAGATION_DELAY, override = PIM_OVERRIDE_INTERVAL;
	const struct pim_neighbor *neighbor;

	TAILQ_FOREACH(neighbor, &interface->neighbors, link) {
		propagation = MAX(propagation, neighbor->hello.propagation_delay);
		override = MAX(override, neighbor->hello.override_interval);
	}
	return interface->neighbor_count > 1 ? propagation + override : 0;
}

/* RFC 7761, section 4.3.2. Priorities count only if every router has one. */
static void elect(struct pim_interface *interface)
{
	struct ip_address best = interface->address;
	uint32_t best_priority = interface->config->dr_priority;
	const struct pim_neighbor *neighbor;
	bool by_priority = true;

	TAILQ_FOREACH(neighbor, &interface->neighbors, link)
		by_priority &= neighbor->hello.has_priority;
	TAILQ_FOREACH(neighbor, &interface->neighbors, link) {
		int order = by_priority ? COMPARE(neighbor->hello.priority, best_priority) : 0;

		if ((order ?: ip_compare(&neighbor->address, &best)) > 0) {
			best = neighbor->address;
			best_priority = neighbor->hello.priority;
		}
	}
	if (!ip_equal(&best, &interface->designated_router))
		instance_touch(interface->instance);
	interface->designated_router = best;
}

static void request_bfd(struct pim_neighbor *neighbor, bool wanted)
{
	struct pim_interface *interface = neighbor->interface;
	Weft__BfdRequest request = WEFT__BFD_REQUEST__INIT;
	Weft__BfdKey key = WEFT__BFD_KEY__INIT;

	key.vrf = interface->instance->vrf.text;
	key.interface = interface->key.name.text;
	key.address = ip_to_field(&neighbor->address);
	request.key = &key;
	neighbor->bfd_requested = wanted;
	neighbor->bfd_up &= wanted;
	(wanted ? bus_publish : bus_withdraw)(interface->instance->router->setup.bus,
					      &request.base);
}

static bool wants_bfd(const struct pim_interface *interface)
{
	return interface->config->has_bfd ? interface->config->bfd
					  : interface->instance->config->bfd;
}

void neighbor_remove(struct pim_neighbor *neighbor, const char *reason)
{
	struct pim_interface *interface = neighbor->interface;

	log_info("neighbor-down", "%s on %s: %s", ip_format(&neighbor->address).text,
		 interface->key.name.text, reason);
	request_bfd(neighbor, false);
	timer_stop(&neighbor->expiry);
	TAILQ_REMOVE(&interface->neighbors, neighbor, link);
	interface->neighbor_count--;
	asserts_forget_winner(interface, &neighbor->address);
	forwarders_lose_neighbor(interface, &neighbor->address);
	instance_touch(interface->instance);
	free(neighbor);
}

static void lose(struct pim_neighbor *neighbor, const char *reason)
{
	struct pim_interface *interface = neighbor->interface;

	neighbor_remove(neighbor, reason);
	elect(interface);
}

static void expired(struct timer *timer)
{
	lose(CONTAINER_OF(timer, struct pim_neighbor, expiry), "its hold time ran out");
}

void neighbors_follow_bfd(struct pim_router *router, const Weft__BfdState *state)
{
	struct ip_address address = ip_from_field(state->key->address);
	const struct pim_interface *interface =
		pim_interface_find(router, state->key->interface, address.family);
	struct pim_neighbor *neighbor = interface ? pim_neighbor_find(interface, &address) : NULL;

	if (!neighbor || !neighbor->bfd_requested)
		return;
	neighbor->bfd_up = state->status == WEFT__BFD_STATE__STATUS__UP;
	if (state->status == WEFT__BFD_STATE__STATUS__FAILED)
		lose(neighbor, "its BFD session failed");
}

static bool is_permitted(const struct pim_interface *interface, const struct ip_address *address)
{
	const struct policy *policy = interface->instance->router->policy;

	return list_permits(policy, interface->config->neighbor_prefix_list, address) &&
	       map_permits_address(policy, interface->config->neighbor_map, address);
}

void neighbors_configure(struct pim_interface *interface)
{
	struct pim_neighbor *neighbor, *next;

	TAILQ_FOREACH_SAFE(neighbor, &interface->neighbors, link, next)
		if (is_permitted(interface, &neighbor->address))
			request_bfd(neighbor, wants_bfd(interface));
		else
			neighbor_remove(neighbor, "the policy denies it");
	elect(interface);
}

static struct pim_neighbor *add_neighbor(struct pim_interface *interface,
					 const struct ip_address *address)
{
	struct pim_neighbor *neighbor = NEW(struct pim_neighbor);

	neighbor->interface = interface;
	neighbor->address = *address;
	neighbor->since = clock_now(interface->lan.clock);
	timer_init(&neighbor->expiry, interface->lan.clock, expired);
	TAILQ_INSERT_TAIL(&interface->neighbors, neighbor, link);
	interface->neighbor_count++;
	request_bfd(neighbor, wants_bfd(interface));
	instance_touch(interface->instance);
	log_info("neighbor-up", "%s on %s", ip_format(address).text, interface->key.name.text);
	return neighbor;
}

/* The neighbour knows nothing of us: it is new, or it has restarted. */
static void greet(struct pim_interface *interface, const struct ip_address *address)
{
	hello_send(interface);
	asserts_forget_winner(interface, address);
	forwarders_greet(interface);
	joins_repeat(interface);
	timer_start_within(&interface->hello_timer, GREETING_REPEAT);
	timer_start_within(&interface->join_timer, 2 * GREETING_REPEAT);
}

static void note_addresses(struct pim_neighbor *neighbor, struct cursor list)
{
	for (size_t i = 0; i < NEIGHBOR_ADDRESS_LIMIT; i++) {
		struct ip_address address = pim_read_address(&list, neighbor->address.family);

		if (list.failed)
			address = (struct ip_address){ 0 };
		if (!ip_equal(&address, &neighbor->other_addresses[i]))
			instance_touch(neighbor->interface->instance);
		neighbor->other_addresses[i] = address;
	}
}

enum multicast_drop neighbor_hear(struct pim_interface *interface, const struct ip_address *sender,
				  const struct pim_hello *hello)
{
	struct pim_neighbor *neighbor = pim_neighbor_find(interface, sender);
	bool is_stranger = !neighbor || neighbor->hello.generation != hello->generation;

	if (hello->hold_time == 0) {
		if (neighbor)
			lose(neighbor, "it said goodbye");
		return MULTICAST_ACCEPTED;
	}
	if (!is_permitted(interface, sender))
		return MULTICAST_DROP_POLICY;
	if (!neighbor && interface->neighbor_count == NEIGHBOR_LIMIT)
		return MULTICAST_DROP_NEIGHBOR_LIMIT;
	if (!neighbor)
		neighbor = add_neighbor(interface, sender);
	note_addresses(neighbor, hello->addresses);
	neighbor->hello = *hello;
	neighbor->hello.addresses = (struct cursor){ 0 };
	if (hello->hold_time == TIME_NEVER)
		timer_stop(&neighbor->expiry);
	else
		timer_start(&neighbor->expiry, hello->hold_time);
	elect(interface);
	if (is_stranger)
		greet(interface, sender);
	return MULTICAST_ACCEPTED;
}
