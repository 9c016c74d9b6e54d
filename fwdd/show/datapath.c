#include "fwdd/show/datapath.h"

#include <inttypes.h>

#include "proto/show/forwarding.pb-c.h"

static const ProtobufCMessage *build_tables(struct operation_run *run)
{
	const struct data_plane *plane = run->subject;
	Weft__ShowForwardingTables *result =
		message_new(run->arena, &weft__show_forwarding_tables__descriptor);

	result->backend = (char *)backend_name(datapath_backend(plane->datapath));
	for (enum table_id table = 0; table < TABLE_COUNT; table++) {
		struct table_usage usage = tables_usage(plane->tables, table);
		Weft__ShowForwardingTables__Table *row =
			message_new(run->arena, &weft__show_forwarding_tables__table__descriptor);

		row->name = (char *)usage.name;
		row->used = usage.used;
		row->capacity = usage.capacity;
		row->overflow = usage.overflow;
		row->peak = usage.peak;
		MESSAGE_APPEND(run->arena, result, tables, row);
	}
	return &result->base;
}

static void print_tables(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowForwardingTables *result = part;

	text_printf(out,
		    "Back end: %s\n\n"
		    "Table             Used  Capacity  Overflow      Peak\n"
		    "------------ --------- --------- --------- ---------\n",
		    result->backend);
	for (size_t i = 0; i < result->n_tables; i++) {
		const Weft__ShowForwardingTables__Table *row = result->tables[i];

		text_printf(out, "%-12s %9" PRIu64 " %9" PRIu64 " %9" PRIu64 " %9" PRIu64 "\n",
			    row->name, row->used, row->capacity, row->overflow, row->peak);
	}
}

static Weft__ShowForwardingDrops__Path *describe_path(struct arena *arena,
						      const struct path_counters *counters)
{
	Weft__ShowForwardingDrops__Path *path =
		message_new(arena, &weft__show_forwarding_drops__path__descriptor);

	path->forwarded = counters->forwarded;
	path->handed_over = counters->handed_over;
	for (enum drop_reason reason = DROP_NONE + 1; reason < DROP_REASON_COUNT; reason++)
		path->dropped += counters->drops[reason];
	return path;
}

static const ProtobufCMessage *build_drops(struct operation_run *run)
{
	const struct data_plane *plane = run->subject;
	struct datapath_counters counters = datapath_counters(plane->datapath);
	Weft__ShowForwardingDrops *result =
		message_new(run->arena, &weft__show_forwarding_drops__descriptor);

	result->ebpf = describe_path(run->arena, &counters.ebpf);
	result->software = describe_path(run->arena, &counters.software);
	for (enum drop_reason reason = DROP_NONE + 1; reason < DROP_REASON_COUNT; reason++) {
		Weft__ShowForwardingDrops__Reason *row =
			message_new(run->arena, &weft__show_forwarding_drops__reason__descriptor);

		row->reason = (char *)drop_reason_name(reason);
		row->count = counters.ebpf.drops[reason] + counters.software.drops[reason];
		row->explanation = (char *)drop_reason_explanation(reason);
		MESSAGE_APPEND(run->arena, result, drops, row);
	}
	return &result->base;
}

static void print_path(struct text *out, const char *name,
		       const Weft__ShowForwardingDrops__Path *path)
{
	text_printf(out, "%-16s %12" PRIu64 " %12" PRIu64 " %12" PRIu64 "\n", name, path->forwarded,
		    path->handed_over, path->dropped);
}

static void print_drops(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowForwardingDrops *result = part;

	text_append(out, "Path                Forwarded  Handed over      Dropped\n"
			 "---------------- ------------ ------------ ------------\n");
	print_path(out, "ebpf", result->ebpf);
	print_path(out, "software", result->software);
	text_append(out, "\nReason                Dropped Explanation\n"
			 "---------------- ------------ -----------\n");
	for (size_t i = 0; i < result->n_drops; i++) {
		const Weft__ShowForwardingDrops__Reason *row = result->drops[i];

		if (row->count > 0)
			text_printf(out, "%-16s %12" PRIu64 " %s\n", row->reason, row->count,
				    row->explanation);
	}
}

const struct operation data_plane_operations[] = {
	{ "show forwarding tables", build_tables, print_tables, 0, NULL },
	{ "show forwarding drops", build_drops, print_drops, 0, NULL },
	{ 0 },
};
