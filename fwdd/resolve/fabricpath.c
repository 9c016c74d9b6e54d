/*
 * fwdd/resolve/fabricpath.c - the topology, switch, tree and local tables.
 *
 * They are small, so any change drafts them afresh from isisd's objects, and the difference is
 * written. A switch without a confirmed ID, or with a clashing one, has an empty draft.
 */
#include "fwdd/resolve/resolve.h"

#include "lib/text.h"

struct draft {
	struct forwarding *core;
	struct tables *tables;
	struct topology_entry common; /* What all topologies share. Its switch ID may be 0. */
	uint16_t topology_ftags[TOPOLOGY_ID_LIMIT];
	uint16_t vlan_ftags[VLAN_LIMIT];
};

/* By the name, so that the far switches' MAC entries outlast a restart here. */
uint32_t port_local_id(const struct port *port)
{
	struct interface_name device = interface_device(port->name.text);
	uint64_t number;

	if (port_role(port) != PORT_SWITCHED || strncmp(device.text, "eth", 3) != 0)
		return 0;
	return number_parse(device.text + 3, LOCAL_ID_LIMIT - 1, &number) ? number : 0;
}

struct hash_recipe hash_recipe_of(const Weft__FabricpathHashConfig *config, uint64_t system_id)
{
	static const Weft__FabricpathHashConfig defaults = WEFT__FABRICPATH_HASH_CONFIG__INIT;
	static const enum hash_ends ends[] = {
		[WEFT__FABRICPATH_HASH_CONFIG__ENDS__SYMMETRIC] = HASH_SYMMETRIC,
		[WEFT__FABRICPATH_HASH_CONFIG__ENDS__SOURCE] = HASH_SOURCE,
		[WEFT__FABRICPATH_HASH_CONFIG__ENDS__DESTINATION] = HASH_DESTINATION,
		[WEFT__FABRICPATH_HASH_CONFIG__ENDS__SOURCE_DESTINATION] = HASH_BOTH,
		[WEFT__FABRICPATH_HASH_CONFIG__ENDS__XOR] = HASH_XOR,
	};

	config = config ?: &defaults;
	return (struct hash_recipe){
		.rotation = config->has_rotate_amount ? config->rotate_amount
						      : system_id ^ system_id >> 24,
		.ends = ends[config->ends],
		.addresses = config->layers != WEFT__FABRICPATH_HASH_CONFIG__LAYERS__LAYER_4,
		.ports = config->layers != WEFT__FABRICPATH_HASH_CONFIG__LAYERS__LAYER_3,
		.vlan = config->include_vlan,
	};
}

static void draft_identity(struct draft *draft, const Weft__FabricpathIdentity *identity)
{
	static const Weft__FabricpathConfig defaults = WEFT__FABRICPATH_CONFIG__INIT;
	const Weft__FabricpathConfig *config = draft->core->config->fabricpath ?: &defaults;

	draft->common = (struct topology_entry){
		.switch_id = identity->suspended ? 0 : identity->switch_id,
		.second_switch_id = identity->second_switch_id,
		.unicast_ttl = config->unicast_ttl,
		.multicast_ttl = config->multicast_ttl,
		.hides_local_ids = config->proxy_learning,
		.path_hash = hash_recipe_of(config->unicast_hash, identity->system_id),
		.tree_hash = hash_recipe_of(config->multicast_hash, identity->system_id),
	};
}

static void draft_topology(struct draft *draft, const Weft__FabricpathTopology *topology)
{
	struct topology_entry entry = draft->common;

	if (!entry.switch_id)
		return;
	entry.core_ports = ports_set(&draft->core->ports, topology->interfaces,
				     topology->n_interfaces, PORT_CORE);
	tables_set(draft->tables, TABLE_TOPOLOGY, &topology->ftag, &entry);
	draft->topology_ftags[topology->key->id] = topology->ftag;
	for (size_t i = 0; i < topology->n_vlans; i++)
		draft->vlan_ftags[topology->vlans[i]] = topology->ftag;
}

/* 0 unless it is a core port. */
static uint32_t core_port_named(const struct draft *draft, const char *name)
{
	const struct port *port = port_named(&draft->core->ports, name);

	return port && port->device && port->core ? port->number : 0;
}

static void draft_route(struct draft *draft, const Weft__FabricpathRoute *route)
{
	struct switch_key key = { draft->topology_ftags[route->key->topology],
				  route->key->switch_id };
	uint64_t system = route->system_id;
	struct switch_entry entry = { .system_id = { system >> 32, system >> 16, system } };

	for (size_t i = 0; i < route->n_interfaces && entry.count < SWITCH_PATHS_LIMIT; i++) {
		entry.ports[entry.count] = core_port_named(draft, route->interfaces[i]);
		entry.count += entry.ports[entry.count] != 0;
	}
	if (key.ftag)
		tables_set(draft->tables, TABLE_SWITCH, &key, &entry);
}

/* Keep the lowest FTAGs, in order. */
static void add_tree(struct topology_entry *topology, uint16_t ftag)
{
	for (size_t i = 0; i < TREES_LIMIT && ftag; i++) {
		uint16_t other = topology->trees[i];

		if (!other || ftag < other) {
			topology->trees[i] = ftag;
			ftag = other;
		}
	}
}

