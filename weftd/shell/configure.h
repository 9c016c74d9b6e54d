/*
 * weftd/shell/configure.h - configuration mode: entering it, leaving it, and its lines.
 */
#pragma once

#include "weftd/shell/shell.h"

extern const struct action configure_actions[];

/* Apply the line at once, or add it to the shell's session. */
void configure_line(struct shell *shell, const char *line);
