#include "coopd/show_text.h"

#include <inttypes.h>
#include <string.h>

#include "proto/show/coop.pb-c.h"

static const char *or_dash(const char *string)
{
	return *string ? string : "-";
}

static const char *yes_or_no(bool value)
{
	return value ? "yes" : "no";
}

void coop_print_oracles(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowCoopOracles *result = part;

	text_printf(out, "Role: %s, address: %s, proxy address: %s, claims: %" PRIu64 "\n",
		    result->role, or_dash(result->address), or_dash(result->proxy_address),
		    result->claims);
	if (*result->waiting_for)
		text_printf(out, "Waiting for %s\n", result->waiting_for);
	text_printf(out, "\n%-15s %-10s %-7s %-8s %6s %s\n", "Oracle", "State", "In sync", "Uptime",
		    "Shards", "Last error");
	for (size_t i = 0; i < result->n_oracles; i++) {
		const Weft__ShowCoopOracles__Oracle *row = result->oracles[i];

		text_printf(out, "%-15s %-10s %-7s %-8s %6u %s\n", row->address, row->state,
			    yes_or_no(row->in_sync),
			    strcmp(row->state, "up") ? "-" : uptime_format(row->up_seconds).text,
			    row->shards, or_dash(row->last_error));
	}
}

void coop_print_leaves(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowCoopLeaves *result = part;

	text_printf(out, "%-15s %-15s %-9s %6s %8s\n", "Leaf", "VTEP", "Connected", "Lease",
		    "Claims");
	for (size_t i = 0; i < result->n_leaves; i++) {
		const Weft__ShowCoopLeaves__Leaf *row = result->leaves[i];

		text_printf(out, "%-15s %-15s %-9s %6" PRIu64 " %8" PRIu64 "\n", row->address,
			    or_dash(row->vtep), yes_or_no(row->connected), row->lease_seconds,
			    row->claims);
	}
}

void coop_print_database(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowCoopDatabase *result = part;

	if (!previous)
		text_printf(out, "%-8s %-14s %-24s %-15s %5s %-13s %s\n", "VNI", "MAC", "Address",
			    "VTEP", "Class", "Version", "Flags");
	for (size_t i = 0; i < result->n_claims; i++) {
		const Weft__ShowCoopDatabase__Claim *row = result->claims[i];

		text_printf(out, "%-8u %-14s %-24s %-15s %5u %-13" PRIu64 "%s%s%s\n", row->vni,
			    row->mac, or_dash(row->address), row->vtep, row->class_id, row->version,
			    row->sticky ? " static" : "", row->dampened ? " dampened" : "",
			    row->superseded ? " superseded" : "");
	}
}

void coop_print_dampening(struct text *out, const void *part, const void *previous)
{
	const Weft__ShowCoopDampening *result = part;

	if (!previous)
		text_printf(out, "%-8s %-24s %5s %-6s %s\n", "VNI", "Endpoint", "Moves", "Frozen",
			    "Remaining");
	for (size_t i = 0; i < result->n_endpoints; i++) {
		const Weft__ShowCoopDampening__Endpoint *row = result->endpoints[i];

		text_printf(out, "%-8u %-24s %5u %-6s %s\n", row->vni, row->address, row->moves,
			    yes_or_no(row->frozen), uptime_format(row->remaining_seconds).text);
	}
}

void coop_print_statistics(struct text *out, const void *part, const void *previous UNUSED)
{
	const Weft__ShowCoopStatistics *result = part;

	for (size_t i = 0; i < result->n_counters; i++)
		text_printf(out, "%-24s %" PRIu64 "\n", result->counters[i]->name,
			    result->counters[i]->count);
}
