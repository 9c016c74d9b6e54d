#include "isisd/fabricpath/interest.h"

#include "isisd/fabricpath/topology.h"

struct gathering {
	const struct fabricpath_domain *domain;
	struct isis_content *content;
	struct fabricpath_vlan_set active;
	/* Snooping has found no router there, so the listeners' groups are enough. By is-IPv6. */
	struct fabricpath_vlan_set constrained[2];
};

static void note_vlan(void *context, const struct bus_change *change)
{
	struct gathering *gathering = context;
	const Weft__Object *object = change->after;

	if (object->kind_case == WEFT__OBJECT__KIND_ACTIVE_VLAN) {
		if (object->active_vlan->key->vlan < FABRICPATH_VLANS)
			bit_set(gathering->active.bits, object->active_vlan->key->vlan);
		return;
	}
	const Weft__SnoopedVlan *snooped = object->snooped_vlan;

	if (snooped->key->vlan < FABRICPATH_VLANS && snooped->n_router_interfaces == 0)
		bit_set(gathering->constrained[snooped->key->ipv6 != 0].bits, snooped->key->vlan);
}

static bool wants_floods(const struct gathering *gathering,
			 const struct fabricpath_topology *topology, uint16_t vlan)
{
	return bit_test(topology->vlans.bits, vlan) &&
	       (!gathering->domain->isis_config->vlan_pruning ||
		bit_test(gathering->active.bits, vlan));
}

static void add_vlans(struct gathering *gathering, const struct fabricpath_topology *topology)
{
	struct fabricpath_vlan_interest range = { 0 };

	/* The last VLAN is never wanted, so it ends the last range. */
	for (uint16_t vlan = 1; vlan < FABRICPATH_VLANS; vlan++) {
		bool wanted = wants_floods(gathering, topology, vlan);

		if (!wanted && !range.first)
			continue;
		struct fabricpath_vlan_interest own = {
			.topology = topology->id,
			.first = wanted ? vlan : 0,
			.ipv4_router = !bit_test(gathering->constrained[false].bits, vlan),
			.ipv6_router = !bit_test(gathering->constrained[true].bits, vlan),
		};
		bool continues = wanted && range.first && own.ipv4_router == range.ipv4_router &&
				 own.ipv6_router == range.ipv6_router;

		if (range.first && !continues)
			isis_content_add(gathering->content, fabricpath_vlans_encode(&range));
		if (!continues)
			range = own;
		range.last = vlan;
	}
}

static void add_group(void *context, const struct bus_change *change)
{
	const struct gathering *gathering = context;
	const Weft__SnoopedGroup *snooped = change->after->snooped_group;
	const struct fabricpath_topology *topology =
		fabricpath_topology_of_vlan(gathering->domain, snooped->key->vlan);
	struct ip_address group = ip_from_field(snooped->key->group);

	if (topology && group.family && snooped->n_interfaces > 0)
		isis_content_add(gathering->content,
				 fabricpath_group_encode(&(struct fabricpath_group_interest){
					 topology->id, snooped->key->vlan, group }));
}

void fabricpath_advertise_interest(const struct fabricpath_domain *domain,
				   struct isis_content *content)
{
	struct gathering gathering = { .domain = domain, .content = content };
	struct bus *bus = domain->instance.bus;

	bus_visit(bus, BUS_KIND(ACTIVE_VLAN) | BUS_KIND(SNOOPED_VLAN), note_vlan, &gathering);
	VECTOR_FOR_EACH(topology, &domain->topologies)
		add_vlans(&gathering, *topology);
	bus_visit(bus, BUS_KIND(SNOOPED_GROUP), add_group, &gathering);
}
