/*
 * isisd/ip/bfd.h - a BFD session for each adjacency that wants one (RFC 5882).
 *
 * Only a session that was up and has failed takes its adjacency down, so a neighbour that runs
 * no BFD is still a neighbour.
 */
#pragma once

#include "isisd/ip/port.h"

bool isis_bfd_is_wanted(const struct isis_port *port, enum isis_family family);
/* Publish all of the process's requests. */
void isis_bfd_request(const struct isis_process *process);
void isis_bfd_note(struct isis_process *process, const Weft__BfdState *state);
