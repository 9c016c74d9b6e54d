/*
 * tests/unit/fwdd/fabric_objects.c - what isisd and pimd publish for FabricPath and multicast.
 */
#include "tests/unit/fwdd/rig.h"

static char **port_names(struct rig *rig, const char *digits, size_t *count)
{
	char *names[RIG_DEVICES] = { 0 };

	for (*count = 0; digits && digits[*count]; ++*count)
		names[*count] = arena_printf(&rig->arena, "Ethernet1/%c", digits[*count]);
	return arena_copy(&rig->arena, names, sizeof(names));
}

void rig_identity(struct rig *rig, uint32_t switch_id, bool suspended)
{
	Weft__FabricpathIdentity__Key key = WEFT__FABRICPATH_IDENTITY__KEY__INIT;
	Weft__FabricpathIdentity identity = WEFT__FABRICPATH_IDENTITY__INIT;

	identity.key = &key;
	identity.switch_id = switch_id;
	identity.suspended = suspended;
	identity.system_id = 0x020000000000 + switch_id;
	rig_declare(rig, ISISD, &identity.base, switch_id);
}

void rig_topology(struct rig *rig, uint32_t topology, uint32_t vlan, const char *ports)
{
	Weft__FabricpathTopology__Key key = WEFT__FABRICPATH_TOPOLOGY__KEY__INIT;
	Weft__FabricpathTopology object = WEFT__FABRICPATH_TOPOLOGY__INIT;

	key.id = topology;
	object.key = &key;
	object.ftag = 2 * topology + 1;
	object.vlans = &vlan;
	object.n_vlans = 1;
	object.interfaces = port_names(rig, ports, &object.n_interfaces);
	rig_declare(rig, ISISD, &object.base, ports);
}

void rig_switch(struct rig *rig, uint32_t topology, uint32_t switch_id, uint64_t system_id,
		const char *ports)
{
	Weft__FabricpathRoute__Key key = WEFT__FABRICPATH_ROUTE__KEY__INIT;
	Weft__FabricpathRoute route = WEFT__FABRICPATH_ROUTE__INIT;

	key.topology = topology;
	key.switch_id = switch_id;
	route.key = &key;
	route.system_id = system_id;
	route.interfaces = port_names(rig, ports, &route.n_interfaces);
	rig_declare(rig, ISISD, &route.base, ports);
}

void rig_tree(struct rig *rig, uint32_t ftag, uint32_t switch_id, const char *port)
{
	Weft__FabricpathTree__Key key = WEFT__FABRICPATH_TREE__KEY__INIT;
	Weft__FabricpathTree__Branch branch = WEFT__FABRICPATH_TREE__BRANCH__INIT;
	Weft__FabricpathTree tree = WEFT__FABRICPATH_TREE__INIT;

	key.ftag = ftag;
	branch.interface = port_names(rig, port, &tree.n_branches)[0];
	branch.switch_ids = &switch_id;
	branch.n_switch_ids = 1;
	tree.key = &key;
	tree.topology = (ftag - 1) / 2;
	tree.branches = (Weft__FabricpathTree__Branch *[]){ &branch };
	rig_declare(rig, ISISD, &tree.base, port);
}

static void declare_flood(struct rig *rig, uint32_t vlan, uint32_t ftag, const char *ports)
{
	Weft__FabricpathFlood__Key key = WEFT__FABRICPATH_FLOOD__KEY__INIT;
	Weft__FabricpathFlood flood = WEFT__FABRICPATH_FLOOD__INIT;

	key.vlan = vlan;
	key.ftag = ftag;
	flood.key = &key;
	flood.interfaces = port_names(rig, ports, &flood.n_interfaces);
	rig_declare(rig, ISISD, &flood.base, ports);
}

static void declare_far_group(struct rig *rig, uint32_t vlan, uint32_t ftag,
			      struct ip_address group, const char *ports)
{
	Weft__FabricpathGroup__Key key = WEFT__FABRICPATH_GROUP__KEY__INIT;
	Weft__FabricpathGroup object = WEFT__FABRICPATH_GROUP__INIT;

	key.vlan = vlan;
	key.ftag = ftag;
	key.group = ip_to_field(&group);
	object.key = &key;
	object.interfaces = port_names(rig, ports, &object.n_interfaces);
	rig_declare(rig, ISISD, &object.base, ports);
}

static void declare_routers(struct rig *rig, uint32_t vlan, const char *ports)
{
	Weft__SnoopedVlan__Key key = WEFT__SNOOPED_VLAN__KEY__INIT;
	Weft__SnoopedVlan object = WEFT__SNOOPED_VLAN__INIT;

	key.vlan = vlan;
	object.key = &key;
	object.router_interfaces = port_names(rig, ports, &object.n_router_interfaces);
	rig_declare(rig, PIMD, &object.base, ports);
}

static void declare_listeners(struct rig *rig, uint32_t vlan, struct ip_address group,
			      const char *ports)
{
	Weft__SnoopedGroup__Key key = WEFT__SNOOPED_GROUP__KEY__INIT;
	Weft__SnoopedGroup object = WEFT__SNOOPED_GROUP__INIT;

	key.vlan = vlan;
	key.group = ip_to_field(&group);
	object.key = &key;
	object.interfaces = port_names(rig, ports, &object.n_interfaces);
	rig_declare(rig, PIMD, &object.base, ports);
}

void rig_group(struct rig *rig, uint32_t vlan, uint32_t ftag, const char *group, const char *ports)
{
	if (ftag && group)
		declare_far_group(rig, vlan, ftag, ip(group), ports);
	else if (ftag)
		declare_flood(rig, vlan, ftag, ports);
	else if (group)
		declare_listeners(rig, vlan, ip(group), ports);
	else
		declare_routers(rig, vlan, ports);
}

void rig_hear_far(struct rig *rig, uint32_t vlan, uint32_t host, uint32_t switch_id)
{
	struct pipeline_events events = forwarding_events(rig->core);
	struct mac_key key = host_key(vlan, host);

	events.learn(events.context, &key, fabric_destination(switch_id, 0, 64));
	if (!rig->held)
		rig_run(rig);
}
