/*
 * weftd/shell/dispatch.h - from a typed line to whoever runs it.
 */
#pragma once

#include "weftd/shell/shell.h"

void dispatch_line(struct shell *shell, const char *line);