static void draft_tree(struct draft *draft, const Weft__FabricpathTree *tree)
{
	uint32_t ftag = draft->topology_ftags[tree->topology];
	struct topology_entry *topology = tables_find(draft->tables, TABLE_TOPOLOGY, &ftag);

	if (!topology)
		return;
	add_tree(topology, tree->key->ftag);
	for (size_t i = 0; i < tree->n_branches; i++) {
		const Weft__FabricpathTree__Branch *branch = tree->branches[i];
		uint32_t port = core_port_named(draft, branch->interface);

		for (size_t j = 0; port && j < branch->n_switch_ids; j++)
			tables_set(draft->tables, TABLE_TREE,
				   &(struct switch_key){ tree->key->ftag, branch->switch_ids[j] },
				   &port);
	}
}

/* The bus visits kind by kind, so each finds what it depends on. */
static void draft_object(void *context, const struct bus_change *change)
{
	const Weft__Object *object = change->object;

	if (!object_is_sound(change))
		return;
	if (object->kind_case == WEFT__OBJECT__KIND_FABRICPATH_IDENTITY)
		draft_identity(context, object->fabricpath_identity);
	else if (object->kind_case == WEFT__OBJECT__KIND_FABRICPATH_TOPOLOGY)
		draft_topology(context, object->fabricpath_topology);
	else if (object->kind_case == WEFT__OBJECT__KIND_FABRICPATH_ROUTE)
		draft_route(context, object->fabricpath_route);
	else
		draft_tree(context, object->fabricpath_tree);
}

static void draft_local_ids(struct draft *draft)
{
	VECTOR_FOR_EACH(port, &draft->core->ports.all) {
		struct local_key key = { .local_id = port_local_id(*port) };

		if (draft->common.switch_id && key.local_id && (*port)->device)
			tables_set(draft->tables, TABLE_LOCAL, &key, &(*port)->number);
	}
}

const struct switch_entry *find_far_switch(const struct forwarding *core,
					   const struct tables *tables, uint16_t vlan,
					   uint32_t place)
{
	return tables_find(
		tables, TABLE_SWITCH,
		&(struct switch_key){ core->bridge.vlans[vlan].ftag, switch_id_of(place) });
}

/* Those behind a switch ID that is gone, or has passed to another switch. */
static void forget_void_macs(struct forwarding *core, const struct tables *draft)
{
	struct learnt_mac *learnt;

	TAILQ_FOREACH(learnt, &core->bridge.aging_queue, aging_link) {
		if (!is_fabric(learnt->place))
			continue;

		const struct switch_entry *before =
			find_far_switch(core, core->tables, learnt->vlan, learnt->place);
		const struct switch_entry *after =
			find_far_switch(core, draft, learnt->vlan, learnt->place);

		if (!before || !after ||
		    memcmp(before->system_id, after->system_id, sizeof(after->system_id)) != 0)
			bridge_forget_mac(&core->bridge, learnt);
	}
}

bool is_fabric_vlan(const Weft__VlanConfig *vlan)
{
	return vlan->mode == WEFT__VLAN_CONFIG__MODE__FABRICPATH;
}

/* Our own configuration has the last word, since isisd's objects may be stale. */
static void write_vlans(struct forwarding *core, const uint16_t *offered)
{
	uint16_t ftags[VLAN_LIMIT] = { 0 };

	for (size_t i = 0; i < core->config->n_vlans; i++)
		if (is_fabric_vlan(core->config->vlans[i]))
			ftags[core->config->vlans[i]->id] = offered[core->config->vlans[i]->id];
	for (uint16_t vlan = 0; vlan < VLAN_LIMIT; vlan++) {
		struct member_key key = { vlan, FABRIC };

		if (core->bridge.vlans[vlan].ftag == ftags[vlan])
			continue;
		core->bridge.vlans[vlan].ftag = ftags[vlan];
		if (ftags[vlan])
			tables_set(core->tables, TABLE_MEMBER, &key,
				   &(struct member_entry){ ftags[vlan] });
		else
			tables_delete(core->tables, TABLE_MEMBER, &key);
	}
}

void resolve_fabricpath(struct forwarding *core)
{
	struct draft draft = { .core = core, .tables = tables_new(&default_table_profile) };

	bus_visit(core->bus,
		  BUS_KIND(FABRICPATH_IDENTITY) | BUS_KIND(FABRICPATH_TOPOLOGY) |
			  BUS_KIND(FABRICPATH_ROUTE) | BUS_KIND(FABRICPATH_TREE),
		  draft_object, &draft);
	draft_local_ids(&draft);
	write_vlans(core, draft.vlan_ftags);
	forget_void_macs(core, draft.tables);
	tables_copy(core->tables, draft.tables, TABLE_SWITCH);
	tables_copy(core->tables, draft.tables, TABLE_TREE);
	tables_copy(core->tables, draft.tables, TABLE_LOCAL);
	tables_copy(core->tables, draft.tables, TABLE_TOPOLOGY);
	tables_free(draft.tables);
}
