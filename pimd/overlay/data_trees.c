/*
 * pimd/overlay/data_trees.c - a group of the underlay for each of our busy streams.
 *
 * A receiver accepts a stream from its upstream VTEP by any tunnel, and each packet takes just one.
 * So a move loses and repeats nothing, provided that the new tunnel stands before it is used, and
 * the old one until its last packet has arrived.
 */
#include "pimd/overlay/trees.h"
#include "pimd/routing/olist.h"
#include "pimd/routing/policy.h"

static const microseconds durations[] = {
	[DATA_TREE_ANNOUNCED] = SECONDS(3), /* MDT_DATA_DELAY of RFC 6513. */
	[DATA_TREE_IN_USE] = SECONDS(30),   /* From the last busy second. */
	[DATA_TREE_RETIRING] = SECONDS(1),
};

static void enter(struct overlay_tree *tree, enum data_tree_state state)
{
	if (state != tree->state)
		route_touch(tree->route);
	tree->state = state;
	timer_start(&tree->timer, durations[state]);
}

void data_tree_release(struct overlay_tree *tree)
{
	struct pim_instance *instance = tree->route->instance;

	if (!tree->state)
		return;
	timer_stop(&tree->timer);
	hash_remove(&instance->router->data_groups, tree);
	instance->overlay.data_trees--;
	tree->state = DATA_TREE_NONE;
	tree->data_group = (struct ip_address){ 0 };
	underlay_touch(instance->router);
}

static void timer_fired(struct timer *timer)
{
	struct overlay_tree *tree = CONTAINER_OF(timer, struct overlay_tree, timer);

	route_touch(tree->route);
	if (tree->state == DATA_TREE_RETIRING)
		data_tree_release(tree);
	else
		enter(tree, tree->state + 1);
}

void data_trees_init(struct pim_router *router)
{
	router->data_groups = HASH_TABLE(struct overlay_tree, node, data_group);
}

void data_tree_init(struct overlay_tree *tree)
{
	timer_init(&tree->timer, tree->route->instance->router->setup.clock, timer_fired);
}

static uint32_t rank(const Weft__VrfConfig__DataTrees *line)
{
	return line->has_sequence ? line->sequence : UINT32_MAX;
}

static const Weft__VrfConfig__DataTrees *find_line(const struct mroute *route)
{
	const struct overlay *overlay = &route->instance->overlay;
	const Weft__VrfConfig__DataTrees *best = NULL;

	if (!overlay->lines || route_is_shared(route) || !olist_outgoing(route, overlay->interface))
		return NULL;
	for (size_t i = 0; i < overlay->lines->n_data_trees; i++) {
		const Weft__VrfConfig__DataTrees *line = overlay->lines->data_trees[i];

		if ((!best || rank(line) < rank(best)) &&
		    prefix_from_field(line->range).address.family ==
			    overlay->settings.group.family &&
		    map_permits(
			    route->instance->router->policy, line->route_map,
			    (struct tree_name){ route->key.group, .source = route->key.source }))
			best = line;
	}
	return best;
}

const Weft__VrfConfig__DataTrees *data_tree_review(struct overlay_tree *tree)
{
	const Weft__VrfConfig__DataTrees *line = find_line(tree->route);
	struct ip_prefix range = prefix_from_field(line ? line->range : NULL);

	if (tree->state && tree->state != DATA_TREE_RETIRING &&
	    (!line || !prefix_contains(&range, &tree->data_group)))
		enter(tree, DATA_TREE_RETIRING);
	return line;
}

/* Receivers join it by source, which a bidirectional group does not allow. */
static bool is_free(struct pim_instance *instance, const struct ip_address *group)
{
	const struct pim_instance *underlay = instance_find(instance->router, "", group->family);

	return underlay && !hash_find(&instance->router->data_groups, group) &&
	       !ip_equal(group, &instance->overlay.settings.group) &&
	       instance_map_group(underlay, group).mode != MODE_BIDIRECTIONAL;
}

/* Only the last 16 bits vary. The search starts by the stream, so most find a group at once. */
static struct ip_address choose_group(const struct mroute *route, const struct ip_prefix *range)
{
	size_t size = ip_size(&range->address);
	uint32_t count = 1U << MIN(8 * size - range->length, 16);
	uint32_t first = hash_bytes(&route->key, sizeof(route->key), 0) % count;

	for (uint32_t i = 0; i < count; i++) {
		struct ip_address group = range->address;
		uint32_t number = (first + i) % count;

		group.bytes[size - 2] |= number >> 8;
		group.bytes[size - 1] |= (uint8_t)number;
		if (is_free(route->instance, &group))
			return group;
	}
	return (struct ip_address){ 0 };
}

static void allocate(struct overlay_tree *tree, const Weft__VrfConfig__DataTrees *line)
{
	struct pim_instance *instance = tree->route->instance;
	struct ip_prefix range = prefix_from_field(line->range);

	tree->data_group = choose_group(tree->route, &range);
	if (!tree->data_group.family) {
		instance->overlay.data_groups_lacking++;
		return;
	}
	hash_insert(&instance->router->data_groups, tree);
	instance->overlay.data_trees++;
	underlay_touch(instance->router);
	enter(tree, DATA_TREE_ANNOUNCED);
}

void data_tree_hear_busy(struct mroute *route)
{
	struct overlay_tree *tree = route->overlay;
	const Weft__VrfConfig__DataTrees *line = tree ? find_line(route) : NULL;

	if (line && tree->state == DATA_TREE_NONE)
		allocate(tree, line);
	else if (line && tree->state == DATA_TREE_IN_USE)
		enter(tree, DATA_TREE_IN_USE);
}
