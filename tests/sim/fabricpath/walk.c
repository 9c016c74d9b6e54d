#include "tests/sim/fabricpath/walk.h"

#define HOP_LIMIT 63

struct end {
	unsigned int station;
	unsigned int port;
};

struct node {
	VECTOR(const Weft__Object *) objects; /* All but the routes. */
	VECTOR(const Weft__FabricpathRoute *) routes;
	const Weft__FabricpathIdentity *identity;
	struct end far_ends[STATION_PORTS];
	struct arena *arena;
};

struct walk {
	struct arena arena;
	struct node *nodes[DOMAIN_SIZE];
};

static void keep(void *context, const struct bus_change *change)
{
	struct node *node = context;
	const Weft__Object *object = message_copy(node->arena, &change->after->base);

	if (object->kind_case == WEFT__OBJECT__KIND_FABRICPATH_ROUTE)
		VECTOR_APPEND(&node->routes, object->fabricpath_route);
	else if (object->kind_case == WEFT__OBJECT__KIND_FABRICPATH_IDENTITY)
		node->identity = object->fabricpath_identity;
	else
		VECTOR_APPEND(&node->objects, object);
}

static struct end find_far_end(const struct domain *domain, const struct station_port *port)
{
	for (unsigned int number = 1; number < DOMAIN_SIZE; number++) {
		const struct station *other = domain->stations[number];

		for (unsigned int i = 1; other && i <= other->port_count; i++)
			if (other->ports[i].wire == port->wire && &other->ports[i] != port)
				return (struct end){ number, i };
	}
	return (struct end){ 0 };
}

struct walk *walk_new(const struct domain *domain)
{
	struct walk *walk = NEW(struct walk);

	for (unsigned int number = 1; number < DOMAIN_SIZE; number++) {
		const struct station *station = domain->stations[number];

		if (!station)
			continue;
		struct node *node = walk->nodes[number] = ARENA_NEW(&walk->arena, struct node);

		node->arena = &walk->arena;
		bus_visit(station->fwdd, BUS_ALL_KINDS, keep, node);
		for (unsigned int i = 1; i <= station->port_count; i++)
			if (!station->ports[i].down && !station->ports[i].wire->cut)
				node->far_ends[i] = find_far_end(domain, &station->ports[i]);
	}
	return walk;
}

void walk_free(struct walk *walk)
{
	for (size_t i = 0; i < DOMAIN_SIZE; i++) {
		if (walk->nodes[i]) {
			VECTOR_FREE(&walk->nodes[i]->objects);
			VECTOR_FREE(&walk->nodes[i]->routes);
		}
	}
	arena_free(&walk->arena);
	free(walk);
}

static unsigned int port_number(const char *interface)
{
	return strtoul(strchr(interface, '/') + 1, NULL, 10);
}

static bool accepts(const struct node *node, unsigned int port, uint32_t topology)
{
	VECTOR_FOR_EACH(object, &node->objects) {
		const Weft__FabricpathTopology *each = (*object)->fabricpath_topology;

		if ((*object)->kind_case != WEFT__OBJECT__KIND_FABRICPATH_TOPOLOGY ||
		    each->key->id != topology)
			continue;
		for (size_t i = 0; i < each->n_interfaces; i++)
			if (port_number(each->interfaces[i]) == port)
				return node->identity && !node->identity->suspended;
	}
	return false;
}

static struct end cross(const struct walk *walk, unsigned int from, const char *interface,
			uint32_t topology)
{
	struct end far = walk->nodes[from]->far_ends[port_number(interface)];

	if (!far.station || !accepts(walk->nodes[far.station], far.port, topology))
		ck_abort_msg("s%u sends on %s, which is dead or refuses topology %u", from,
			     interface, topology);
	return far;
}

static unsigned int follow_route(const struct walk *walk, unsigned int at, uint32_t topology,
				 uint32_t id, unsigned int hops)
{
	const struct node *node = walk->nodes[at];
	unsigned int reached = 0;

	if (node->identity &&
	    (node->identity->switch_id == id || node->identity->second_switch_id == id))
		return at;
	VECTOR_FOR_EACH(route, &node->routes) {
		if ((*route)->key->switch_id != id || (*route)->key->topology != topology)
			continue;
		for (size_t i = 0; i < (*route)->n_interfaces && hops < HOP_LIMIT; i++) {
			struct end far = cross(walk, at, (*route)->interfaces[i], topology);
			unsigned int last = follow_route(walk, far.station, topology, id, hops + 1);

			if (reached && last != reached)
				ck_abort_msg("switch ID %u is both s%u and s%u", id, reached, last);
			reached = last;
		}
	}
	if (!reached && hops > 0)
		ck_abort_msg("a frame to switch ID %u ends at s%u after %u hops", id, at, hops);
	return reached;
}

