#include "isisd/fabricpath/prune.h"

#include <stdio.h>

#include "lib/fault.h"

#define FAULT_MISSING "fabricpath-vlan-missing"

/* What the switches beyond one branch want. */
struct branch_wishes {
	struct fabricpath_vlan_set floods;
	struct fabricpath_vlan_set all_ipv4;
	struct fabricpath_vlan_set all_ipv6;
};

struct group_wish {
	uint16_t vlan;
	struct ip_address group;
	uint32_t branch;
};

/* Of one tree. */
struct pruning {
	const struct fabricpath_domain *domain;
	const struct fabricpath_topology *topology;
	const struct fabricpath_tree *tree;
	struct branch_wishes *branches;
	VECTOR(struct group_wish) groups;
	struct arena arena; /* For one object at a time. */
};

static void add_range(struct fabricpath_vlan_set *set, const struct fabricpath_vlan_interest *range)
{
	bit_nset(set->bits, range->first, range->last);
}

static void read_wishes(struct pruning *pruning, uint32_t branch, struct cursor tlvs)
{
	const struct fabricpath_topology *topology = pruning->topology;
	struct branch_wishes *wishes = &pruning->branches[branch];
	struct isis_reader vlans = { .tlvs = tlvs };
	struct fabricpath_group_reader groups = { .reader.tlvs = tlvs };
	const struct fabricpath_group_interest *group;

	for (struct fabricpath_vlan_interest range; fabricpath_vlans_next(&vlans, &range);) {
		if (range.topology != topology->id)
			continue;
		add_range(&wishes->floods, &range);
		if (range.ipv4_router)
			add_range(&wishes->all_ipv4, &range);
		if (range.ipv6_router)
			add_range(&wishes->all_ipv6, &range);
	}
	while ((group = fabricpath_group_next(&groups)))
		if (group->topology == topology->id && bit_test(topology->vlans.bits, group->vlan))
			VECTOR_APPEND(&pruning->groups,
				      (struct group_wish){ group->vlan, group->group, branch });
}

/* The LSPs and the relatives are both in the order of their system IDs. */
static void gather_wishes(struct pruning *pruning)
{
	const struct isis_lsp *lsp =
		isis_database_seek(&pruning->domain->instance.databases[ISIS_SCOPE_GROUPS], 0);

	VECTOR_FOR_EACH(relative, &pruning->tree->relatives)
		for (; lsp && isis_lsp_system(lsp->id) <= relative->system;
		     lsp = isis_lsp_next(lsp))
			if (isis_lsp_system(lsp->id) == relative->system)
				read_wishes(pruning, relative->branch, isis_lsp_tlvs(lsp));
}

static void publish_flood(struct pruning *pruning, uint16_t vlan)
{
	Weft__FabricpathFlood__Key key = WEFT__FABRICPATH_FLOOD__KEY__INIT;
	Weft__FabricpathFlood flood = WEFT__FABRICPATH_FLOOD__INIT;
	struct arena *arena = &pruning->arena;

	key.ftag = pruning->tree->ftag;
	key.vlan = vlan;
	flood.key = &key;
	for (size_t i = 0; i < pruning->tree->branches.count; i++) {
		const struct branch_wishes *wishes = &pruning->branches[i];
		char *name = pruning->tree->branches.items[i].text;

		if (bit_test(wishes->floods.bits, vlan))
			MESSAGE_APPEND(arena, &flood, interfaces, name);
		if (bit_test(wishes->all_ipv4.bits, vlan))
			MESSAGE_APPEND(arena, &flood, ipv4_router_interfaces, name);
		if (bit_test(wishes->all_ipv6.bits, vlan))
			MESSAGE_APPEND(arena, &flood, ipv6_router_interfaces, name);
	}
	if (flood.n_interfaces > 0)
		bus_publish(pruning->domain->instance.bus, &flood.base);
	arena_reset(arena);
}

static int compare_groups(const struct group_wish *left, const struct group_wish *right)
{
	return left->vlan != right->vlan ? COMPARE(left->vlan, right->vlan)
					 : ip_compare(&left->group, &right->group);
}

static int compare_wishes(const void *left, const void *right)
{
	const struct group_wish *first = left, *second = right;
	int order = compare_groups(first, second);

	return order != 0 ? order : COMPARE(first->branch, second->branch);
}

