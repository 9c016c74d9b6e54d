#include "fwdd/state/ports.h"

#include <string.h>

#include "fwdd/pipeline/wire.h"
#include "lib/message.h"

void ports_init(struct ports *ports)
{
	ports->by_name = HASH_TABLE(struct port, name_node, name);
	ports->by_device = HASH_TABLE(struct port, device_node, device);
	ports->numbers.next = 1;
}

struct port *port_named(const struct ports *ports, const char *name)
{
	struct interface_name key = interface_name_of(name);

	return hash_find(&ports->by_name, &key);
}

struct port *port_on_device(const struct ports *ports, uint32_t device)
{
	return hash_find(&ports->by_device, &device);
}

enum port_role port_role(const struct port *port)
{
	if (port->routed)
		return PORT_ROUTED;
	if (port->tenant)
		return PORT_TENANT;
	return port->core ? PORT_CORE : PORT_SWITCHED;
}

struct port_set ports_set(const struct ports *ports, char *const *names, size_t count,
			  enum port_role role)
{
	struct port_set set = { 0 };

	for (size_t i = 0; i < count; i++) {
		const struct port *port = port_named(ports, names[i]);

		if (port && port->device && port_role(port) == role)
			port_set_add(&set, port->number);
	}
	return set;
}

static struct port *add_port(struct ports *ports, const char *name)
{
	struct port *port = NEW(struct port);

	port->name = interface_name_of(name);
	port->loopback = interface_kind(name) == INTERFACE_LOOPBACK;
	hash_insert(&ports->by_name, port);
	return port;
}

static bool is_ours(const Weft__InterfaceConfig *interface)
{
	enum interface_kind kind = interface_kind(interface->name);

	if (kind == INTERFACE_LOOPBACK)
		return !interface->vrf;
	return kind == INTERFACE_PORT && strcmp(interface->name, "mgmt0") != 0;
}

void ports_configure(struct ports *ports, const Weft__Config *config)
{
	VECTOR_FOR_EACH(port, &ports->all)
		(*port)->config = NULL;
	ports->all.count = 0;
	for (size_t i = 0; i < config->n_interfaces; i++) {
		const Weft__InterfaceConfig *interface = config->interfaces[i];

		if (!is_ours(interface))
			continue;
		struct port *port =
			port_named(ports, interface->name) ?: add_port(ports, interface->name);

		port->config = interface;
		port->tenant = interface->vrf != NULL;
		port->routed = interface_is_routed(interface) && !port->tenant;
		port->core = !interface_is_routed(interface) &&
			     interface->mode == WEFT__INTERFACE_CONFIG__MODE__FABRICPATH;
		VECTOR_APPEND(&ports->all, port);
	}
	HASH_FOR_EACH(struct port, port, &ports->by_name) {
		if (!port->config) {
			port->up = false;
			hash_remove(&ports->by_name, port);
			VECTOR_APPEND(&ports->retired, port);
		}
	}
}

static void free_ports(struct ports *ports, port_list *list)
{
	VECTOR_FOR_EACH(each, list) {
		struct port *port = *each;

		ports->by_number[port->number] = NULL;
		id_return(&ports->numbers, &port->number);
		VECTOR_FREE(&port->addresses);
		VECTOR_FREE(&port->vlans.mappings);
		free(port);
	}
	VECTOR_FREE(list);
}

void ports_free_retired(struct ports *ports)
{
	free_ports(ports, &ports->retired);
}

void ports_free(struct ports *ports)
{
	free_ports(ports, &ports->all);
	free_ports(ports, &ports->retired);
	hash_clear(&ports->by_name);
	hash_clear(&ports->by_device);
	VECTOR_FREE(&ports->numbers.returned);
}

void list_own_addresses(const Weft__InterfaceConfig *config, prefix_list *list)
{
	if (config->ip_address)
		VECTOR_APPEND(list, prefix_from_field(config->ip_address));
	for (size_t i = 0; i < config->n_secondary_addresses; i++)
		VECTOR_APPEND(list, prefix_from_field(config->secondary_addresses[i]));
	for (size_t i = 0; i < config->n_ipv6_addresses; i++)
		VECTOR_APPEND(list, prefix_from_field(config->ipv6_addresses[i]));
}

/* What the configuration gives the port. An unnumbered one borrows an address as a /32. */
static void list_addresses(const struct ports *ports, const struct port *port, prefix_list *list)
{
	const Weft__InterfaceConfig *config = port->config;
	const struct port *lender =
		config->ip_unnumbered ? port_named(ports, config->ip_unnumbered) : NULL;

	/* Loopbacks share a device, so one is shut by taking its addresses away. */
	if (!port->routed || (port->loopback && config->shutdown))
		return;
	if (lender && lender->config->ip_address && !lender->config->shutdown) {
		struct ip_prefix borrowed = prefix_from_field(lender->config->ip_address);

		VECTOR_APPEND(list, prefix_of_host(&borrowed.address));
	}
	list_own_addresses(config, list);
	if (ports->extra.address.family && strcmp(ports->extra.interface, config->name) == 0)
		VECTOR_APPEND(list, prefix_of_host(&ports->extra.address));
}

static bool device_has(const struct device *device, const struct ip_prefix *prefix)
{
	VECTOR_FOR_EACH(address, &device->addresses)
		if (prefix_compare(&address->prefix, prefix) == 0)
			return true;
	return false;
}