unsigned int walk_unicast(const struct walk *walk, unsigned int source, uint32_t topology,
			  uint32_t switch_id)
{
	return follow_route(walk, source, topology, switch_id, 0);
}

static const Weft__FabricpathTree *find_tree(const struct node *node, uint32_t ftag)
{
	VECTOR_FOR_EACH(object, &node->objects)
		if ((*object)->kind_case == WEFT__OBJECT__KIND_FABRICPATH_TREE &&
		    (*object)->fabricpath_tree->key->ftag == ftag)
			return (*object)->fabricpath_tree;
	return NULL;
}

/* 0 if there is none. */
static unsigned int arrival_port(const Weft__FabricpathTree *tree, uint32_t source_id)
{
	for (size_t i = 0; tree && i < tree->n_branches; i++)
		for (size_t j = 0; j < tree->branches[i]->n_switch_ids; j++)
			if (tree->branches[i]->switch_ids[j] == source_id)
				return port_number(tree->branches[i]->interface);
	return 0;
}

struct ports {
	char **names;
	size_t count;
};

static struct ports flood_ports(const Weft__FabricpathFlood *flood, enum ip_family family)
{
	if (family == IP_V4)
		return (struct ports){ flood->ipv4_router_interfaces,
				       flood->n_ipv4_router_interfaces };
	if (family == IP_V6)
		return (struct ports){ flood->ipv6_router_interfaces,
				       flood->n_ipv6_router_interfaces };
	return (struct ports){ flood->interfaces, flood->n_interfaces };
}

static struct ports outgoing_ports(const struct node *node, const struct flood *flood)
{
	struct ip_address group = { 0 };
	struct ports ports = { 0 };

	if (flood->group)
		ip_parse(flood->group, &group);
	VECTOR_FOR_EACH(object, &node->objects) {
		const Weft__FabricpathFlood *vlan = (*object)->fabricpath_flood;
		const Weft__FabricpathGroup *pruned = (*object)->fabricpath_group;

		if ((*object)->kind_case == WEFT__OBJECT__KIND_FABRICPATH_FLOOD &&
		    vlan->key->ftag == flood->ftag && vlan->key->vlan == flood->vlan)
			ports = flood_ports(vlan, group.family);
		if ((*object)->kind_case != WEFT__OBJECT__KIND_FABRICPATH_GROUP ||
		    pruned->key->ftag != flood->ftag || pruned->key->vlan != flood->vlan)
			continue;
		struct ip_address address = ip_from_field(pruned->key->group);

		if (ip_equal(&address, &group))
			return (struct ports){ pruned->interfaces, pruned->n_interfaces };
	}
	return ports;
}

static void pass_on(const struct walk *walk, struct flood *flood, struct end arrival)
{
	const struct node *node = walk->nodes[arrival.station];
	uint32_t source_id = walk->nodes[flood->source]->identity->switch_id;
	struct ports ports = outgoing_ports(node, flood);

	for (size_t i = 0; i < ports.count; i++) {
		if (port_number(ports.names[i]) == arrival.port)
			continue;
		struct end far = cross(walk, arrival.station, ports.names[i],
				       find_tree(node, flood->ftag)->topology);

		if (arrival_port(find_tree(walk->nodes[far.station], flood->ftag), source_id) !=
		    far.port)
			ck_abort_msg("s%u does not expect s%u's FTAG %u on port %u", far.station,
				     flood->source, flood->ftag, far.port);
		if (++flood->copies[far.station] > 1)
			ck_abort_msg("s%u gets s%u's flood twice", far.station, flood->source);
		flood->passed_on[arrival.station] = true;
		pass_on(walk, flood, far);
	}
}

void walk_flood(const struct walk *walk, struct flood *flood)
{
	if (!walk->nodes[flood->source]->identity)
		ck_abort_msg("s%u has no switch ID", flood->source);
	pass_on(walk, flood, (struct end){ flood->source, 0 });
}

const char *flood_receivers(struct domain *domain, struct flood flood)
{
	struct walk *walk = walk_new(domain);
	const char *list = "";

	walk_flood(walk, &flood);
	for (unsigned int number = 1; number < DOMAIN_SIZE; number++)
		if (flood.copies[number])
			list = arena_printf(&domain->texts, "%s%s%u", list, *list ? " " : "",
					    number);
	walk_free(walk);
	return list;
}
