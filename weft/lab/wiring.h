/*
 * weft/lab/wiring.h - a lab's devices.
 *
 * Each is born inside its node, so the machine's own network never sees one.
 */
#pragma once

#include "weft/lab/topology.h"

/* Bring up every node's loopback, and make its bridge and its links. The nodes must exist. */
bool wiring_connect(const struct topology *topology);