/* Publish the group of the wish at `next`, and return the index of the following group's. */
static size_t publish_group(struct pruning *pruning, size_t next)
{
	Weft__FabricpathGroup__Key key = WEFT__FABRICPATH_GROUP__KEY__INIT;
	Weft__FabricpathGroup object = WEFT__FABRICPATH_GROUP__INIT;
	struct group_wish wish = pruning->groups.items[next];

	key.ftag = pruning->tree->ftag;
	key.vlan = wish.vlan;
	key.group = ip_to_field(&wish.group);
	object.key = &key;
	for (wish.branch = 0; wish.branch < pruning->tree->branches.count; wish.branch++) {
		const struct branch_wishes *wishes = &pruning->branches[wish.branch];
		const struct fabricpath_vlan_set *routers =
			wish.group.family == IP_V4 ? &wishes->all_ipv4 : &wishes->all_ipv6;
		size_t first = next;

		while (next < pruning->groups.count &&
		       compare_wishes(&pruning->groups.items[next], &wish) == 0)
			next++;
		if (next > first || bit_test(routers->bits, wish.vlan))
			MESSAGE_APPEND(&pruning->arena, &object, interfaces,
				       pruning->tree->branches.items[wish.branch].text);
	}
	bus_publish(pruning->domain->instance.bus, &object.base);
	arena_reset(&pruning->arena);
	return next;
}

/* Add the VLANs that two branches want of each other, and that we do not carry. */
static void find_missing(const struct pruning *pruning, struct fabricpath_vlan_set *missing)
{
	struct fabricpath_vlan_set seen = { 0 };

	for (size_t branch = 0; branch < pruning->tree->branches.count; branch++) {
		const bitstr_t *wanted = pruning->branches[branch].floods.bits;

		for (size_t i = 0; i < sizeof(seen.bits); i++) {
			missing->bits[i] |=
				seen.bits[i] & wanted[i] & ~pruning->topology->vlans.bits[i];
			seen.bits[i] |= wanted[i];
		}
	}
}

static void prune_tree(const struct fabricpath_domain *domain,
		       const struct fabricpath_topology *topology,
		       const struct fabricpath_tree *tree, struct fabricpath_vlan_set *missing)
{
	struct pruning pruning = { .domain = domain, .topology = topology, .tree = tree };

	if (tree->branches.count == 0)
		return;
	pruning.branches = xcalloc(tree->branches.count, sizeof(*pruning.branches));
	gather_wishes(&pruning);
	for (uint16_t vlan = 1; vlan < FABRICPATH_VLANS; vlan++)
		if (bit_test(topology->vlans.bits, vlan))
			publish_flood(&pruning, vlan);
	VECTOR_SORT(&pruning.groups, compare_wishes);
	for (size_t next = 0; next < pruning.groups.count;)
		next = publish_group(&pruning, next);
	find_missing(&pruning, missing);
	free(pruning.branches);
	VECTOR_FREE(&pruning.groups);
	arena_free(&pruning.arena);
}

struct subject {
	char text[24];
};

static struct subject fault_subject(const struct fabricpath_topology *topology)
{
	struct subject subject;

	snprintf(subject.text, sizeof(subject.text), "topology %u", topology->id);
	return subject;
}

void fabricpath_clear_missing_vlans(const struct fabricpath_domain *domain,
				    const struct fabricpath_topology *topology)
{
	fault_clear(domain->instance.bus, FAULT_MISSING, fault_subject(topology).text);
}

static void prune_topology(const struct fabricpath_domain *domain,
			   const struct fabricpath_topology *topology)
{
	struct fabricpath_vlan_set missing = { 0 };
	int first;

	for (size_t i = 0; i < FABRICPATH_TREES; i++)
		prune_tree(domain, topology, &topology->trees[i], &missing);
	bit_ffs(missing.bits, FABRICPATH_VLANS, &first);
	if (first < 0)
		fabricpath_clear_missing_vlans(domain, topology);
	else
		fault_raise(
			domain->instance.bus, FAULT_MISSING, fault_subject(topology).text,
			"switches on two sides of this one have VLAN %d, which it does not carry; give it mode fabricpath here, in this topology",
			first);
}

void fabricpath_prune(struct fabricpath_domain *domain)
{
	isis_throttle_cancel(&domain->pruning);
	domain->prunings++;
	bus_begin_refresh(domain->instance.bus, FABRICPATH_PRUNED_KINDS);
	VECTOR_FOR_EACH(topology, &domain->topologies)
		prune_topology(domain, *topology);
	bus_end_refresh(domain->instance.bus, FABRICPATH_PRUNED_KINDS);
}
