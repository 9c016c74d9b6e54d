/*
 * isisd/fabricpath/show/switch_id.c - `show fabricpath switch-id` and `show fabricpath conflict`.
 */
#include "isisd/fabricpath/show/show.h"

Weft__FabricpathClaim *fabricpath_show_claim(struct arena *arena,
					     const struct fabricpath_domain *domain,
					     isis_system_id system, struct fabricpath_claim claim)
{
	Weft__FabricpathClaim *row = FABRICPATH_RESULT(arena, claim);

	row->switch_id = claim.switch_id;
	row->system_id = arena_string(arena, isis_system_format(system).text);
	row->hostname = fabricpath_show_hostname(arena, domain, system);
	row->static_ = (claim.flags & CLAIM_STATIC) != 0;
	row->own = system == domain->instance.system;
	if (!(claim.flags & CLAIM_IN_USE))
		row->state = WEFT__FABRICPATH_CLAIM__STATE__TENTATIVE;
	else if (!(claim.flags & CLAIM_SOURCE))
		row->state = WEFT__FABRICPATH_CLAIM__STATE__LEAVING;
	return row;
}

const char *fabricpath_claim_state_name(const Weft__FabricpathClaim *claim)
{
	static const char *const names[] = { "Confirmed", "Tentative", "Leaving", "Suspended" };

	return names[claim->state];
}

/* The claims to this one's ID, itself included, that have all these flags. */
static size_t count_claims(const struct fabricpath_survey *survey,
			   const struct fabricpath_claimant *claimant, uint8_t flags)
{
	const struct fabricpath_claimant *each = claimant;
	const struct fabricpath_claimant *end = survey->claimants.items + survey->claimants.count;
	size_t count = 0;

	while (each > survey->claimants.items && each[-1].claim.switch_id == each->claim.switch_id)
		each--;
	for (; each < end && each->claim.switch_id == claimant->claim.switch_id; each++)
		count += (each->claim.flags & flags) == flags;
	return count;
}

static Weft__FabricpathClaim *build_row(struct arena *arena, const struct fabricpath_domain *domain,
					const struct fabricpath_survey *survey,
					const struct fabricpath_claimant *claimant)
{
	Weft__FabricpathClaim *row =
		fabricpath_show_claim(arena, domain, claimant->system, claimant->claim);

	row->reachable = claimant->joined;
	if (row->static_ && count_claims(survey, claimant, CLAIM_STATIC) > 1)
		row->state = WEFT__FABRICPATH_CLAIM__STATE__SUSPENDED;
	return row;
}

const ProtobufCMessage *fabricpath_build_switch_ids(struct operation_run *run)
{
	const struct fabricpath_domain *domain = fabricpath_show_domain(run);
	Weft__FabricpathSwitchIds *result = FABRICPATH_RESULT(run->arena, switch_ids);
	struct fabricpath_survey survey;

	if (!domain)
		return NULL;
	result->switch_id = domain->drap.current;
	fabricpath_survey_take(&survey, fabricpath_lsps(domain));
	VECTOR_FOR_EACH(claimant, &survey.claimants)
		if (claimant->system == survey.self || !operation_argument(run, "local"))
			MESSAGE_APPEND(run->arena, result, switches,
				       build_row(run->arena, domain, &survey, claimant));
	fabricpath_survey_free(&survey);
	return &result->base;
}

static void print_claims(struct text *out, Weft__FabricpathClaim *const *rows, size_t count)
{
	text_append(out, "  SWITCH-ID  SYSTEM-ID       STATE      STATIC  REACHABLE  HOSTNAME\n"
			 "  ---------  --------------  ---------  ------  ---------  --------\n");
	for (size_t i = 0; i < count; i++)
		text_printf(out, "%c %-9u  %-14s  %-9s  %-6s  %-9s  %s\n", rows[i]->own ? '*' : ' ',
			    rows[i]->switch_id, rows[i]->system_id,
			    fabricpath_claim_state_name(rows[i]), rows[i]->static_ ? "Yes" : "No",
			    rows[i]->reachable ? "Yes" : "No", rows[i]->hostname);
}

