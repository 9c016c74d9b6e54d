#include "tests/sim/fabricpath/fabric.h"

#define SPEED_MBPS 10000

struct station *fabricpath_station(struct domain *domain, unsigned int number)
{
	if (!domain->stations[number])
		station_configure(station_new(domain, number),
				  "feature-set fabricpath\nvlan 10\n mode fabricpath");
	return domain->stations[number];
}

static void add_core_port(struct station *station, struct wire *wire)
{
	unsigned int number = station_plug(station, wire);

	station->ports[number].speed_mbps = SPEED_MBPS;
	station_configure(station, "interface Ethernet1/%u\n switchport mode fabricpath", number);
}

struct wire *fabricpath_link(struct domain *domain, unsigned int one, unsigned int other)
{
	struct wire *wire = domain_wire(domain);

	add_core_port(fabricpath_station(domain, one), wire);
	add_core_port(fabricpath_station(domain, other), wire);
	return wire;
}

struct domain *fabricpath_network(uint64_t seed, const char *links)
{
	struct domain *domain = domain_new(seed);

	for (char *rest = (char *)links; *rest;) {
		unsigned int one = strtoul(rest, &rest, 10);

		fabricpath_link(domain, one, strtoul(rest + 1, &rest, 10));
	}
	return domain;
}

void fabricpath_number_all(struct domain *domain)
{
	for (unsigned int number = 1; number < DOMAIN_SIZE; number++)
		if (domain->stations[number])
			station_configure(domain->stations[number], "fabricpath switch-id %u",
					  number);
}

void fabricpath_start(struct domain *domain)
{
	domain_start(domain);
	domain_run(domain, SECONDS(14));
}

static void read_switch_id(void *context, const struct bus_change *change)
{
	const Weft__FabricpathIdentity *identity = change->after->fabricpath_identity;

	*(uint32_t *)context = identity->suspended ? 0 : identity->switch_id;
}

uint32_t station_switch_id(const struct station *station)
{
	uint32_t id = 0;

	bus_visit(station->fwdd, BUS_KIND(FABRICPATH_IDENTITY), read_switch_id, &id);
	return id;
}

struct search {
	uint32_t topology;
	uint32_t key;
	struct text text;
};

static void describe_route(void *context, const struct bus_change *change)
{
	const Weft__FabricpathRoute *route = change->after->fabricpath_route;
	struct search *search = context;

	if (route->key->topology != search->topology || route->key->switch_id != search->key)
		return;
	text_printf(&search->text, "%u via", route->metric);
	for (size_t i = 0; i < route->n_interfaces; i++)
		text_printf(&search->text, " %s", strchr(route->interfaces[i], '/') + 1);
}

static void describe_tree(void *context, const struct bus_change *change)
{
	const Weft__FabricpathTree *tree = change->after->fabricpath_tree;
	struct search *search = context;

	if (tree->key->ftag != search->key)
		return;
	text_printf(&search->text, "root %u via", tree->root_switch_id);
	for (size_t i = 0; i < tree->n_branches; i++)
		text_printf(&search->text, " %s", strchr(tree->branches[i]->interface, '/') + 1);
}

static const char *result(const struct station *station, struct search *search)
{
	const char *kept = arena_string(&station->domain->texts,
					search->text.length > 0 ? search->text.bytes : "none");

	text_free(&search->text);
	return kept;
}

const char *station_switch_route(const struct station *station, uint32_t topology, uint32_t id)
{
	struct search search = { .topology = topology, .key = id };

	bus_visit(station->fwdd, BUS_KIND(FABRICPATH_ROUTE), describe_route, &search);
	return result(station, &search);
}

const char *station_tree(const struct station *station, uint32_t ftag)
{
	struct search search = { .key = ftag };

	bus_visit(station->fwdd, BUS_KIND(FABRICPATH_TREE), describe_tree, &search);
	return result(station, &search);
}

static void declare(struct station *station, const ProtobufCMessage *object, bool present)
{
	if (present)
		bus_publish(station->fwdd, object);
	else
		bus_withdraw(station->fwdd, object);
}

void station_snoop(struct station *station, uint32_t vlan, bool ipv6, bool has_router)
{
	Weft__SnoopedVlan__Key key = WEFT__SNOOPED_VLAN__KEY__INIT;
	Weft__SnoopedVlan object = WEFT__SNOOPED_VLAN__INIT;

	key.vlan = vlan;
	key.ipv6 = ipv6;
	object.key = &key;
	object.router_interfaces = (char *[]){ "Ethernet1/99" };
	object.n_router_interfaces = has_router;
	declare(station, &object.base, true);
}

void station_listen(struct station *station, uint32_t vlan, const char *group, bool listens)
{
	Weft__SnoopedGroup__Key key = WEFT__SNOOPED_GROUP__KEY__INIT;
	Weft__SnoopedGroup object = WEFT__SNOOPED_GROUP__INIT;
	struct ip_address address;

	if (!ip_parse(group, &address))
		ck_abort_msg("%s is no address", group);
	key.vlan = vlan;
	key.group = ip_to_field(&address);
	object.key = &key;
	object.interfaces = (char *[]){ "Ethernet1/99" };
	object.n_interfaces = 1;
	declare(station, &object.base, listens);
}

void station_activate_vlan(struct station *station, uint32_t vlan, bool active)
{
	Weft__ActiveVlan__Key key = WEFT__ACTIVE_VLAN__KEY__INIT;
	Weft__ActiveVlan object = WEFT__ACTIVE_VLAN__INIT;

	key.vlan = vlan;
	object.key = &key;
	declare(station, &object.base, active);
}
