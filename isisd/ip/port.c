#include "isisd/ip/port.h"

#include <stdio.h>

#include "isisd/core/hello.h"
#include "isisd/ip/settings.h"
#include "isisd/wire/frame.h"
#include "lib/fault.h"

#define FAULT_MTU "isis-mtu-too-small"
/* ISO 10589's smallest LSP buffer. No circuit runs on a link that cannot carry it. */
#define SMALLEST_PDU 512

bool isis_port_is_configured_for(const struct isis_port *port, enum isis_family family)
{
	return family == ISIS_IPV4 ? port->config->isis->ipv4_process
				   : port->config->isis->ipv6_process;
}

static bool is_up(const struct isis_port *port)
{
	return port->state && port->state->up && !port->state->vrf[0];
}

bool isis_port_carries(const struct isis_port *port, enum isis_family family)
{
	if (!is_up(port) || !isis_port_is_configured_for(port, family))
		return false;
	if (family == ISIS_IPV6)
		return ip_from_field(port->state->link_local).family == IP_V6;
	return port->state->n_addresses > 0 ||
	       (port->process->router_id.family && port->circuit.settings.point_to_point);
}

uint32_t isis_port_metric(const struct isis_port *port, enum isis_level level,
			  enum isis_family family)
{
	return isis_interface_metric(port->process->config, port->config, port->state, level,
				     isis_process_topology(port->process, family));
}

bool isis_port_subnet(const struct isis_port *port, enum isis_family family, size_t index,
		      struct ip_prefix *subnet)
{
	if (!is_up(port) || !isis_port_is_configured_for(port, family))
		return false;
	const Weft__Interface *state = port->state;

	if (family == ISIS_IPV4 ? state->unnumbered || index >= state->n_addresses
				: index >= state->n_ipv6_addresses)
		return false;
	*subnet = prefix_from_field(family == ISIS_IPV4 ? state->addresses[index]
							: state->ipv6_addresses[index]);
	*subnet = prefix_network(subnet);
	return subnet->address.family == isis_ip_family(family);
}

static void listen_on(struct isis_port *port, uint32_t ifindex)
{
	struct isis *isis = port->process->isis;

	if (ifindex == port->listening_on)
		return;
	/* A renamed device may reach its new port before it has left the old one. */
	struct isis_port *holder = hash_find(&isis->listeners, &ifindex);

	if (holder)
		listen_on(holder, 0);
	if (port->listening_on)
		hash_remove(&isis->listeners, port);
	if (port->listening_on && isis->host.listen)
		isis->host.listen(isis->host.context, port->listening_on, false);
	port->listening_on = ifindex;
	if (ifindex)
		hash_insert(&isis->listeners, port);
	if (ifindex && isis->host.listen)
		isis->host.listen(isis->host.context, ifindex, true);
}

static void apply(struct isis_port *port)
{
	struct isis_process *process = port->process;
	struct isis_circuit_settings settings =
		isis_circuit_settings(process->isis->config, process->config, port->config);

	if (!is_up(port) || port->state->loopback)
		settings.levels = 0;
	if (port->state) {
		settings.id = port->state->ifindex;
		settings.mac = mac_from_field(port->state->mac);
		settings.pdu_size = MAX(port->state->mtu, ISIS_LLC_SIZE) - ISIS_LLC_SIZE;
	}
	if (settings.levels && settings.pdu_size < process->config->lsp_mtu)
		fault_raise(
			process->instance.bus, FAULT_MTU, port->name.text,
			"its MTU of %u cannot carry LSPs of %u bytes; raise it, or lower lsp-mtu on every switch",
			port->state->mtu, process->config->lsp_mtu);
	else
		fault_clear(process->instance.bus, FAULT_MTU, port->name.text);
	if (settings.pdu_size < SMALLEST_PDU)
		settings.levels = 0;
	isis_circuit_configure(&port->circuit, &settings);
	listen_on(port, settings.levels ? settings.id : 0);
}

/* As configured, or else the first address of the first loopback. */
static struct ip_address choose_router_id(const struct isis_process *process)
{
	const Weft__IsisFamilyConfig *config = process->families[ISIS_IPV4];

