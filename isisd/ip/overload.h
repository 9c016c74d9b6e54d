/*
 * isisd/ip/overload.h - when a process asks not to be used for transit.
 */
#pragma once

#include "isisd/ip/process.h"

/* Call this before the first LSP is issued. */
void isis_overload_start(struct isis_process *process);
void isis_overload_note_bgp(struct isis_process *process);
bool isis_is_overloaded(const struct isis_process *process);
