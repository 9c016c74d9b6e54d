/*
 * isisd/fabricpath/show/multicast.c - `show fabricpath multicast trees` and `... mroute`.
 */
#include "isisd/fabricpath/show/show.h"

static int compare_trees(const void *left, const void *right)
{
	return COMPARE((*(const Weft__Object *const *)left)->fabricpath_tree->key->ftag,
		       (*(const Weft__Object *const *)right)->fabricpath_tree->key->ftag);
}

static void add_tree(struct operation_run *run, Weft__FabricpathTrees *result,
		     const struct fabricpath_domain *domain, const Weft__FabricpathTree *tree)
{
	const struct fabricpath_topology *topology =
		fabricpath_topology_find(domain, tree->topology);
	struct arena *arena = run->arena;

	if (!topology || !fabricpath_show_selects(run, "topology_id", topology->id) ||
	    !fabricpath_show_selects(run, "ftag", tree->key->ftag))
		return;
	Weft__FabricpathTrees__Tree *row = FABRICPATH_RESULT(arena, trees__tree);
	size_t index = tree->key->ftag - topology->trees[0].ftag;
	isis_system_id root = topology->trees[index].root;

	row->topology = topology->id;
	row->tree = index + 1;
	row->ftag = tree->key->ftag;
	row->root_switch_id = tree->root_switch_id;
	row->root_system_id = arena_string(arena, isis_system_format(root).text);
	row->root_hostname = fabricpath_show_hostname(arena, domain, root);
	for (size_t i = 0; i < tree->n_branches; i++) {
		Weft__FabricpathTrees__Branch *branch = FABRICPATH_RESULT(arena, trees__branch);

		branch->interface = tree->branches[i]->interface;
		branch->switch_ids = tree->branches[i]->switch_ids;
		branch->n_switch_ids = tree->branches[i]->n_switch_ids;
		MESSAGE_APPEND(arena, row, branches, branch);
	}
	MESSAGE_APPEND(arena, result, trees, row);
}

const ProtobufCMessage *fabricpath_build_trees(struct operation_run *run)
{
	const struct fabricpath_domain *domain = fabricpath_show_domain(run);
	Weft__FabricpathTrees *result = FABRICPATH_RESULT(run->arena, trees);
	const struct fabricpath_snapshot *snapshot =
		fabricpath_snapshot_take(run, BUS_KIND(FABRICPATH_TREE), compare_trees);

	if (!domain)
		return NULL;
	VECTOR_FOR_EACH(object, &snapshot->objects)
		add_tree(run, result, domain, (*object)->fabricpath_tree);
	return &result->base;
}

void fabricpath_print_trees(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__FabricpathTrees *result = part;

	for (size_t i = 0; i < result->n_trees; i++) {
		const Weft__FabricpathTrees__Tree *row = result->trees[i];

		text_printf(out, "%sTopology %u, tree %u, FTAG %u, root %u (%s)\n",
			    i > 0 ? "\n" : "", row->topology, row->tree, row->ftag,
			    row->root_switch_id, row->root_hostname);
		for (size_t j = 0; j < row->n_branches; j++) {
			const Weft__FabricpathTrees__Branch *branch = row->branches[j];

			text_printf(out,
				    "  via %s: ", interface_short_name(branch->interface).text);
			fabricpath_print_numbers(out, branch->switch_ids, branch->n_switch_ids);
			text_append(out, "\n");
		}
	}
}

struct mroute_key {
	uint32_t vlan;
	struct ip_address group; /* None for a VLAN's floods, which come first. */
	uint32_t ftag;
};

static struct mroute_key key_of(const Weft__Object *object)
{
	if (object->kind_case == WEFT__OBJECT__KIND_FABRICPATH_FLOOD)
		return (struct mroute_key){ .vlan = object->fabricpath_flood->key->vlan,
					    .ftag = object->fabricpath_flood->key->ftag };
	const Weft__FabricpathGroup__Key *key = object->fabricpath_group->key;

	return (struct mroute_key){ key->vlan, ip_from_field(key->group), key->ftag };
}

static int compare_mroutes(const void *left, const void *right)
{
	struct mroute_key first = key_of(*(const Weft__Object *const *)left);
	struct mroute_key second = key_of(*(const Weft__Object *const *)right);
	int order = ip_compare(&first.group, &second.group);

	if (first.vlan != second.vlan)
		return COMPARE(first.vlan, second.vlan);
	return order != 0 ? order : COMPARE(first.ftag, second.ftag);
}

static void add_mroute(struct arena *arena, Weft__FabricpathMroutes *result,
		       const struct mroute_key *key, const char *group, char **interfaces,
		       size_t count)
{
	if (count == 0)
		return;
	Weft__FabricpathMroutes__Route *row = FABRICPATH_RESULT(arena, mroutes__route);

	row->vlan = key->vlan;
	row->group = arena_string(arena, group);
	row->ftag = key->ftag;
	row->interfaces = interfaces;
	row->n_interfaces = count;
	MESSAGE_APPEND(arena, result, routes, row);
}

static void add_object(struct operation_run *run, Weft__FabricpathMroutes *result,
		       const Weft__Object *object)
{
	struct mroute_key key = key_of(object);

	if (!fabricpath_show_selects(run, "vlan_id", key.vlan) ||
	    !fabricpath_show_selects(run, "ftag", key.ftag))
		return;
	if (key.group.family) {
		add_mroute(run->arena, result, &key, ip_format(&key.group).text,
			   object->fabricpath_group->interfaces,
			   object->fabricpath_group->n_interfaces);
		return;
	}
	const Weft__FabricpathFlood *flood = object->fabricpath_flood;

	add_mroute(run->arena, result, &key, "flood", flood->interfaces, flood->n_interfaces);
	add_mroute(run->arena, result, &key, "ipv4-routers", flood->ipv4_router_interfaces,
		   flood->n_ipv4_router_interfaces);
	add_mroute(run->arena, result, &key, "ipv6-routers", flood->ipv6_router_interfaces,
		   flood->n_ipv6_router_interfaces);
}

const ProtobufCMessage *fabricpath_build_mroutes(struct operation_run *run)
{
	Weft__FabricpathMroutes *result = FABRICPATH_RESULT(run->arena, mroutes);
	struct fabricpath_snapshot *snapshot = fabricpath_snapshot_take(
		run, BUS_KIND(FABRICPATH_FLOOD) | BUS_KIND(FABRICPATH_GROUP), compare_mroutes);

	if (!fabricpath_show_domain(run))
		return NULL;
	while (snapshot->next < snapshot->objects.count && result->n_routes < OPERATION_PART_ROWS)
		add_object(run, result, snapshot->objects.items[snapshot->next++]);
	run->more = snapshot->next < snapshot->objects.count;
	return &result->base;
}

void fabricpath_print_mroutes(struct text *out, const void *part, const void *previous)
{
	const Weft__FabricpathMroutes *result = part;

	if (!previous)
		text_append(out, "VLAN  Group                 FTAG  Core ports\n"
				 "----  --------------------  ----  ----------\n");
	for (size_t i = 0; i < result->n_routes; i++) {
		const Weft__FabricpathMroutes__Route *row = result->routes[i];

		text_printf(out, "%-4u  %-20s  %-4u ", row->vlan, row->group, row->ftag);
		for (size_t j = 0; j < row->n_interfaces; j++)
			text_printf(out, " %s", interface_short_name(row->interfaces[j]).text);
		text_append(out, "\n");
	}
}
