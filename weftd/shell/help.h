/*
 * weftd/shell/help.h - the answers to `?` and to Tab, for the start of a line.
 */
#pragma once

#include "weftd/shell/shell.h"

void help_describe(struct shell *shell, const char *line);
void help_complete(struct shell *shell, const char *line);
