/*
 * weftd/shell/housekeeping.h - `terminal`, `debug` and `clear logging`.
 */
#pragma once

#include "weftd/shell/shell.h"

extern const struct action housekeeping_actions[];
