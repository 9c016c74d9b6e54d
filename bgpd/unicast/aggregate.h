/*
 * bgpd/unicast/aggregate.h - `aggregate-address`: a route that exists while any lies within it.
 */
#pragma once

#include "bgpd/unicast/unicast.h"

void aggregates_init(struct unicast *unicast);
void aggregates_free(struct unicast *unicast);

/* A review of the whole table must follow, from which new aggregates learn of their parts. */
void aggregates_follow_settings(struct unicast *unicast);
/* A destination's best path may have changed. The table is changed later, from a timer. */
void aggregates_note(struct unicast *unicast, const struct destination *destination);
