/*
 * isisd/show/statistics.c - `show isis statistics` and `clear isis statistics`.
 */
#include <inttypes.h>

#include "isisd/show/show.h"

static Weft__IsisStatistics__Pdus *build_pdus(struct arena *arena,
					      const uint64_t counts[ISIS_KINDS])
{
	Weft__IsisStatistics__Pdus *pdus = ISIS_RESULT(arena, statistics__pdus);

	pdus->hellos = counts[ISIS_P2P_HELLO] + counts[ISIS_LAN_HELLO];
	pdus->lsps = counts[ISIS_LSP];
	pdus->csnps = counts[ISIS_CSNP];
	pdus->psnps = counts[ISIS_PSNP];
	return pdus;
}

Weft__IsisStatistics__Interface *isis_show_counters(struct arena *arena,
						    const struct isis_circuit *circuit)
{
	const struct isis_counters *counters = &circuit->counters;
	Weft__IsisStatistics__Interface *row = ISIS_RESULT(arena, statistics__interface);

	row->name = arena_string(arena, circuit->name);
	row->received = build_pdus(arena, counters->received);
	row->sent = build_pdus(arena, counters->sent);
	row->retransmissions = counters->retransmissions;
	row->adjacency_changes = counters->adjacency_changes;
	row->dis_changes = counters->elections;
	for (enum isis_drop reason = 0; reason < ISIS_DROPS; reason++) {
		if (counters->drops[reason] == 0)
			continue;
		Weft__IsisStatistics__Drop *drop = ISIS_RESULT(arena, statistics__drop);

		drop->reason = (char *)isis_drop_name(reason);
		drop->count = counters->drops[reason];
		MESSAGE_APPEND(arena, row, drops, drop);
	}
	return row;
}

static Weft__IsisStatistics__Process *build_process(struct arena *arena,
						    const struct isis_process *process)
{
	Weft__IsisStatistics__Process *row = ISIS_RESULT(arena, statistics__process);

	row->tag = arena_string(arena, process->instance.name);
	row->spf_runs = process->spf_runs;
	for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++) {
		row->lsps_issued += process->instance.origins[scope].issued;
		row->corrupt_lifetimes += process->instance.databases[scope].corrupt_lifetimes;
	}
	VECTOR_FOR_EACH(port, &process->ports)
		if (interface_kind((*port)->name.text) != INTERFACE_LOOPBACK)
			MESSAGE_APPEND(arena, row, interfaces,
				       isis_show_counters(arena, &(*port)->circuit));
	return row;
}

const ProtobufCMessage *isis_build_statistics(struct operation_run *run)
{
	const struct isis *isis = run->subject;
	Weft__IsisStatistics *result = ISIS_RESULT(run->arena, statistics);

	VECTOR_FOR_EACH(process, &isis->processes)
		MESSAGE_APPEND(run->arena, result, processes, build_process(run->arena, *process));
	return &result->base;
}

const ProtobufCMessage *isis_clear_statistics(struct operation_run *run)
{
	const struct isis *isis = run->subject;

	VECTOR_FOR_EACH(process, &isis->processes) {
		(*process)->spf_runs = 0;
		for (enum isis_scope scope = 0; scope < ISIS_SCOPES; scope++) {
			(*process)->instance.origins[scope].issued = 0;
			(*process)->instance.databases[scope].corrupt_lifetimes = 0;
		}
		VECTOR_FOR_EACH(port, &(*process)->ports)
			(*port)->circuit.counters = (struct isis_counters){ 0 };
	}
	return NULL;
}

static void print_pdus(struct text *out, const char *direction,
		       const Weft__IsisStatistics__Pdus *pdus)
{
	text_printf(out,
		    "  %-9s %" PRIu64 " hellos, %" PRIu64 " LSPs, %" PRIu64 " CSNPs, %" PRIu64
		    " PSNPs\n",
		    direction, pdus->hellos, pdus->lsps, pdus->csnps, pdus->psnps);
}

void isis_print_counters(struct text *out, const Weft__IsisStatistics__Interface *row)
{
	text_printf(out, "%s\n", row->name);
	print_pdus(out, "Received:", row->received);
	print_pdus(out, "Sent:", row->sent);
	text_printf(out,
		    "  Retransmissions: %" PRIu64 ", adjacency changes: %" PRIu64
		    ", DIS changes: %" PRIu64 "\n",
		    row->retransmissions, row->adjacency_changes, row->dis_changes);
	for (size_t i = 0; i < row->n_drops; i++)
		text_printf(out, "  Dropped, %s: %" PRIu64 "\n", row->drops[i]->reason,
			    row->drops[i]->count);
}

void isis_print_statistics(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__IsisStatistics *result = part;

	for (size_t i = 0; i < result->n_processes; i++) {
		const Weft__IsisStatistics__Process *row = result->processes[i];

		isis_print_heading(out, row->tag, i > 0 ? result->processes[i - 1]->tag : NULL);
		text_printf(out,
			    "SPF runs: %" PRIu64 ", LSPs issued: %" PRIu64
			    ", corrupt lifetimes: %" PRIu64 "\n",
			    row->spf_runs, row->lsps_issued, row->corrupt_lifetimes);
		for (size_t j = 0; j < row->n_interfaces; j++)
			isis_print_counters(out, row->interfaces[j]);
	}
}