/* The lowest, if there are several. */
static struct ip_address find_link_local(const struct device *device)
{
	struct ip_address found = { 0 };

	VECTOR_FOR_EACH(each, &device->addresses) {
		const struct ip_address *address = &each->prefix.address;

		if (address->family == IP_V6 && ip_is_link_local(address) &&
		    (!found.family || ip_compare(address, &found) < 0))
			found = *address;
	}
	return found;
}

static void copy_device(const struct ports *ports, struct port *port, const struct device *device)
{
	size_t kept = 0;

	port->device = device->index;
	port->mac = device->mac;
	port->mtu = device->mtu;
	port->largest_mtu = device->largest_mtu;
	port->speed_mbps = device->speed_mbps;
	port->up = !port->config->shutdown && (port->loopback ? device->enabled : device->running);
	port->link_local = port->routed && interface_has_ipv6(port->config)
				   ? find_link_local(device)
				   : (struct ip_address){ 0 };
	port->addresses.count = 0;
	list_addresses(ports, port, &port->addresses);
	VECTOR_FOR_EACH(address, &port->addresses)
		if (device_has(device, address))
			port->addresses.items[kept++] = *address;
	port->addresses.count = kept;
}

static const struct device *find_device(const struct kernel *kernel, const char *name)
{
	const struct device *device;

	TAILQ_FOREACH(device, &kernel->devices, link)
		if (strcmp(device->name, name) == 0)
			return device;
	return NULL;
}

static bool give_number(struct ports *ports, struct port *port)
{
	if (!port->number && (ports->numbers.returned.count || ports->numbers.next < PORT_LIMIT)) {
		port->number = id_take(&ports->numbers);
		ports->by_number[port->number] = port;
	}
	return port->number;
}

static enum port_trouble claim(struct ports *ports, struct port *port, const struct device *device)
{
	if (!device)
		return TROUBLE_NO_DEVICE;
	if (port->loopback)
		return TROUBLE_NONE;
	if (port_on_device(ports, device->index) || strcmp(device->name, "lo") == 0)
		return TROUBLE_DEVICE_TAKEN;
	return give_number(ports, port) ? TROUBLE_NONE : TROUBLE_TOO_MANY;
}

bool ports_bind(struct ports *ports, const struct kernel *kernel)
{
	static const struct device no_device;
	bool rebound = false;

	hash_clear(&ports->by_device);
	VECTOR_FOR_EACH(each, &ports->all) {
		struct port *port = *each;
		const struct device *device =
			find_device(kernel, interface_device(port->name.text).text);
		uint32_t before = port->device;

		port->trouble = claim(ports, port, device);
		copy_device(ports, port, port->trouble ? &no_device : device);
		if (port->device && !port->loopback)
			hash_insert(&ports->by_device, port);
		rebound |= port->device != before;
	}
	return rebound;
}

/* A core port's configured MTU counts the tenant's bytes, as an edge port's does. */
uint32_t port_planned_mtu(const struct port *port)
{
	if (!port->core)
		return port->config->mtu;

	uint32_t mtu = (port->config->mtu ?: DEFAULT_CORE_MTU) + FABRIC_OVERHEAD;

	return port->largest_mtu ? MIN(mtu, port->largest_mtu) : mtu;
}

static void add_to_plan(const struct ports *ports, const struct port *port,
			struct device_plan *plan)
{
	prefix_list addresses = { 0 };

	plan->index = port->device;
	plan->use = port->routed ? DEVICE_ROUTED : DEVICE_SWITCHED;
	plan->enabled = port->loopback || !port->config->shutdown;
	plan->ipv6 |= port->routed && interface_has_ipv6(port->config);
	if (port->loopback)
		plan->use = DEVICE_LOOPBACK;
	else
		plan->mtu = port_planned_mtu(port);
	list_addresses(ports, port, &addresses);
	VECTOR_FOR_EACH(address, &addresses)
		VECTOR_APPEND(&plan->addresses, *address);
	VECTOR_FREE(&addresses);
}

void ports_plan(const struct ports *ports, struct kernel *kernel)
{
	struct device_plan *plans = xcalloc(ports->all.count + 1, sizeof(*plans));
	struct device_plan *loopback = NULL;
	size_t count = 0;

	VECTOR_FOR_EACH(each, &ports->all) {
		const struct port *port = *each;

		if (!port->device)
			continue;
		if (port->loopback && !loopback)
			loopback = &plans[count++];
		add_to_plan(ports, port, port->loopback ? loopback : &plans[count++]);
	}
	kernel->plan_devices(kernel, plans, count);
	for (size_t i = 0; i < count; i++)
		VECTOR_FREE(&plans[i].addresses);
	free(plans);
}

struct ip_address port_address(const struct port *port, enum ip_family family)
{
	VECTOR_FOR_EACH(prefix, &port->addresses)
		if (prefix->address.family == family)
			return prefix->address;
	return (struct ip_address){ 0 };
}

bool port_carries(const struct port_vlans *vlans, unsigned int vlan)
{
	return vlan < VLAN_LIMIT && vlans->bits[vlan / 64] >> vlan % 64 & 1;
}

bool port_bridges(const struct port *port, unsigned int vlan)
{
	return port && port->up && port_carries(&port->vlans, vlan);
}
