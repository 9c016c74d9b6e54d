/*
 * isisd/show/interface.c - `show isis interface`.
 */
#include "isisd/ip/bfd.h"
#include "isisd/ip/settings.h"
#include "isisd/show/show.h"

static const char *state_of(const struct isis_port *port)
{
	if (port->config->isis->shutdown)
		return "shutdown";
	if (port->circuit.settings.levels)
		return "up";
	if (!port->state || !port->state->up ||
	    !isis_interface_levels(port->process->config, port->config))
		return "down";
	return port->state->loopback ? "up" : "passive";
}

static Weft__IsisInterfaces__Level *build_level(struct arena *arena, const struct isis_port *port,
						enum isis_level level)
{
	const struct isis_circuit *circuit = &port->circuit;
	const struct isis_circuit_level_settings *settings =
		&circuit->settings.at[isis_circuit_hello_level(circuit, level)];
	Weft__IsisInterfaces__Level *row = ISIS_RESULT(arena, interfaces__level);
	struct isis_adjacency *adjacency;

	row->level = ISIS_LEVEL_BIT(level);
	row->passive = port->state && port->state->up && !(circuit->settings.levels & row->level);
	row->metric = port->state ? isis_port_metric(port, level, ISIS_IPV4) : 0;
	TAILQ_FOREACH(adjacency, &circuit->adjacencies, link)
		row->adjacencies_up += isis_adjacency_is_up(adjacency, level);
	row->hello_seconds = settings->hello_interval / SECONDS(1);
	row->hold_seconds = settings->hold_seconds;
	row->priority = settings->priority;
	if (circuit->lan[level])
		row->dis = isis_show_node(arena, port->process, circuit->lan[level]);
	row->authenticated = settings->authentication.enabled;
	return row;
}

static Weft__IsisInterfaces__Interface *build_row(struct arena *arena, const struct isis_port *port)
{
	Weft__IsisInterfaces__Interface *row = ISIS_RESULT(arena, interfaces__interface);
	struct ip_prefix subnet;

	row->process = arena_string(arena, port->process->instance.name);
	row->name = arena_string(arena, port->name.text);
	row->type = port->circuit.settings.point_to_point ? "point-to-point" : "broadcast";
	if (interface_kind(port->name.text) == INTERFACE_LOOPBACK)
		row->type = "loopback";
	row->state = (char *)state_of(port);
	row->mtu = port->state ? port->state->mtu : 0;
	ISIS_FOR_EACH_FAMILY(family) {
		if (!isis_port_is_configured_for(port, family))
			continue;
		MESSAGE_APPEND(arena, row, families, (char *)isis_family_name(family));
		for (size_t i = 0; isis_port_subnet(port, family, i, &subnet); i++)
			MESSAGE_APPEND(arena, row, subnets,
				       arena_string(arena, prefix_format(&subnet).text));
		row->bfd |= port->circuit.settings.levels && isis_bfd_is_wanted(port, family);
	}
	row->refusal = isis_show_refusal(arena, &port->circuit);
	ISIS_FOR_EACH_LEVEL(level, isis_interface_levels(port->process->config, port->config))
		MESSAGE_APPEND(arena, row, levels, build_level(arena, port, level));
	return row;
}

const ProtobufCMessage *isis_build_interfaces(struct operation_run *run)
{
	const struct isis *isis = run->subject;
	Weft__IsisInterfaces *result = ISIS_RESULT(run->arena, interfaces);
	const char *name = operation_argument(run, "name");

	result->brief = operation_argument(run, "brief") != NULL;
	VECTOR_FOR_EACH(process, &isis->processes)
		VECTOR_FOR_EACH(port, &(*process)->ports)
			if (isis_show_selects(run, &(*port)->circuit))
				MESSAGE_APPEND(run->arena, result, interfaces,
					       build_row(run->arena, *port));
	if (name && result->n_interfaces == 0)
		return operation_fail(run, "IS-IS does not run on %s", name);
	return &result->base;
}

static void print_brief(struct text *out, const Weft__IsisInterfaces__Interface *row)
{
	unsigned int levels = 0, adjacencies = 0;

	for (size_t i = 0; i < row->n_levels; i++) {
		levels |= row->levels[i]->level;
		adjacencies += row->levels[i]->adjacencies_up;
	}
	text_printf(out, "%-15s %-15s %-9s %-6s %-6u %u\n", row->name, row->type, row->state,
		    isis_levels_name(levels), row->mtu, adjacencies);
}

static void print_level(struct text *out, const Weft__IsisInterfaces__Interface *interface,
			const Weft__IsisInterfaces__Level *row)
{
	text_printf(out, "  Level %u: metric %u", row->level, row->metric);
	if (row->passive) {
		text_append(out, ", passive\n");
		return;
	}
	text_printf(out, ", adjacencies up %u, hello %u s, hold %u s%s", row->adjacencies_up,
		    row->hello_seconds, row->hold_seconds,
		    row->authenticated ? ", authenticated" : "");
	if (strcmp(interface->type, "broadcast") == 0)
		text_printf(out, ", priority %u, DIS %s", row->priority,
			    row->dis[0] ? row->dis : "none");
	text_append(out, "\n");
}

static void print_full(struct text *out, const Weft__IsisInterfaces__Interface *row)
{
	text_printf(out, "%s is %s, %s, MTU %u%s\n", row->name, row->state, row->type, row->mtu,
		    row->bfd ? ", with BFD" : "");
	isis_print_list(out, "  Families:", row->families, row->n_families);
	isis_print_list(out, "  Subnets:", row->subnets, row->n_subnets);
	for (size_t i = 0; i < row->n_levels; i++)
		print_level(out, row, row->levels[i]);
	if (row->refusal)
		isis_print_refusal(out, row->refusal);
}

void isis_print_interfaces(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__IsisInterfaces *result = part;

	for (size_t i = 0; i < result->n_interfaces; i++) {
		const Weft__IsisInterfaces__Interface *row = result->interfaces[i];

		if (isis_print_heading(out, row->process,
				       i > 0 ? result->interfaces[i - 1]->process : NULL) &&
		    result->brief)
			text_append(
				out,
				"Interface       Type            State     Level  MTU    Adjacencies up\n");
		if (result->brief)
			print_brief(out, row);
		else
			print_full(out, row);
	}
}
