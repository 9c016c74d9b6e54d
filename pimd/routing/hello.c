/*
 * pimd/routing/hello.c - our own hellos (RFC 7761, section 4.3.1).
 */
#include "pimd/routing/neighbor.h"
#include "pimd/routing/router.h"

/* A neighbour may know us by any of these, as the next hop of its routes. */
static void write_other_addresses(struct writer *out, const struct pim_interface *interface)
{
	const struct routed_port *port =
		hash_find(&interface->instance->router->ports, &interface->key.name);
	size_t count = 0;

	if (port)
		VECTOR_FOR_EACH(prefix, &port->addresses)
			if (prefix->address.family == interface->key.family &&
			    !ip_equal(&prefix->address, &interface->address) &&
			    count++ < NEIGHBOR_ADDRESS_LIMIT)
				pim_write_address(out, &prefix->address);
}

static void send_with_hold_time(struct pim_interface *interface, microseconds hold_time)
{
	uint8_t bytes[NEIGHBOR_ADDRESS_LIMIT * (2 + sizeof(struct in6_addr))];
	struct writer addresses = writer_over(bytes, sizeof(bytes));

	write_other_addresses(&addresses, interface);
	pim_interface_send(
		interface,
		&(struct pim_message){ PIM_HELLO,
				       .hello = {
					       .hold_time = hold_time,
					       .propagation_delay = PIM_PROPAGATION_DELAY,
					       .override_interval = PIM_OVERRIDE_INTERVAL,
					       .bidirectional = true,
					       .priority = interface->announced_priority,
					       .generation = interface->generation,
					       .addresses = cursor_over(bytes, addresses.length),
				       } });
}

void hello_send(struct pim_interface *interface)
{
	send_with_hold_time(interface, interface->announced_interval * 7 / 2);
}

void hello_send_goodbye(struct pim_interface *interface)
{
	send_with_hold_time(interface, 0);
}

static void timer_fired(struct timer *timer)
{
	struct pim_interface *interface = CONTAINER_OF(timer, struct pim_interface, hello_timer);

	hello_send(interface);
	timer_start(timer, random_jitter(&interface->instance->router->dice,
					 interface->announced_interval));
}

void hello_init(struct pim_interface *interface)
{
	timer_init(&interface->hello_timer, interface->instance->router->setup.clock, timer_fired);
}

void hello_configure(struct pim_interface *interface)
{
	microseconds interval = MILLISECONDS(interface->config->hello_ms);
	bool differs = interval != interface->announced_interval ||
		       interface->config->dr_priority != interface->announced_priority;

	interface->announced_interval = interval;
	interface->announced_priority = interface->config->dr_priority;
	if (differs && timer_running(&interface->hello_timer))
		timer_start(&interface->hello_timer, 0);
}
