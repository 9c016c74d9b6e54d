/*
 * tests/support/command.h - a `show` or `clear` command, typed at a protocol core.
 */
#pragma once

#include "lib/operation.h"

/* Its output, or why it was refused. Valid until the next call. */
const char *command_output(const struct operation *table, void *subject, const char *line);