void fabricpath_print_switch_ids(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__FabricpathSwitchIds *result = part;

	text_append(out, "FABRICPATH SWITCH-ID TABLE\nLegend: '*' - this system\n");
	print_claims(out, result->switches, result->n_switches);
	text_printf(out, "Total Switch-ids: %zu\n", result->n_switches);
}

static bool is_cleared_at_both_ends(const struct fabricpath_survey *survey,
				    const struct fabricpath_port *port)
{
	const struct isis_vertex *self =
		isis_graph_find(&survey->graph, isis_node(survey->self, 0));

	for (size_t i = 0; self && i < self->edge_count; i++) {
		const struct isis_edge *edge = &survey->graph.edges.items[self->first_edge + i];

		if (edge->ids.local == port->circuit.settings.id)
			return edge->metric != ISIS_METRIC_UNUSABLE;
	}
	return false;
}

static const char *hold_reason(const struct fabricpath_domain *domain,
			       const struct fabricpath_survey *survey,
			       const struct fabricpath_port *port)
{
	if (port->cleared)
		return "held-by-neighbor";
	if (domain->drap.suspended)
		return "suspended";
	if (!domain->drap.current)
		return "checking-switch-id";
	if (fabricpath_survey_has_clash(survey))
		return "switch-id-conflict";
	return fabricpath_survey_reach(survey, fabricpath_port_neighbor(port)->system) == REACH_NONE
		       ? "awaiting-lsp"
		       : "linkup-delay";
}

const ProtobufCMessage *fabricpath_build_conflicts(struct operation_run *run)
{
	const struct fabricpath_domain *domain = fabricpath_show_domain(run);
	struct arena *arena = run->arena;
	Weft__FabricpathConflicts *result = FABRICPATH_RESULT(arena, conflicts);
	struct fabricpath_survey survey;

	if (!domain)
		return NULL;
	fabricpath_survey_take(&survey, fabricpath_lsps(domain));
	VECTOR_FOR_EACH(claimant, &survey.claimants)
		if (count_claims(&survey, claimant, 0) > 1)
			MESSAGE_APPEND(arena, result, conflicts,
				       build_row(arena, domain, &survey, claimant));
	VECTOR_FOR_EACH(port, &domain->ports) {
		const struct isis_adjacency *neighbor = fabricpath_port_neighbor(*port);

		if (!neighbor || is_cleared_at_both_ends(&survey, *port))
			continue;
		Weft__FabricpathConflicts__HeldPort *row =
			FABRICPATH_RESULT(arena, conflicts__held_port);

		row->interface = arena_string(arena, (*port)->name.text);
		row->neighbor = fabricpath_show_hostname(arena, domain, neighbor->system);
		row->reason = (char *)hold_reason(domain, &survey, *port);
		MESSAGE_APPEND(arena, result, held_ports, row);
	}
	fabricpath_survey_free(&survey);
	return &result->base;
}

void fabricpath_print_conflicts(struct text *out, const void *part, UNUSED const void *previous)
{
	const Weft__FabricpathConflicts *result = part;

	text_append(out, result->n_conflicts > 0 ? "Switch-id conflicts:\n"
						 : "No switch-id conflicts\n");
	if (result->n_conflicts > 0)
		print_claims(out, result->conflicts, result->n_conflicts);
	text_append(out, result->n_held_ports > 0 ? "Core ports that carry no data:\n"
						  : "No core ports are held\n");
	for (size_t i = 0; i < result->n_held_ports; i++)
		text_printf(out, "  %-15s to %-15s %s\n", result->held_ports[i]->interface,
			    result->held_ports[i]->neighbor, result->held_ports[i]->reason);
}
