/*
 * weft/lab/up.h - `weft lab up`: the whole lab, or nothing.
 */
#pragma once

#include "weft/lab/topology.h"

/* `backend`, unless NULL, goes to each Weft switch that has no `cmd` of its own. */
bool lab_up(const struct topology *topology, const char *backend);
