/*
 * fwdd/resolve/ports.c - the port table, and the Interface objects.
 */
#include "fwdd/resolve/resolve.h"

#include <string.h>

#include "lib/fault.h"
#include "lib/log.h"

static struct table_address error_source(const struct port *port, enum ip_family family)
{
	struct ip_address address = port_address(port, family);

	if (!address.family && family == IP_V6)
		address = port->link_local;
	return table_address_from_ip(&address);
}

static void write_port(struct forwarding *core, const struct port *port)
{
	const struct port_entry *old = tables_find(core->tables, TABLE_PORT, &port->number);
	struct port_entry entry = {
		.ifindex = port->device,
		.mtu = port->mtu,
		.role = port_role(port),
		.up = port->up,
		.mac = port->mac,
		.ipv4 = error_source(port, IP_V4),
		.ipv6 = error_source(port, IP_V6),
		.local_id = port_local_id(port),
	};

	if (port->up != (old && old->up))
		log_info(port->up ? "interface-up" : "interface-down", "%s", port->name.text);
	if (port->device)
		tables_set(core->tables, TABLE_PORT, &port->number, &entry);
	else
		tables_delete(core->tables, TABLE_PORT, &port->number);
}

/* A device that has passed to another port must leave its old entry before it enters the new. */
static void release_device(struct forwarding *core, const struct port *port)
{
	const struct port_entry *old = tables_find(core->tables, TABLE_PORT, &port->number);
	const struct port *owner = old ? port_on_device(&core->ports, old->ifindex) : NULL;

	if (owner && owner != port)
		tables_delete(core->tables, TABLE_PORT, &port->number);
}

static void report_trouble(struct forwarding *core, const struct port *port)
{
	const struct forwarding_backend *backend = &core->backend;
	const char *reason = NULL;

	if (port->trouble == TROUBLE_DEVICE_TAKEN) {
		reason = "another interface has it";
	} else if (port->trouble == TROUBLE_TOO_MANY) {
		reason = "the port table is full";
	} else if (port->device && port->number && backend->port_error) {
		int error = backend->port_error(backend->context, port->number);

		reason = error ? strerror(error) : NULL;
	}
	if (reason)
		fault_raise(core->bus, "port-unusable", port->name.text,
			    "Cannot use the device %s: %s", interface_device(port->name.text).text,
			    reason);
	else
		fault_clear(core->bus, "port-unusable", port->name.text);
}

void publish_interface(struct forwarding *core, char *name, const Weft__Interface *details,
		       const prefix_list *addresses)
{
	Weft__Interface__Key key = WEFT__INTERFACE__KEY__INIT;
	Weft__Interface interface = *details;
	struct arena arena = { 0 };

	key.name = name;
	interface.key = &key;
	VECTOR_FOR_EACH(address, addresses) {
		Weft__Prefix *field = ARENA_NEW(&arena, Weft__Prefix);

		*field = prefix_to_field(address);
		if (address->address.family == IP_V4)
			MESSAGE_APPEND(&arena, &interface, addresses, field);
		else
			MESSAGE_APPEND(&arena, &interface, ipv6_addresses, field);
	}
	bus_publish(core->bus, &interface.base);
	arena_free(&arena);
}

static void publish_port(struct forwarding *core, struct port *port)
{
	struct interface_name device = interface_device(port->name.text);
	Weft__Interface interface = WEFT__INTERFACE__INIT;

	interface.device = device.text;
	interface.ifindex = port->device;
	interface.mac = mac_to_field(&port->mac);
	interface.mtu = port->mtu;
	interface.up = port->up;
	interface.routed = port->routed;
	interface.loopback = port->loopback;
	interface.speed_mbps = port->speed_mbps;
	interface.unnumbered = port->config->ip_unnumbered != NULL;
	interface.link_local = ip_to_field(&port->link_local);
	publish_interface(core, port->name.text, &interface, &port->addresses);
}

void resolve_ports(struct forwarding *core)
{
	VECTOR_FOR_EACH(port, &core->ports.retired)
		release_device(core, *port);
	VECTOR_FOR_EACH(port, &core->ports.all)
		release_device(core, *port);
	VECTOR_FOR_EACH(port, &core->ports.all)
		if ((*port)->number && !core->recovering)
			write_port(core, *port);

	bus_begin_refresh(core->bus, BUS_KIND(INTERFACE));
	VECTOR_FOR_EACH(port, &core->ports.all) {
		report_trouble(core, *port);
		if ((*port)->device && !(*port)->tenant)
			publish_port(core, *port);
	}
	VECTOR_FOR_EACH(link, &core->links.all)
		publish_link(core, *link);
	bus_end_refresh(core->bus, BUS_KIND(INTERFACE));
}

void remove_retired_ports(struct forwarding *core)
{
	VECTOR_FOR_EACH(port, &core->ports.retired) {
		tables_delete(core->tables, TABLE_PORT, &(*port)->number);
		fault_clear(core->bus, "port-unusable", (*port)->name.text);
		fault_clear(core->bus, "core-mtu", (*port)->name.text);
	}
	ports_free_retired(&core->ports);
}
