/*
 * weftd/shell/show_policy.h - `show` for prefix lists and route maps, which many daemons use and
 * none owns. Their subject is a shell.
 */
#pragma once

#include "lib/operation.h"

extern const struct operation policy_operations[];
