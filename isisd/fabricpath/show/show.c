#include "isisd/fabricpath/show/show.h"

#define SNAPSHOT \
	.state_size = sizeof(struct fabricpath_snapshot), .release = fabricpath_snapshot_release

const struct operation isis_fabricpath_operations[] = {
	{ "show fabricpath conflict", fabricpath_build_conflicts,
	  .print = fabricpath_print_conflicts },
	{ "show fabricpath isis", fabricpath_build_summary, .print = fabricpath_print_summary },
	{ "show fabricpath isis adjacency", fabricpath_build_adjacencies,
	  .print = fabricpath_print_adjacencies },
	{ "show fabricpath isis database", fabricpath_build_database, fabricpath_print_database,
	  .state_size = sizeof(isis_lsp_id) },
	{ "show fabricpath mroute", fabricpath_build_mroutes, fabricpath_print_mroutes, SNAPSHOT },
	{ "show fabricpath multicast trees", fabricpath_build_trees, fabricpath_print_trees,
	  SNAPSHOT },
	{ "show fabricpath route", fabricpath_build_routes, fabricpath_print_routes, SNAPSHOT },
	{ "show fabricpath switch-id", fabricpath_build_switch_ids,
	  .print = fabricpath_print_switch_ids },
	{ "show fabricpath topology", fabricpath_build_topologies,
	  .print = fabricpath_print_topologies },
	{ "clear fabricpath isis adjacency", .build = fabricpath_clear_adjacencies },
	{ "clear fabricpath isis statistics", .build = fabricpath_clear_statistics },
	{ 0 },
};

struct fabricpath_domain *fabricpath_show_domain(struct operation_run *run)
{
	const struct isis *isis = run->subject;

	if (!isis->fabricpath)
		operation_fail(
			run,
			"FabricPath is not running: it needs feature-set fabricpath, and a port that exists");
	return isis->fabricpath;
}

bool fabricpath_show_selects(const struct operation_run *run, const char *argument, uint32_t number)
{
	const char *given = operation_argument(run, argument);
	uint64_t wanted;

	return !given || (number_parse(given, UINT32_MAX, &wanted) && wanted == number);
}

char *fabricpath_show_hostname(struct arena *arena, const struct fabricpath_domain *domain,
			       isis_system_id system)
{
	return arena_string(arena, isis_instance_name_of(&domain->instance, system).text);
}

void fabricpath_print_numbers(struct text *out, const uint32_t *numbers, size_t count)
{
	for (size_t first = 0, last = 0; first < count; first = ++last) {
		while (last + 1 < count && numbers[last + 1] == numbers[last] + 1)
			last++;
		text_printf(out, "%s%u", first > 0 ? "," : "", numbers[first]);
		if (last > first)
			text_printf(out, "-%u", numbers[last]);
	}
	if (count == 0)
		text_append(out, "none");
}

static void keep_object(void *context, const struct bus_change *change)
{
	struct fabricpath_snapshot *snapshot = context;

	VECTOR_APPEND(&snapshot->objects, message_copy(&snapshot->arena, &change->after->base));
}

struct fabricpath_snapshot *fabricpath_snapshot_take(struct operation_run *run, uint64_t kinds,
						     int (*compare)(const void *, const void *))
{
	const struct isis *isis = run->subject;
	struct fabricpath_snapshot *snapshot = run->state;

	if (!snapshot->taken) {
		bus_visit(isis->host.bus, kinds, keep_object, snapshot);
		VECTOR_SORT(&snapshot->objects, compare);
	}
	snapshot->taken = true;
	return snapshot;
}

void fabricpath_snapshot_release(void *state)
{
	struct fabricpath_snapshot *snapshot = state;

	arena_free(&snapshot->arena);
	VECTOR_FREE(&snapshot->objects);
}
