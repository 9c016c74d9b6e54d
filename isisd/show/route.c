/*
 * isisd/show/route.c - `show isis route` and `show isis ipv6 route`.
 *
 * The table is a hash, so each process's prefixes are listed and sorted first, and then looked
 * up a part at a time.
 */
#include "isisd/show/show.h"

static int compare_prefixes(const void *left, const void *right)
{
	return prefix_compare(left, right);
}

static void list_prefixes(struct operation_run *run, const struct isis_process *process,
			  enum isis_family family)
{
	struct isis_route_walk *walk = run->state;
	const char *wanted = operation_argument(run, "prefix");
	struct ip_prefix prefix;

	if (wanted && prefix_parse(wanted, &prefix)) {
		VECTOR_APPEND(&walk->prefixes, prefix);
		return;
	}
	HASH_FOR_EACH(struct isis_route, route, &process->routes.routes)
		if (isis_family_of(&route->prefix) == family)
			VECTOR_APPEND(&walk->prefixes, route->prefix);
	VECTOR_SORT(&walk->prefixes, compare_prefixes);
}

static Weft__IsisRoutes__Route *build_row(struct arena *arena, const struct isis_process *process,
					  const struct isis_route *route)
{
	const struct isis_next_hops *hops = route->next_hops;
	Weft__IsisRoutes__Route *row = ISIS_RESULT(arena, routes__route);

	row->process = arena_string(arena, process->instance.name);
	row->prefix = arena_string(arena, prefix_format(&route->prefix).text);
	row->type = (char *)isis_route_kind_name(route->kind);
	row->metric = route->metric;
	row->tag = route->tag;
	for (size_t i = 0; hops && i < hops->count; i++)
		MESSAGE_APPEND(arena, row, next_hops, isis_show_next_hop(arena, &hops->items[i]));
	if (hops && hops->has_backup)
		row->backup = isis_show_next_hop(arena, &hops->items[hops->count]);
	return row;
}

static const ProtobufCMessage *build_routes(struct operation_run *run, enum isis_family family)
{
	const struct isis *isis = run->subject;
	struct isis_route_walk *walk = run->state;
	struct isis_position *at = &walk->position;
	Weft__IsisRoutes *result = ISIS_RESULT(run->arena, routes);

	while (at->table < isis->processes.count && result->n_routes < OPERATION_PART_ROWS) {
		const struct isis_process *process = isis->processes.items[at->table];

		if (at->next == 0)
			list_prefixes(run, process, family);
		if (at->next == walk->prefixes.count) {
			walk->prefixes.count = 0;
			*at = (struct isis_position){ .table = at->table + 1 };
			continue;
		}
		const struct isis_route *route =
			hash_find(&process->routes.routes, &walk->prefixes.items[at->next++]);

		if (route)
			MESSAGE_APPEND(run->arena, result, routes,
				       build_row(run->arena, process, route));
	}
	run->more = result->n_routes == OPERATION_PART_ROWS;
	return &result->base;
}

const ProtobufCMessage *isis_build_ipv4_routes(struct operation_run *run)
{
	return build_routes(run, ISIS_IPV4);
}

const ProtobufCMessage *isis_build_ipv6_routes(struct operation_run *run)
{
	return build_routes(run, ISIS_IPV6);
}

void isis_release_route_walk(void *state)
{
	struct isis_route_walk *walk = state;

	VECTOR_FREE(&walk->prefixes);
}

void isis_print_routes(struct text *out, const void *part, const void *previous)
{
	const Weft__IsisRoutes *result = part, *before = previous;
	const Weft__IsisRoutes__Route *last = before ? before->routes[before->n_routes - 1] : NULL;

	for (size_t i = 0; i < result->n_routes; last = result->routes[i++]) {
		const Weft__IsisRoutes__Route *row = result->routes[i];

		isis_print_heading(out, row->process, last ? last->process : NULL);
		text_printf(out, "%s, %s, metric %u", row->prefix, row->type, row->metric);
		if (row->tag)
			text_printf(out, ", tag %u", row->tag);
		text_append(out, "\n");
		for (size_t j = 0; j < row->n_next_hops; j++)
			isis_print_next_hop(out, "*via", row->next_hops[j]);
		if (row->backup)
			isis_print_next_hop(out, " backup via", row->backup);
	}
}
