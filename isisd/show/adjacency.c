/*
 * isisd/show/adjacency.c - `show isis adjacency` and `clear isis adjacency`.
 */
#include "isisd/ip/bfd.h"
#include "isisd/show/show.h"

static void add_addresses(struct arena *arena, Weft__IsisAdjacencies__Adjacency *row,
			  const struct isis_adjacency *adjacency)
{
	ISIS_FOR_EACH_FAMILY(family) {
		struct isis_reader reader = { .tlvs = adjacency->description };
		struct ip_address address;

		while (isis_address_next(&reader, isis_ip_family(family), &address)) {
			MESSAGE_APPEND(arena, row, addresses, isis_show_address(arena, &address));
			row->bfd |= isis_bfd_is_wanted(isis_port_of(adjacency->circuit), family);
		}
	}
}

static Weft__IsisAdjacencies__Adjacency *
build_row(struct arena *arena, const struct isis_adjacency *adjacency, enum isis_level level)
{
	const struct isis_port *port = isis_port_of(adjacency->circuit);
	const struct isis_instance *instance = &port->process->instance;
	Weft__IsisAdjacencies__Adjacency *row = ISIS_RESULT(arena, adjacencies__adjacency);

	row->process = arena_string(arena, instance->name);
	row->system_id = arena_string(arena, isis_system_format(adjacency->system).text);
	row->hostname = isis_show_hostname(arena, port->process, adjacency->system);
	if (!port->circuit.settings.point_to_point)
		row->snpa = arena_string(arena, mac_format(&adjacency->mac).text);
	row->level = ISIS_LEVEL_BIT(level);
	row->state = (Weft__IsisAdjacencies__State)adjacency->state;
	row->hold_seconds = timer_remaining(&adjacency->hold_timer) / SECONDS(1);
	row->interface = arena_string(arena, port->name.text);
	row->age_seconds = (clock_now(instance->clock) - adjacency->changed_at) / SECONDS(1);
	for (size_t i = 0; i < adjacency->areas.count; i++)
		MESSAGE_APPEND(
			arena, row, areas,
			arena_string(arena, isis_area_format(&adjacency->areas.items[i]).text));
	add_addresses(arena, row, adjacency);
	row->priority = adjacency->priority;
	row->restart_capable = adjacency->can_restart;
	row->restarting = adjacency->restarting;
	row->suppressed = adjacency->suppressed;
	return row;
}

static void add_port(struct arena *arena, Weft__IsisAdjacencies *result,
		     const struct isis_port *port)
{
	Weft__IsisRefusal *refusal = isis_show_refusal(arena, &port->circuit);
	struct isis_adjacency *adjacency;

	if (refusal)
		MESSAGE_APPEND(arena, result, refusals, refusal);
	TAILQ_FOREACH(adjacency, &port->circuit.adjacencies, link)
		ISIS_FOR_EACH_LEVEL(level, adjacency->levels)
			MESSAGE_APPEND(arena, result, adjacencies,
				       build_row(arena, adjacency, level));
}

const ProtobufCMessage *isis_build_adjacencies(struct operation_run *run)
{
	const struct isis *isis = run->subject;
	Weft__IsisAdjacencies *result = ISIS_RESULT(run->arena, adjacencies);

	result->detail = operation_argument(run, "detail") != NULL;
	VECTOR_FOR_EACH(process, &isis->processes) {
		MESSAGE_APPEND(run->arena, result, processes,
			       arena_string(run->arena, (*process)->instance.name));
		VECTOR_FOR_EACH(port, &(*process)->ports)
			if (isis_show_selects(run, &(*port)->circuit))
				add_port(run->arena, result, *port);
	}
	return &result->base;
}

const ProtobufCMessage *isis_clear_adjacencies(struct operation_run *run)
{
	const struct isis *isis = run->subject;
	struct isis_adjacency *adjacency;

	VECTOR_FOR_EACH(process, &isis->processes)
		VECTOR_FOR_EACH(port, &(*process)->ports)
			while (isis_show_selects(run, &(*port)->circuit) &&
			       (adjacency = TAILQ_FIRST(&(*port)->circuit.adjacencies)))
				isis_adjacency_remove(adjacency, "the operator cleared it");
	return NULL;
}

static void print_detail(struct text *out, const Weft__IsisAdjacencies__Adjacency *row)
{
	text_printf(out, "  System ID: %s, in this state for %s\n", row->system_id,
		    uptime_format(row->age_seconds).text);
	isis_print_list(out, "  Areas:", row->areas, row->n_areas);
	isis_print_list(out, "  Addresses:", row->addresses, row->n_addresses);
	if (row->snpa[0])
		text_printf(out, "  Priority: %u\n", row->priority);
	text_printf(out, "  BFD: %s\n  Restart capable: %s%s%s\n",
		    row->bfd ? "enabled" : "disabled", row->restart_capable ? "yes" : "no",
		    row->restarting ? ", restarting" : "",
		    row->suppressed ? ", asks not to be advertised" : "");
}

static void print_process(struct text *out, const Weft__IsisAdjacencies *result,
			  const char *process)
{
	text_append(out, "IS-IS adjacency database:\n"
			 "System ID       SNPA            Level  State  Hold Time  Interface\n");
	for (size_t i = 0; i < result->n_adjacencies; i++) {
		const Weft__IsisAdjacencies__Adjacency *row = result->adjacencies[i];

		if (strcmp(row->process, process) != 0)
			continue;
		text_printf(out, "%-15s %-15s %-6u %-6s %-10s %s\n", row->hostname,
			    row->snpa[0] ? row->snpa : "N/A", row->level,
			    isis_state_name(row->state), uptime_format(row->hold_seconds).text,
			    row->interface);
		if (result->detail)
			print_detail(out, row);
	}
	for (size_t i = 0; i < result->n_refusals; i++)
		if (strcmp(result->refusals[i]->process, process) == 0)
			isis_print_refusal(out, result->refusals[i]);
}

void isis_print_adjacencies(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__IsisAdjacencies *result = part;

	for (size_t i = 0; i < result->n_processes; i++) {
		isis_print_heading(out, result->processes[i],
				   i > 0 ? result->processes[i - 1] : NULL);
		print_process(out, result, result->processes[i]);
	}
}
