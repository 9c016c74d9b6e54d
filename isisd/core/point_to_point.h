/*
 * isisd/core/point_to_point.h - the three-way handshake of RFC 5303.
 */
#pragma once

#include "isisd/core/circuit.h"

/* What our next hello says. */
struct isis_three_way isis_point_to_point_handshake(const struct isis_circuit *circuit);
/* `adjacency` is the sender's, or NULL if it has none yet. */
enum isis_drop isis_point_to_point_receive(struct isis_circuit *circuit,
					   struct isis_adjacency *adjacency,
					   const struct isis_greeting *greeting);
