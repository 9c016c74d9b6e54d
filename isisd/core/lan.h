/*
 * isisd/core/lan.h - broadcast circuits: adjacencies, and the election of the DIS.
 *
 * The election is held whenever its inputs change, with no initial wait: it always pre-empts,
 * so an early result is merely replaced.
 */
#pragma once

#include "isisd/core/circuit.h"

/* For each level. Their addresses fill most of a hello. */
#define ISIS_LAN_NEIGHBOR_LIMIT 200

void isis_lan_start(struct isis_circuit *circuit);
void isis_lan_stop(struct isis_circuit *circuit);

/* What our next hello says. */
isis_node_id isis_lan_id(const struct isis_circuit *circuit, enum isis_level level);
void isis_lan_write_neighbors(const struct isis_circuit *circuit, enum isis_level level,
			      struct writer *out);
/* `adjacency` is the sender's, or NULL if it has none yet. */
enum isis_drop isis_lan_receive(struct isis_circuit *circuit, struct isis_adjacency *adjacency,
				const struct isis_greeting *greeting);

/* Does nothing on a point-to-point circuit. */
void isis_lan_elect(struct isis_circuit *circuit);
/* Whether it falls to us to bring a restarting neighbour up to date (RFC 8706, 3.2.1 c). */
bool isis_lan_leads_help(const struct isis_circuit *circuit, enum isis_level level);
