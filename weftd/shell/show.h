/*
 * weftd/shell/show.h - `show` commands about the switch as a whole. Their subject is a shell.
 */
#pragma once

#include "lib/operation.h"

extern const struct operation show_operations[];
