/*
 * fwdd/resolve/kernel_copy.c - our routes into the kernel, and other programs' routes out of it.
 *
 * Each prefix remembers a digest of what the kernel has for it. Listing the kernel's table
 * replaces those digests with the truth, so the usual update then mends what was lost, adopts
 * what an earlier run left, and sweeps away the rest.
 */
#include "fwdd/resolve/resolve.h"

#include "fwdd/state/routes.h"

/* Listing takes at most about a fifth of our time, however busy another program is. */
#define LISTING_REST_FACTOR 4
#define LISTING_RETRY	    MILLISECONDS(50)

/* Never 0. The paths are sorted. */
static uint64_t digest_of(const struct path *paths, size_t count)
{
	size_t size = count * sizeof(*paths);

	return (uint64_t)hash_bytes(paths, size, 1) << 32 | hash_bytes(paths, size, 2) | 1;
}

/*
 * False if the kernel needs nothing from us for the prefix. Paths on links sort first, and if there
 * are any, Linux leaves the choice among all to the pipeline.
 */
static bool route_to_copy(const struct forwarding *core, const struct rib_entry *entry,
			  struct kernel_route *copy)
{
	const struct route *route = entry ? rib_selected(entry) : NULL;

	if (!route || route->values->origin == FROM_PORTS || route->values->origin == FROM_KERNEL)
		return false;

	const path_list *paths = &route->paths->resolution.paths;
	bool on_links = paths->count > 0 && !paths->items[0].device;

	*copy = (struct kernel_route){ .prefix = entry->prefix,
				       .paths = on_links ? &core->stack_path : paths->items,
				       .path_count = on_links ? 1 : paths->count };
	return !on_links || core->stack_path.device;
}

static uint64_t wanted_digest(const struct forwarding *core, const struct rib_entry *entry)
{
	struct kernel_route copy;

	return route_to_copy(core, entry, &copy) ? digest_of(copy.paths, copy.path_count) : 0;
}

void kernel_copy_update(struct forwarding *core)
{
	struct kernel *kernel = core->kernel;

	/* The listing that ends recovery makes up for this. */
	if (core_lacks_verdicts(core))
		return;
	VECTOR_FOR_EACH(each, &core->rib->dirty) {
		struct rib_entry *entry = *each;
		struct kernel_route copy;
		uint64_t digest = wanted_digest(core, entry);

		if (digest == entry->mirrored)
			continue;
		entry->mirrored = digest;
		if (route_to_copy(core, entry, &copy))
			kernel->put_route(kernel, &copy);
		else
			kernel->remove_route(kernel, &entry->prefix);
	}
	kernel->flush_routes(kernel);
}

static void note_route(void *context, const struct kernel_route *route)
{
	struct forwarding *core = context;
	struct rib_entry *entry = prefix_tree_find(&core->rib->entries, &route->prefix);
	struct path paths[PATHS_LIMIT];

	if (!route->ours) {
		routes_from_kernel(core->rib, &core->ports, route);
		return;
	}
	/* Its publisher may be about to repeat it. */
	if (core->recovering && !wanted_digest(core, entry))
		return;
	for (size_t i = 0; i < route->path_count; i++)
		paths[i] = route->paths[i];
	qsort(paths, route->path_count, sizeof(*paths), path_compare);
	entry = entry ?: rib_touch(core->rib, &route->prefix);
	entry->mirrored = digest_of(paths, route->path_count);
}

static void list_kernel_routes(struct timer *timer)
{
	struct forwarding *core = CONTAINER_OF(timer, struct forwarding, listing_timer);

	if (!core->config)
		return;
	/* A failed link is what most often brings us here, and its repair must not wait. */
	settle(core);

	microseconds start = clock_now(core->clock);

	RIB_FOR_EACH(entry, core->rib)
		entry->mirrored = 0;
	rib_begin_refresh(core->rib, FROM_KERNEL);
	if (core->kernel->list_routes(core->kernel, note_route, core))
		rib_end_refresh(core->rib, FROM_KERNEL);
	else
		timer_start(timer, LISTING_RETRY);
	RIB_FOR_EACH(entry, core->rib)
		if (entry->mirrored != wanted_digest(core, entry))
			rib_mark_dirty(core->rib, entry);

	microseconds end = clock_now(core->clock);

	core->earliest_listing = end + (end - start) * LISTING_REST_FACTOR;
	/* With nothing to write, the kernel still learns by this that all is well. */
	if (core->rib->dirty.count == 0)
		core->kernel->flush_routes(core->kernel);
	settle(core);
}

void forwarding_kernel_routes_changed(struct forwarding *core)
{
	timer_start_within(&core->listing_timer,
			   MAX(core->earliest_listing - clock_now(core->clock), 0));
}

void kernel_copy_init(struct forwarding *core)
{
	timer_init(&core->listing_timer, core->clock, list_kernel_routes);
}

static void collect_ours(void *context, const struct kernel_route *route)
{
	prefix_list *prefixes = context;

	if (route->ours)
		VECTOR_APPEND(prefixes, route->prefix);
}

/* By what the kernel lists, which includes the routes of an earlier run that await their sweep. */
void kernel_copy_remove(struct forwarding *core)
{
	enum { ATTEMPTS = 10 };
	struct kernel *kernel = core->kernel;
	bool whole = false;

	for (int i = 0; i < ATTEMPTS && !whole; i++) {
		prefix_list prefixes = { 0 };

		whole = kernel->list_routes(kernel, collect_ours, &prefixes);
		VECTOR_FOR_EACH(prefix, &prefixes)
			kernel->remove_route(kernel, prefix);
		kernel->flush_routes(kernel);
		VECTOR_FREE(&prefixes);
	}
}
