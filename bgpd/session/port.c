#include "bgpd/session/port.h"

#include "bgpd/session/bfd.h"

struct bgp_port {
	struct hash_node node;
	struct interface_name name;
	struct arena arena;
	const Weft__Interface *state;
};

void bgp_ports_init(struct bgp *bgp)
{
	bgp->ports = HASH_TABLE(struct bgp_port, node, name);
}

static void remove_port(struct bgp *bgp, struct bgp_port *port)
{
	hash_remove(&bgp->ports, port);
	arena_free(&port->arena);
	free(port);
}

void bgp_ports_free(struct bgp *bgp)
{
	HASH_FOR_EACH(struct bgp_port, port, &bgp->ports)
		remove_port(bgp, port);
}

static bool subnets_hold(Weft__Prefix *const *subnets, size_t count,
			 const struct ip_address *address)
{
	for (size_t i = 0; i < count; i++) {
		struct ip_prefix subnet = prefix_from_field(subnets[i]);

		if (prefix_contains(&subnet, address))
			return true;
	}
	return false;
}

static bool leads_to(const Weft__Interface *port, const struct neighbor *neighbor)
{
	const struct ip_address *address = &neighbor->key.address;

	if (port->loopback)
		return false;
	if (address->family == IP_NONE)
		return strcmp(port->key->name, neighbor->key.interface.text) == 0;
	if (address->family == IP_V6)
		return subnets_hold(port->ipv6_addresses, port->n_ipv6_addresses, address);
	return !port->unnumbered && subnets_hold(port->addresses, port->n_addresses, address);
}

const Weft__Interface *bgp_port_of(const struct neighbor *neighbor)
{
	HASH_FOR_EACH(struct bgp_port, port, &neighbor->bgp->ports)
		if (leads_to(port->state, neighbor))
			return port->state;
	return NULL;
}

static void fall_over(struct neighbor *neighbor)
{
	const struct bgp_protection *protection = &neighbor->settings.session.protection;
	bool is_one_hop = neighbor->key.address.family == IP_NONE || protection->ttl == 1 ||
			  protection->least_ttl == UINT8_MAX;

	if (!is_one_hop)
		return;
	if (neighbor->session)
		connection_drop(neighbor->session, "the port went down");
	if (!neighbor->over_limit)
		neighbor_reset(neighbor, BGP_CEASE_RESET);
}

static void remember(struct bgp *bgp, const Weft__Interface *state, bool exists)
{
	struct interface_name name = { 0 };

	strncpy(name.text, state->key->name, sizeof(name.text) - 1);

	struct bgp_port *port = hash_find(&bgp->ports, &name);

	if (port)
		remove_port(bgp, port);
	if (!exists)
		return;
	port = NEW(struct bgp_port);
	port->name = name;
	port->state = message_copy(&port->arena, &state->base);
	hash_insert(&bgp->ports, port);
}

void bgp_port_changed(struct bgp *bgp, const struct bus_change *change)
{
	const Weft__Interface *state = change->object->interface;
	bool was_up = change->before && change->before->interface->up;
	bool is_up = change->after && change->after->interface->up;

	remember(bgp, change->after ? change->after->interface : state, change->after != NULL);
	HASH_FOR_EACH(struct neighbor, neighbor, &bgp->neighbors) {
		if (was_up && !is_up && leads_to(change->before->interface, neighbor))
			fall_over(neighbor);
		if (leads_to(state, neighbor))
			unnumbered_follow_port(neighbor);
	}
	bgp_bfd_review(bgp);
}
