#include "fwdd/state/routes.h"

#include <string.h>

struct route_values own_route_values(enum route_origin origin, Weft__Route__Protocol protocol)
{
	return (struct route_values){
		.origin = origin, .protocol = protocol, .publisher = "", .instance = "", .type = ""
	};
}

static void declare_connected(struct rib *rib, const char *interface, struct ip_prefix prefix,
			      enum outcome purpose, bool is_direct, uint32_t tag)
{
	struct route_values values = own_route_values(FROM_PORTS, WEFT__ROUTE__PROTOCOL__CONNECTED);
	struct hop hop = hop_make(interface, (struct ip_address){ 0 });

	values.instance = interface;
	values.tag = tag;
	values.type = is_direct ? ROUTE_TYPE_DIRECT : ROUTE_TYPE_LOCAL;
	/* A /32 is both, and only a direct route can be redistributed. */
	values.variant = !is_direct;
	rib_declare(rib, &prefix, &values, path_set_intern(&rib->sets, purpose, &hop, 1));
}

static void declare_local(struct rib *rib, const char *interface, const struct ip_address *address)
{
	declare_connected(rib, interface, prefix_of_host(address), OUTCOME_LOCAL, false, 0);
}

static void declare_subnet(struct rib *rib, const Weft__InterfaceConfig *interface,
			   const struct ip_prefix *address)
{
	bool is_loopback = interface_kind(interface->name) == INTERFACE_LOOPBACK;
	enum outcome purpose = is_loopback ? OUTCOME_DISCARD : OUTCOME_FORWARD;
	struct ip_prefix primary = prefix_from_field(interface->ip_address);
	uint32_t tag = prefix_compare(address, &primary) == 0 ? interface->ip_address_tag : 0;

	if (address->length == ip_size(&address->address) * 8)
		purpose = OUTCOME_LOCAL;
	if (!ip_is_link_local(&address->address))
		declare_connected(rib, interface->name, prefix_network(address), purpose, true,
				  tag);
	declare_local(rib, interface->name, &address->address);
}

/* Linux answers to addresses that others have added, so they must be reachable too. */
static void declare_foreign(struct rib *rib, const struct ports *ports, const struct device *device)
{
	const struct port *port = port_on_device(ports, device->index);

	VECTOR_FOR_EACH(address, &device->addresses) {
		if (address->ours || !ip_is_unicast(&address->prefix.address))
			continue;
		if (port && port->routed && port->up)
			declare_subnet(rib, port->config, &address->prefix);
		else if (strcmp(device->name, "lo") == 0)
			declare_local(rib, device->name, &address->prefix.address);
	}
}

static void declare_ports(struct rib *rib, const struct ports *ports, const struct kernel *kernel)
{
	const struct device *device;

	VECTOR_FOR_EACH(each, &ports->all) {
		const struct port *port = *each;

		VECTOR_FOR_EACH(address, &port->addresses)
			if (port->up &&
			    !(port->config->ip_unnumbered && address->address.family == IP_V4))
				declare_subnet(rib, port->config, address);
	}
	TAILQ_FOREACH(device, &kernel->devices, link)
		declare_foreign(rib, ports, device);
}

void routes_from_interfaces(struct vrf *vrf, const struct ports *ports, const struct kernel *kernel)
{
	rib_begin_refresh(&vrf->rib, FROM_PORTS);
	if (vrf->id == DEFAULT_VRF)
		declare_ports(&vrf->rib, ports, kernel);
	VECTOR_FOR_EACH(link, &vrf->links)
		VECTOR_FOR_EACH(address, &(*link)->addresses)
			if ((*link)->up)
				declare_subnet(&vrf->rib, (*link)->config, address);
	rib_end_refresh(&vrf->rib, FROM_PORTS);
}

void routes_from_kernel(struct rib *rib, const struct ports *ports,
			const struct kernel_route *route)
{
	struct route_values values = own_route_values(FROM_KERNEL, WEFT__ROUTE__PROTOCOL__KERNEL);
	struct hop hops[PATHS_LIMIT];
	size_t count = 0;

	for (size_t i = 0; i < route->path_count; i++) {
		const struct port *port = port_on_device(ports, route->paths[i].device);

		if (port && port->routed)
			hops[count++] = hop_make(port->name.text, route->paths[i].address);
	}
	if (count == 0 || ip_is_link_local(&route->prefix.address))
		return;
	values.instance = route->origin;
	values.distance = route->distance;
	values.variant = values.metric = route->metric;
	rib_declare(rib, &route->prefix, &values,
		    path_set_intern(&rib->sets, OUTCOME_FORWARD, hops, count));
}

static size_t copy_hops(struct hop *hops, Weft__Route__NextHop *const *next_hops, size_t count,
			bool backup)
{
	count = MIN(count, PATHS_LIMIT);
	for (size_t i = 0; i < count; i++) {
		hops[i] = hop_make(next_hops[i]->interface, ip_from_field(next_hops[i]->address));
		hops[i].backup = backup;
		hops[i].vni = next_hops[i]->vni;
		if (hops[i].vni)
			hops[i].router_mac = mac_from_field(next_hops[i]->router_mac);
	}
	return count;
}

static struct path_set *paths_of(struct rib *rib, const Weft__Route *route)
{
	struct hop hops[2 * PATHS_LIMIT];
	size_t count = copy_hops(hops, route->next_hops, route->n_next_hops, false);

	if (route->discard)
		return path_set_intern(&rib->sets, OUTCOME_DISCARD, hops, 0);
	count += copy_hops(hops + count, route->backup_next_hops, route->n_backup_next_hops, true);
	return path_set_intern(&rib->sets, OUTCOME_FORWARD, hops, count);
}

void routes_from_bus(struct rib *rib, const struct bus_change *change)
{
	const Weft__Route *route = change->object->route;
	struct ip_prefix prefix = prefix_from_field(route->key->prefix);
	struct route_values values = {
		.origin = FROM_BUS,
		.protocol = route->key->protocol,
		.publisher = change->publisher,
		.instance = route->key->instance,
		.distance = route->distance,
		.metric = route->metric,
		.tag = route->tag,
		.class = route->class_id,
		.type = route->type,
	};

	if (change->after)
		rib_declare(rib, &prefix, &values, paths_of(rib, route));
	else
		rib_retract(rib, &prefix, &values);
}
