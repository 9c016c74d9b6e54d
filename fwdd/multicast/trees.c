#include "fwdd/multicast/trees.h"

#include <stdio.h>

#include "fwdd/directory/directory.h"
#include "fwdd/pipeline/trees.h"
#include "fwdd/resolve/resolve.h"
#include "lib/fault.h"

/* Time for the other switches to compute a tree that has changed, before floods rely on them. */
#define HOLD_TIME	 SECONDS(1)
#define FAULT_INCOMPLETE "ftag-incomplete"

struct draft {
	struct forwarding *core;
	struct tables *routes;
	uint16_t present; /* A bit for each tree. */
	uint16_t whole;	  /* It is active, and its branches here work. */
};

static void hold_ended(struct timer *timer)
{
	struct forwarding *core = CONTAINER_OF(timer, struct forwarding, trees.hold);

	core->trees.changed = true;
	core_changed(core, 0);
}

void trees_init(struct forwarding *core)
{
	timer_init(&core->trees.hold, core->clock, hold_ended);
}

void trees_free(struct forwarding *core)
{
	timer_stop(&core->trees.hold);
}

const char *trees_check(const Weft__Object *object)
{
	const Weft__FtagTree *tree = object->ftag_tree;

	for (size_t i = 0; i < tree->n_branches; i++) {
		for (size_t j = 0; j < tree->branches[i]->n_vteps; j++) {
			struct ip_address vtep = ip_from_field(tree->branches[i]->vteps[j]);

			if (!ip_is_unicast(&vtep))
				return "a VTEP is not unicast";
		}
	}
	return tree->key->number < FTAG_TREE_LIMIT ? NULL : "the tree's number is out of range";
}

void trees_take(struct forwarding *core, const struct bus_change *change)
{
	struct trees *trees = &core->trees;

	trees->count += (change->after != NULL) - (change->before != NULL);
	trees->usable_from[change->object->ftag_tree->key->number] =
		clock_now(core->clock) + HOLD_TIME;
	trees->changed = core->multicast.legs_changed = true;
}

/* Every routed port has one, so that a packet that is off its tree is counted. */
void draft_tree_legs(const struct forwarding *core, struct tables *draft)
{
	if (core->trees.count == 0)
		return;
	VECTOR_FOR_EACH(port, &core->ports.all)
		if ((*port)->routed && (*port)->up && (*port)->number)
			tables_set(draft, TABLE_LEG, &(struct leg_key){ (*port)->number, IP_NONE },
				   &(struct leg_entry){ DEFAULT_VRF });
}

static struct mroute_key key_of(uint32_t tree, const struct ip_address *vtep)
{
	return (struct mroute_key){ DEFAULT_VRF, table_address_from_ip(vtep), tree_as_group(tree) };
}

static void draft_route(struct draft *draft, uint32_t tree, const struct ip_address *vtep,
			uint32_t incoming)
{
	struct mroute_key key = key_of(tree, vtep);

	tables_set(draft->routes, TABLE_MROUTE, &key,
		   &(struct mroute_entry){ .incoming = incoming,
					   .outgoing = draft->core->trees.lists[tree] });
}

/* Its port, or 0 if that carries nothing now. */
static uint32_t draft_branch(struct draft *draft, uint32_t tree,
			     const Weft__FtagTree__Branch *branch)
{
	const struct port *port = port_named(&draft->core->ports, branch->interface);

	if (!port || !port->routed || !port->up)
		return 0;
	for (size_t i = 0; i < branch->n_vteps; i++) {
		struct ip_address vtep = ip_from_field(branch->vteps[i]);

		draft_route(draft, tree, &vtep, port->number);
	}
	return port->number;
}

/* A branch that leads to no VTEP, as to another spine, is pruned. */
static void draft_tree(void *context, const struct bus_change *change)
{
	struct draft *draft = context;
	struct forwarding *core = draft->core;
	const Weft__FtagTree *tree = change->object->ftag_tree;
	uint32_t number = tree->key->number;
	bool is_whole = tree->state == WEFT__FTAG_TREE__STATE__ACTIVE;
	VECTOR(uint32_t) legs = { 0 };

	if (!object_is_sound(change))
		return;
	if (!core->trees.lists[number])
		core->trees.lists[number] = id_take(&core->lists);
	for (size_t i = 0; i < tree->n_branches; i++) {
		uint32_t port = draft_branch(draft, number, tree->branches[i]);

		if (tree->branches[i]->n_vteps > 0 && port)
			VECTOR_APPEND(&legs, port);
		is_whole &= tree->branches[i]->n_vteps == 0 || port;
	}
	draft->present |= 1 << number;
	if (is_coop_leaf(core) && core->overlay.source.family != IP_NONE) {
		draft->whole |= (is_whole && legs.count > 0) << number;
		draft_route(draft, number, &core->overlay.source, 0);
		VECTOR_APPEND(&legs, LEG_TUNNELS);
	}
	tables_set_replication(core->tables, core->trees.lists[number], legs.items, legs.count);
	VECTOR_FREE(&legs);
}

