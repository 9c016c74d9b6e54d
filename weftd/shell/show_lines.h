/*
 * weftd/shell/show_lines.h - `show` commands whose result is text by nature: configurations,
 * their differences, and the log. Their subject is a shell.
 */
#pragma once

#include "lib/operation.h"

/* NULL if the operation is not one of these. */
const struct operation *show_lines_find(const char *name);