	if (config->has_router_id)
		return ip_from_field(config->router_id);
	if (config->router_id_interface) {
		const Weft__InterfaceConfig *interface =
			interface_find(process->isis->config, config->router_id_interface);

		return prefix_from_field(interface ? interface->ip_address : NULL).address;
	}
	VECTOR_FOR_EACH(port, &process->ports)
		if (is_up(*port) && (*port)->state->loopback && (*port)->state->n_addresses > 0)
			return prefix_from_field((*port)->state->addresses[0]).address;
	return (struct ip_address){ 0 };
}

static void review_router_id(struct isis_process *process)
{
	struct ip_address router_id = choose_router_id(process);

	if (ip_equal(&router_id, &process->router_id))
		return;
	process->router_id = router_id;
	VECTOR_FOR_EACH(port, &process->ports)
		if ((*port)->circuit.settings.levels)
			isis_hello_send_soon(&(*port)->circuit);
}

static void keep_state(struct isis_port *port, const Weft__Interface *state)
{
	struct arena old = port->arena;

	port->arena = (struct arena){ 0 };
	port->state = state ? message_copy(&port->arena, &state->base) : NULL;
	arena_free(&old);
}

void isis_port_update(struct isis_port *port, const Weft__Interface *state)
{
	struct isis_process *process = port->process;

	keep_state(port, state);
	apply(port);
	review_router_id(process);
	isis_instance_advertise(&process->instance);
	isis_process_reroute(process, (struct isis_trigger){ .event = "interface" });
	isis_review_requests(process->isis);
}

static int compare_with_name(const void *name, const void *port)
{
	return interface_name_compare(name, (*(struct isis_port *const *)port)->name.text);
}

static int compare_ports(const void *left, const void *right)
{
	return compare_with_name((*(struct isis_port *const *)left)->name.text, right);
}

struct isis_port *isis_port_find(const struct isis_process *process, const char *name)
{
	if (process->ports.count == 0)
		return NULL;
	struct isis_port **found = bsearch(name, process->ports.items, process->ports.count,
					   sizeof(*found), compare_with_name);

	return found ? *found : NULL;
}

static struct isis_port *port_new(struct isis_process *process, const Weft__InterfaceConfig *config)
{
	struct isis_port *port = NEW(struct isis_port);

	port->process = process;
	snprintf(port->name.text, sizeof(port->name.text), "%s", config->name);
	isis_circuit_add(&process->instance, &port->circuit, port->name.text);
	VECTOR_APPEND(&process->ports, port);
	VECTOR_SORT(&process->ports, compare_ports);
	return port;
}

static void port_free(struct isis_port *port)
{
	isis_circuit_remove(&port->circuit);
	listen_on(port, 0);
	fault_clear(port->process->instance.bus, FAULT_MTU, port->name.text);
	arena_free(&port->arena);
	free(port);
}

static bool belongs(const struct isis_process *process, const Weft__InterfaceConfig *interface)
{
	const char *tag = interface ? isis_process_tag(interface) : NULL;

	return tag && strcmp(tag, process->instance.name) == 0;
}

void isis_ports_remove_unwanted(struct isis_process *process, const Weft__Config *config)
{
	size_t kept = 0;

	VECTOR_FOR_EACH(port, &process->ports) {
		if (belongs(process, interface_find(config, (*port)->name.text)))
			process->ports.items[kept++] = *port;
		else
			port_free(*port);
	}
	process->ports.count = kept;
}

void isis_ports_remove_all(struct isis_process *process)
{
	VECTOR_FOR_EACH(port, &process->ports)
		port_free(*port);
	VECTOR_FREE(&process->ports);
}

static void learn_interface(void *context, const struct bus_change *change)
{
	const Weft__Interface *interface = change->after->interface;
	struct isis_port *port = isis_port_find(context, interface->key->name);

	if (port && !port->state)
		keep_state(port, interface);
}

void isis_ports_configure(struct isis_process *process, const Weft__Config *config)
{
	for (size_t i = 0; i < config->n_interfaces; i++) {
		const Weft__InterfaceConfig *interface = config->interfaces[i];

		if (!belongs(process, interface))
			continue;
		struct isis_port *port = isis_port_find(process, interface->name);

		if (!port)
			port = port_new(process, interface);
		port->config = interface;
	}
	bus_visit(process->instance.bus, BUS_KIND(INTERFACE), learn_interface, process);
	VECTOR_FOR_EACH(port, &process->ports)
		apply(*port);
	review_router_id(process);
}
