/*
 * bgpd/rib/decision.h - the choice among a destination's paths (RFC 4271, 9.1; RFC 4456, 9).
 *
 * The result never depends on the order in which the paths arrived.
 */
#pragma once

#include "bgpd/rib/destination.h"

/* A family's own first step: negative if it prefers the left, zero if it does not care. */
typedef int path_preference(const struct destination *destination, const struct attribute_set *left,
			    const struct attribute_set *right);

bool path_is_usable(const struct attribute_set *set);
/* Move the best usable path to the front, and set has_best. */
void decision_select(struct destination *destination, path_preference *prefer);
