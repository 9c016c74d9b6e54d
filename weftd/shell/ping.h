/*
 * weftd/shell/ping.h - `ping`, run by weftd so that it starts in the switch's network namespace,
 * wherever the shell is.
 *
 * Only addresses and numbers, as the grammar has spelt them, reach the program's arguments.
 */
#pragma once

#include "weftd/shell/shell.h"

extern const struct action ping_actions[];
