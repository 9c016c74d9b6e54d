/*
 * weft/lab/status.h - `weft lab status`: a line for each node, with what it runs.
 */
#pragma once

#include <stdbool.h>

/* Returns whether the lab is up, with every node running. */
bool lab_status(const char *lab);
