/*
 * bgpd/policy/peering.h - a neighbour's policy on its running session.
 */
#pragma once

#include "bgpd/neighbor.h"

/* For a family that the session begins to carry. */
struct export_profile peering_profile(const struct neighbor *neighbor, enum family_index family);
/*
 * Put the peering's new source under the neighbour's inbound rules. The source points into the
 * neighbour's settings, so it must be retired before the family or the neighbour is unconfigured.
 */
void peering_adopt_source(struct neighbor *neighbor, enum family_index family);

/* Bring the session's feeds and sources into line with settings that need no reset. */
void neighbor_apply_policy(struct neighbor *neighbor);