static void write_route(const void *key, const void *entry, void *tables)
{
	tables_set(tables, TABLE_MROUTE, key, entry);
}

static void erase_if_unwanted(const void *key, UNUSED const void *entry, void *context)
{
	const struct draft *draft = context;
	struct mroute_key name = *(const struct mroute_key *)key;

	if (name.group.family == IP_NONE && !tables_find(draft->routes, TABLE_MROUTE, &name))
		tables_delete(draft->core->tables, TABLE_MROUTE, &name);
}

/* A VTEP that a copy of its own would reach, and the tree does not. */
static const struct tunnel *find_stranded(const struct forwarding *core, uint32_t tree)
{
	HASH_FOR_EACH(struct tunnel, tunnel, &core->overlay.tunnels) {
		struct mroute_key key = key_of(tree, &tunnel->vtep);

		if (tunnel->in_fabric && tunnel->underlay &&
		    !tables_find(core->tables, TABLE_MROUTE, &key))
			return tunnel;
	}
	return NULL;
}

static bool is_fit(struct forwarding *core, uint32_t tree, bool is_whole)
{
	microseconds now = clock_now(core->clock), from = core->trees.usable_from[tree];
	const struct tunnel *stranded = is_whole && now >= from ? find_stranded(core, tree) : NULL;
	char subject[sizeof("tree 4294967295")];

	snprintf(subject, sizeof(subject), "tree %u", tree);
	if (stranded)
		fault_raise(core->bus, FAULT_INCOMPLETE, subject,
			    "Floods avoid it, because it does not reach the VTEP %s",
			    ip_format(&stranded->vtep).text);
	else
		fault_clear(core->bus, FAULT_INCOMPLETE, subject);
	if (is_whole && now < from)
		timer_start_within(&core->trees.hold, from - now);
	return is_whole && now >= from && !stranded;
}

/* The flood lists must let go of the tunnel before its number is given back. */
static void write_tunnel(struct forwarding *core, uint16_t fit)
{
	uint32_t old = core->trees.tunnel;
	struct destination_entry entry = { .kind = DESTINATION_TUNNEL };

	entry.tunnel.source = table_address_from_ip(&core->overlay.source);
	entry.tunnel.remote = tree_group(core->overlay.source.family, 0, 0);
	entry.tunnel.needs_checksum = core->overlay.needs_checksum;
	entry.tunnel.learns = entry.tunnel.takes_tags = true;
	entry.tunnel.trees = fit;
	if (fit)
		destination_write(core, &core->trees.tunnel, &entry);
	else
		core->trees.tunnel = 0;
	if (old == core->trees.tunnel)
		return;
	for (uint16_t vlan = 0; vlan < VLAN_LIMIT; vlan++)
		if (core->bridge.vlans[vlan].vni)
			bridge_mark_floods(&core->bridge, vlan);
	resolve_floods(core);
	destination_erase(core, &old);
}

void resolve_trees(struct forwarding *core, bool underlay_changed)
{
	struct trees *trees = &core->trees;

	if (!trees->changed && (trees->count == 0 || !underlay_changed))
		return;

	struct draft draft = { .core = core, .routes = tables_new(&large_table_profile) };
	uint16_t fit = 0;

	trees->changed = false;
	bus_visit(core->bus, BUS_KIND(FTAG_TREE), draft_tree, &draft);
	tables_walk(draft.routes, TABLE_MROUTE, write_route, core->tables);
	tables_walk(core->tables, TABLE_MROUTE, erase_if_unwanted, &draft);
	tables_free(draft.routes);
	for (uint32_t tree = 0; tree < FTAG_TREE_LIMIT; tree++) {
		fit |= is_fit(core, tree, draft.whole >> tree & 1) << tree;
		if (trees->lists[tree] && !(draft.present >> tree & 1)) {
			tables_set_replication(core->tables, trees->lists[tree], NULL, 0);
			id_return(&core->lists, &trees->lists[tree]);
		}
	}
	write_tunnel(core, fit);
}
