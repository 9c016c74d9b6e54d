/*
 * isisd/show/circuit.h - the parts of results that describe a circuit, whoever its user is.
 */
#pragma once

#include "isisd/core/circuit.h"
#include "lib/operation.h"
#include "proto/show/isis.pb-c.h"

/* Whether the command names this interface, or none. */
bool isis_show_selects(const struct operation_run *run, const struct isis_circuit *circuit);
const char *isis_state_name(Weft__IsisAdjacencies__State state);

/* NULL if the circuit has refused no hello. */
Weft__IsisRefusal *isis_show_refusal(struct arena *arena, const struct isis_circuit *circuit);
void isis_print_refusal(struct text *out, const Weft__IsisRefusal *refusal);

Weft__IsisStatistics__Interface *isis_show_counters(struct arena *arena,
						    const struct isis_circuit *circuit);
void isis_print_counters(struct text *out, const Weft__IsisStatistics__Interface *row);
