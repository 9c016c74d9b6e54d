/*
 * fwdd/show/gateway.c - show endpoint statistics, and show ip dhcp relay statistics.
 */
#include "fwdd/show/show.h"

#include <inttypes.h>
#include <string.h>

#include "proto/show/endpoints.pb-c.h"

#define COUNTER_WORDS(constant, name, explanation) { name, explanation },

static const struct {
	const char *name;
	const char *explanation;
} words[] = { GATEWAY_COUNTERS(COUNTER_WORDS) };

static const ProtobufCMessage *build_counters(struct operation_run *run, size_t first, size_t end)
{
	const struct forwarding *core = run->subject;
	Weft__ShowGatewayCounters *result =
		message_new(run->arena, &weft__show_gateway_counters__descriptor);

	for (size_t i = first; i < end; i++) {
		Weft__ShowGatewayCounters__Counter *row =
			message_new(run->arena, &weft__show_gateway_counters__counter__descriptor);

		row->name = (char *)words[i].name;
		row->explanation = (char *)words[i].explanation;
		row->count = core->gateway.counters[i];
		MESSAGE_APPEND(run->arena, result, counters, row);
	}
	return &result->base;
}

const ProtobufCMessage *build_gateway_counters(struct operation_run *run)
{
	return build_counters(run, 0, FIRST_RELAY_COUNTER);
}

const ProtobufCMessage *build_relay_counters(struct operation_run *run)
{
	return build_counters(run, FIRST_RELAY_COUNTER, GATEWAY_COUNTER_COUNT);
}

const ProtobufCMessage *clear_gateway_counters(struct operation_run *run)
{
	uint64_t *counters = ((struct forwarding *)run->subject)->gateway.counters;

	memset(counters, 0, FIRST_RELAY_COUNTER * sizeof(*counters));
	return NULL;
}

const ProtobufCMessage *clear_relay_counters(struct operation_run *run)
{
	uint64_t *counters = ((struct forwarding *)run->subject)->gateway.counters;

	memset(counters + FIRST_RELAY_COUNTER, 0,
	       (GATEWAY_COUNTER_COUNT - FIRST_RELAY_COUNTER) * sizeof(*counters));
	return NULL;
}

void print_gateway_counters(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__ShowGatewayCounters *result = part;

	for (size_t i = 0; i < result->n_counters; i++)
		text_printf(out, "%-16s %12" PRIu64 "  %s\n", result->counters[i]->name,
			    result->counters[i]->count, result->counters[i]->explanation);
}
