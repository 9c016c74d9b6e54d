/*
 * isisd/ip/decision.h - from the databases to routes.
 */
#pragma once

#include "isisd/ip/process.h"

/* Compute all routes and publish those that changed. Returns the number of nodes considered. */
size_t isis_decide(struct isis_process *process);
