/*
 * isisd/show/process.c - `show isis` and `show isis spf-log`.
 */
#include <inttypes.h>

#include "isisd/ip/overload.h"
#include "isisd/show/show.h"

static void add_ports(struct arena *arena, Weft__IsisProcesses__Process *row,
		      const struct isis_process *process)
{
	struct isis_adjacency *adjacency;

	VECTOR_FOR_EACH(port, &process->ports) {
		MESSAGE_APPEND(arena, row, interfaces, arena_string(arena, (*port)->name.text));
		TAILQ_FOREACH(adjacency, &(*port)->circuit.adjacencies, link)
			row->adjacencies_up += adjacency->state == ISIS_UP;
	}
}

static Weft__IsisProcesses__Process *build_process(struct arena *arena,
						   const struct isis_process *process)
{
	const struct isis_instance *instance = &process->instance;
	const struct isis_settings *settings = &instance->settings;
	Weft__IsisProcesses__Process *row = ISIS_RESULT(arena, processes__process);

	row->tag = arena_string(arena, instance->name);
	row->system_id = arena_string(arena, isis_system_format(instance->system).text);
	for (size_t i = 0; i < settings->areas.count; i++)
		MESSAGE_APPEND(
			arena, row, areas,
			arena_string(arena, isis_area_format(&settings->areas.items[i]).text));
	row->level = settings->levels;
	row->router_id = isis_show_address(arena, &process->router_id);
	row->synchronized = instance->restart.synchronized;
	row->restarting = instance->restart.holding;
	row->graceful_restart = settings->graceful_restart;
	row->overloaded = isis_is_overloaded(process);
	if (process->config->overload_on_startup)
		row->startup_overload_seconds =
			timer_remaining(&process->startup_overload) / SECONDS(1);
	row->attached = process->attached[ISIS_IPV4] || process->attached[ISIS_IPV6];
	row->multi_topology = isis_process_topology(process, ISIS_IPV6) != 0;
	row->lsp_mtu = settings->lsp_size;
	row->lsp_lifetime_seconds = settings->lsp_lifetime_seconds;
	row->lsps =
		instance->databases[ISIS_LEVEL_1].count + instance->databases[ISIS_LEVEL_2].count;
	row->routes = process->routes.routes.count;
	add_ports(arena, row, process);
	return row;
}

const ProtobufCMessage *isis_build_processes(struct operation_run *run)
{
	const struct isis *isis = run->subject;
	Weft__IsisProcesses *result = ISIS_RESULT(run->arena, processes);

	VECTOR_FOR_EACH(process, &isis->processes)
		MESSAGE_APPEND(run->arena, result, processes, build_process(run->arena, *process));
	return &result->base;
}

static void print_process(struct text *out, const Weft__IsisProcesses__Process *row)
{
	const char *unsynchronized = row->restarting ? "restarting" : "starting";

	text_printf(out, "  System ID: %s, level %s\n", row->system_id,
		    isis_levels_name(row->level));
	isis_print_list(out, "  Areas:", row->areas, row->n_areas);
	isis_print_list(out, "  Router ID:", &row->router_id, row->router_id[0] != '\0');
	text_printf(out, "  State: %s\n  Graceful restart: %s\n  Overload bit: %s",
		    row->synchronized ? "synchronized" : unsynchronized,
		    row->graceful_restart ? "enabled" : "disabled",
		    row->overloaded ? "set" : "clear");
	if (row->startup_overload_seconds)
		text_printf(out, ", for at most %u more seconds", row->startup_overload_seconds);
	text_printf(out, "\n  Attached to another area: %s\n  IPv6 topology: %s\n",
		    row->attached ? "yes" : "no",
		    row->multi_topology ? "its own" : "shared with IPv4");
	text_printf(out, "  LSP MTU: %u, lifetime: %u seconds\n", row->lsp_mtu,
		    row->lsp_lifetime_seconds);
	text_printf(out, "  Adjacencies up: %u, LSPs: %u, routes: %u\n", row->adjacencies_up,
		    row->lsps, row->routes);
	isis_print_list(out, "  Interfaces:", row->interfaces, row->n_interfaces);
}

void isis_print_processes(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__IsisProcesses *result = part;

	for (size_t i = 0; i < result->n_processes; i++) {
		isis_print_heading(out, result->processes[i]->tag,
				   i > 0 ? result->processes[i - 1]->tag : NULL);
		print_process(out, result->processes[i]);
	}
}

static Weft__IsisSpfLog__Run *build_run(struct arena *arena, const struct isis_process *process,
					uint64_t index)
{
	const struct isis_spf_record *record = &process->spf_log[index % ISIS_SPF_LOG_SIZE];
	Weft__IsisSpfLog__Run *row = ISIS_RESULT(arena, spf_log__run);

	row->process = arena_string(arena, process->instance.name);
	row->number = index + 1;
	row->age_milliseconds =
		(clock_now(process->instance.clock) - record->time) / MILLISECONDS(1);
	row->duration_microseconds = record->duration;
	row->nodes = record->nodes;
	row->routes = record->routes;
	row->trigger = record->trigger.event ? (char *)record->trigger.event
					     : isis_show_lsp(arena, process, record->trigger.lsp);
	row->trigger_count = record->trigger_count;
	return row;
}

const ProtobufCMessage *isis_build_spf_log(struct operation_run *run)
{
	const struct isis *isis = run->subject;
	Weft__IsisSpfLog *result = ISIS_RESULT(run->arena, spf_log);

	VECTOR_FOR_EACH(process, &isis->processes) {
		uint64_t end = (*process)->spf_runs;

		for (uint64_t i = end - MIN(end, ISIS_SPF_LOG_SIZE); i < end; i++)
			MESSAGE_APPEND(run->arena, result, runs,
				       build_run(run->arena, *process, i));
	}
	return &result->base;
}

void isis_print_spf_log(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__IsisSpfLog *result = part;

	for (size_t i = 0; i < result->n_runs; i++) {
		const Weft__IsisSpfLog__Run *row = result->runs[i];

		if (isis_print_heading(out, row->process,
				       i > 0 ? result->runs[i - 1]->process : NULL))
			text_append(
				out,
				"Run      Ago       Time (ms)  Nodes   Routes   Events  First event\n");
		text_printf(out, "%-8" PRIu64 " %-9s %-10.3f %-7u %-8u %-7u %s\n", row->number,
			    uptime_format(row->age_milliseconds / 1000).text,
			    (double)row->duration_microseconds / 1000, row->nodes, row->routes,
			    row->trigger_count, row->trigger);
	}
}
