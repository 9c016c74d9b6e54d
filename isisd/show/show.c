#include "isisd/show/show.h"

#define POSITION   .state_size = sizeof(struct isis_position)
#define ROUTE_WALK .state_size = sizeof(struct isis_route_walk), .release = isis_release_route_walk

const struct operation isis_operations[] = {
	{ "show isis", isis_build_processes, .print = isis_print_processes },
	{ "show isis adjacency", isis_build_adjacencies, .print = isis_print_adjacencies },
	{ "show isis database", isis_build_database, isis_print_database, POSITION },
	{ "show isis ftag", isis_build_ftag, .print = isis_print_ftag },
	{ "show isis hostname", isis_build_hostnames, isis_print_hostnames, POSITION },
	{ "show isis interface", isis_build_interfaces, .print = isis_print_interfaces },
	{ "show isis ipv6 route", isis_build_ipv6_routes, isis_print_routes, ROUTE_WALK },
	{ "show isis route", isis_build_ipv4_routes, isis_print_routes, ROUTE_WALK },
	{ "show isis spf-log", isis_build_spf_log, .print = isis_print_spf_log },
	{ "show isis statistics", isis_build_statistics, .print = isis_print_statistics },
	{ "show isis topology", isis_build_topology, isis_print_topology, POSITION },
	{ "clear isis adjacency", .build = isis_clear_adjacencies },
	{ "clear isis statistics", .build = isis_clear_statistics },
	{ 0 },
};

bool isis_show_selects(const struct operation_run *run, const struct isis_circuit *circuit)
{
	const char *name = operation_argument(run, "name");

	return !name || strcmp(name, circuit->name) == 0;
}

const struct isis_lsp *isis_show_next_lsp(struct operation_run *run)
{
	const struct isis *isis = run->subject;
	struct isis_position *at = run->state;

	while (at->table / ISIS_LEVELS < isis->processes.count) {
		const struct isis_instance *instance =
			&isis->processes.items[at->table / ISIS_LEVELS]->instance;
		const struct isis_lsp *lsp =
			isis_database_seek(&instance->databases[at->table % ISIS_LEVELS], at->next);

		/* Past the highest possible ID, this wraps round to zero too. */
		at->next = lsp ? lsp->id + 1 : 0;
		at->table += at->next == 0;
		if (lsp)
			return lsp;
	}
	return NULL;
}

char *isis_show_address(struct arena *arena, const struct ip_address *address)
{
	return arena_string(arena, ip_format(address).text);
}

char *isis_show_hostname(struct arena *arena, const struct isis_process *process,
			 isis_system_id system)
{
	return arena_string(arena, isis_instance_name_of(&process->instance, system).text);
}

char *isis_show_node(struct arena *arena, const struct isis_process *process, isis_node_id node)
{
	return arena_printf(arena, "%s.%02x",
			    isis_instance_name_of(&process->instance, isis_node_system(node)).text,
			    isis_node_pseudonode(node));
}

char *isis_show_lsp(struct arena *arena, const struct isis_process *process, isis_lsp_id id)
{
	return arena_printf(arena, "%s-%02x", isis_show_node(arena, process, isis_lsp_node(id)),
			    isis_lsp_number(id));
}

Weft__IsisNextHop *isis_show_next_hop(struct arena *arena, const struct isis_next_hop *hop)
{
	Weft__IsisNextHop *row = ISIS_RESULT(arena, next_hop);

	row->interface = arena_string(arena, hop->interface.text);
	row->address = isis_show_address(arena, &hop->address);
	return row;
}

Weft__IsisRefusal *isis_show_refusal(struct arena *arena, const struct isis_circuit *circuit)
{
	const struct isis_refusal *refusal = &circuit->refusal;
	const struct isis_instance *instance = circuit->instance;

	if (!refusal->reason)
		return NULL;
	Weft__IsisRefusal *row = ISIS_RESULT(arena, refusal);

	row->process = arena_string(arena, instance->name);
	row->interface = arena_string(arena, circuit->name);
	row->snpa = arena_string(arena, mac_format(&refusal->sender).text);
	row->reason = (char *)isis_drop_name(refusal->reason);
	row->text = (char *)isis_drop_meaning(refusal->reason);
	row->age_seconds = (clock_now(instance->clock) - refusal->time) / SECONDS(1);
	return row;
}

const char *isis_state_name(Weft__IsisAdjacencies__State state)
{
	static const char *const names[] = { "UP", "INIT", "DOWN" };

	return names[state];
}

const char *isis_family_name(enum isis_family family)
{
	return family == ISIS_IPV4 ? "IPv4" : "IPv6";
}

const char *isis_levels_name(unsigned int levels)
{
	static const char *const names[] = { "none", "1", "2", "1-2" };

	return names[levels & ISIS_BOTH_LEVELS];
}

bool isis_print_heading(struct text *out, const char *process, const char *previous)
{
	if (previous && strcmp(process, previous) == 0)
		return false;
	text_printf(out, "%sIS-IS process: %s VRF: default\n", previous ? "\n" : "", process);
	return true;
}

void isis_print_list(struct text *out, const char *label, char *const *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		text_printf(out, "%s %s%s", i == 0 ? label : "", words[i],
			    i + 1 == count ? "\n" : "");
}

void isis_print_refusal(struct text *out, const Weft__IsisRefusal *refusal)
{
	text_printf(out, "  Refused a hello from %s on %s, %s ago: %s (%s)\n", refusal->snpa,
		    refusal->interface, uptime_format(refusal->age_seconds).text, refusal->reason,
		    refusal->text);
}

void isis_print_next_hop(struct text *out, const char *label, const Weft__IsisNextHop *hop)
{
	text_printf(out, "  %s %s, %s\n", label, hop->address, hop->interface);
}
