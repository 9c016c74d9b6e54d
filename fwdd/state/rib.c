#include "fwdd/state/rib.h"

/* A total order, so that the choice never depends on which route came first. */
static bool is_preferred(const struct route_values *left, const struct route_values *right)
{
	if (left->distance != right->distance)
		return left->distance < right->distance;
	if (left->origin == right->origin && left->metric != right->metric)
		return left->metric < right->metric;
	return values_compare_identity(left, right) < 0;
}

void rib_mark_dirty(struct rib *rib, struct rib_entry *entry)
{
	if (!entry->dirty)
		VECTOR_APPEND(&rib->dirty, entry);
	entry->dirty = true;
}

static struct rib_entry *find_or_add_entry(struct rib *rib, const struct ip_prefix *prefix)
{
	struct rib_entry *entry = prefix_tree_find(&rib->entries, prefix);

	if (!entry) {
		entry = slab_allocate(rib->entries.slab, sizeof(*entry));
		*entry = (struct rib_entry){ .prefix = *prefix };
		prefix_tree_set(&rib->entries, prefix, entry);
	}
	return entry;
}

struct rib_entry *rib_touch(struct rib *rib, const struct ip_prefix *prefix)
{
	struct rib_entry *entry = find_or_add_entry(rib, prefix);

	rib_mark_dirty(rib, entry);
	return entry;
}

void rib_mark_clean(struct rib *rib)
{
	VECTOR_FOR_EACH(each, &rib->dirty) {
		struct rib_entry *entry = *each;

		entry->dirty = false;
		if (!entry->routes) {
			prefix_tree_remove(&rib->entries, &entry->prefix);
			slab_release(rib->entries.slab, entry);
		}
	}
	VECTOR_FREE(&rib->dirty);
}

static struct route *find_route(const struct rib_entry *entry, const struct route_values *identity)
{
	struct route *route = entry ? entry->routes : NULL;

	while (route && values_compare_identity(route->values, identity) != 0)
		route = route->next;
	return route;
}

static void attach(struct rib *rib, struct route *route, const struct route_values *values,
		   struct path_set *paths)
{
	struct route **place = &route->entry->routes;

	route->values = values;
	route->paths = paths;
	route->since_seconds = clock_now(rib->clock) / SECONDS(1);
	LIST_INSERT_HEAD(&paths->routes, route, paths_link);
	while (*place && is_preferred((*place)->values, values))
		place = &(*place)->next;
	route->next = *place;
	*place = route;
	rib_mark_dirty(rib, route->entry);
}

static void detach(struct rib *rib, struct route *route)
{
	struct route **place = &route->entry->routes;

	while (*place != route)
		place = &(*place)->next;
	*place = route->next;
	LIST_REMOVE(route, paths_link);
	path_set_release(route->paths);
	values_release(&rib->values, route->values);
	rib_mark_dirty(rib, route->entry);
}

void rib_declare(struct rib *rib, const struct ip_prefix *prefix, const struct route_values *values,
		 struct path_set *paths)
{
	const struct route_values *shared = values_hold(&rib->values, values);
	struct rib_entry *entry = find_or_add_entry(rib, prefix);
	struct route *route = find_route(entry, values);

	if (!route) {
		route = slab_allocate(rib->entries.slab, sizeof(*route));
		route->entry = entry;
		attach(rib, route, shared, paths);
		if (values->origin != FROM_BUS)
			VECTOR_APPEND(&rib->own[values->origin], route);
	} else if (route->paths != paths || route->values != shared) {
		detach(rib, route);
		attach(rib, route, shared, paths);
	} else {
		values_release(&rib->values, shared);
		path_set_release(paths);
	}
	route->stale = false;
}

static void remove_route(struct rib *rib, struct route *route)
{
	detach(rib, route);
	slab_release(rib->entries.slab, route);
}

void rib_retract(struct rib *rib, const struct ip_prefix *prefix,
		 const struct route_values *identity)
{
	struct route *route = find_route(prefix_tree_find(&rib->entries, prefix), identity);

	if (route)
		remove_route(rib, route);
}

void rib_begin_refresh(struct rib *rib, enum route_origin origin)
{
	VECTOR_FOR_EACH(route, &rib->own[origin])
		(*route)->stale = true;
}

void rib_end_refresh(struct rib *rib, enum route_origin origin)
{
	size_t kept = 0;

	VECTOR_FOR_EACH(route, &rib->own[origin]) {
		if ((*route)->stale)
			remove_route(rib, *route);
		else
			rib->own[origin].items[kept++] = *route;
	}
	rib->own[origin].count = kept;
}

void rib_clear(struct rib *rib)
{
	RIB_FOR_EACH(entry, rib) {
		for (struct route *route = entry->routes, *next; route; route = next) {
			next = route->next;
			remove_route(rib, route);
		}
	}
	rib_mark_clean(rib);
	HASH_FOR_EACH(struct path_set, set, &rib->sets.table)
		path_set_free(&rib->sets, set);
	for (size_t i = 0; i < ARRAY_SIZE(rib->own); i++)
		VECTOR_FREE(&rib->own[i]);
}

const struct route *rib_selected(const struct rib_entry *entry)
{
	const struct route *route = entry->routes;

	while (route && route->paths->resolution.outcome == OUTCOME_UNUSABLE)
		route = route->next;
	return route;
}

const struct route *rib_lookup(const struct rib *rib, const struct ip_address *address)
{
	const struct rib_entry *entry;

	for (int longest = 128; (entry = prefix_tree_match(&rib->entries, address, longest));
	     longest = entry->prefix.length - 1) {
		const struct route *route = rib_selected(entry);

		if (route)
			return route;
	}
	return NULL;
}
