/*
 * isisd/fabricpath/show/adjacency.c - `show fabricpath isis`, its adjacencies, and `clear`.
 */
#include <inttypes.h>

#include "isisd/fabricpath/show/show.h"
#include "isisd/show/circuit.h"

const ProtobufCMessage *fabricpath_build_summary(struct operation_run *run)
{
	const struct fabricpath_domain *domain = fabricpath_show_domain(run);
	Weft__FabricpathSummary *result = FABRICPATH_RESULT(run->arena, summary);

	if (!domain)
		return NULL;
	const struct isis_instance *instance = &domain->instance;

	result->system_id = arena_string(run->arena, isis_system_format(instance->system).text);
	result->switch_id = domain->drap.current;
	result->suspended = domain->drap.suspended;
	result->overloaded = fabricpath_is_overloaded(domain);
	result->restarting = instance->restart.holding;
	result->allocate_seconds = domain->config->allocate_seconds;
	result->transition_seconds = domain->config->transition_seconds;
	result->linkup_seconds = domain->config->linkup_seconds;
	result->lsps = fabricpath_lsps(domain)->count;
	result->gm_lsps = instance->databases[ISIS_SCOPE_GROUPS].count;
	result->spf_runs = domain->decisions;
	result->pruning_runs = domain->prunings;
	VECTOR_FOR_EACH(port, &domain->ports)
		MESSAGE_APPEND(run->arena, result, interfaces,
			       isis_show_counters(run->arena, &(*port)->circuit));
	return &result->base;
}

void fabricpath_print_summary(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__FabricpathSummary *result = part;

	text_printf(out, "Fabricpath IS-IS domain: default\n  System ID: %s, switch ID: ",
		    result->system_id);
	fabricpath_print_numbers(out, &result->switch_id, result->switch_id != 0);
	text_printf(out, "%s%s%s\n", result->suspended ? ", suspended" : "",
		    result->overloaded ? ", overloaded" : "",
		    result->restarting ? ", restarting" : "");
	text_printf(out, "  Delays: allocate %u s, transition %u s, link-up %u s\n",
		    result->allocate_seconds, result->transition_seconds, result->linkup_seconds);
	text_printf(out,
		    "  LSPs: %u, GM-LSPs: %u, SPF runs: %" PRIu64 ", pruning runs: %" PRIu64 "\n",
		    result->lsps, result->gm_lsps, result->spf_runs, result->pruning_runs);
	for (size_t i = 0; i < result->n_interfaces; i++)
		isis_print_counters(out, result->interfaces[i]);
}

const ProtobufCMessage *fabricpath_clear_statistics(struct operation_run *run)
{
	struct fabricpath_domain *domain = fabricpath_show_domain(run);

	if (!domain)
		return NULL;
	domain->decisions = domain->prunings = 0;
	VECTOR_FOR_EACH(port, &domain->ports)
		(*port)->circuit.counters = (struct isis_counters){ 0 };
	return NULL;
}

static Weft__FabricpathAdjacencies__Adjacency *build_row(struct arena *arena,
							 const struct fabricpath_domain *domain,
							 const struct isis_adjacency *adjacency)
{
	const struct fabricpath_port *port = fabricpath_port_of(adjacency->circuit);
	Weft__FabricpathAdjacencies__Adjacency *row =
		FABRICPATH_RESULT(arena, adjacencies__adjacency);

	row->system_id = arena_string(arena, isis_system_format(adjacency->system).text);
	row->hostname = fabricpath_show_hostname(arena, domain, adjacency->system);
	row->state = (Weft__IsisAdjacencies__State)adjacency->state;
	row->hold_seconds = timer_remaining(&adjacency->hold_timer) / SECONDS(1);
	row->interface = arena_string(arena, port->name.text);
	row->age_seconds = (clock_now(domain->instance.clock) - adjacency->changed_at) / SECONDS(1);
	row->forwarding = port->cleared;
	VECTOR_FOR_EACH(topology, &domain->topologies)
		if (fabricpath_port_is_member(port, (*topology)->id) &&
		    isis_adjacency_in_topology(adjacency, (*topology)->id))
			MESSAGE_APPEND(arena, row, topologies, (*topology)->id);
	return row;
}

const ProtobufCMessage *fabricpath_build_adjacencies(struct operation_run *run)
{
	const struct fabricpath_domain *domain = fabricpath_show_domain(run);
	Weft__FabricpathAdjacencies *result = FABRICPATH_RESULT(run->arena, adjacencies);

	if (!domain)
		return NULL;
	result->detail = operation_argument(run, "detail") != NULL;
	VECTOR_FOR_EACH(port, &domain->ports) {
		const struct isis_circuit *circuit = &(*port)->circuit;

		if (!isis_show_selects(run, circuit))
			continue;
		if (circuit->refusal.reason)
			MESSAGE_APPEND(run->arena, result, refusals,
				       isis_show_refusal(run->arena, circuit));
		if (!TAILQ_EMPTY(&circuit->adjacencies))
			MESSAGE_APPEND(
				run->arena, result, adjacencies,
				build_row(run->arena, domain, TAILQ_FIRST(&circuit->adjacencies)));
	}
	return &result->base;
}

void fabricpath_print_adjacencies(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__FabricpathAdjacencies *result = part;

	text_append(out, "Fabricpath IS-IS domain: default Fabricpath IS-IS adjacency database:\n"
			 "System ID       SNPA            Level  State  Hold Time  Interface\n");
	for (size_t i = 0; i < result->n_adjacencies; i++) {
		const Weft__FabricpathAdjacencies__Adjacency *row = result->adjacencies[i];

		text_printf(out, "%-15s N/A             1      %-6s %-10s %s\n", row->hostname,
			    isis_state_name(row->state), uptime_format(row->hold_seconds).text,
			    row->interface);
		if (!result->detail)
			continue;
		text_printf(out, "  System ID: %s, in this state for %s\n  Data: %s, topologies: ",
			    row->system_id, uptime_format(row->age_seconds).text,
			    row->forwarding ? "cleared" : "held");
		fabricpath_print_numbers(out, row->topologies, row->n_topologies);
		text_append(out, "\n");
	}
	for (size_t i = 0; i < result->n_refusals; i++)
		isis_print_refusal(out, result->refusals[i]);
}

const ProtobufCMessage *fabricpath_clear_adjacencies(struct operation_run *run)
{
	const struct fabricpath_domain *domain = fabricpath_show_domain(run);

	if (!domain)
		return NULL;
	VECTOR_FOR_EACH(port, &domain->ports) {
		struct isis_adjacency *adjacency = TAILQ_FIRST(&(*port)->circuit.adjacencies);

		if (adjacency && isis_show_selects(run, &(*port)->circuit))
			isis_adjacency_remove(adjacency, "the operator cleared it");
	}
	return NULL;
}
