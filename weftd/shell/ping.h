/*
 * weftd/shell/ping.h - `ping` and `traceroute`, run by weftd so that they start in the switch's
 * network namespace, or in a VRF's, wherever the shell is.
 *
 * Only addresses and numbers, as the grammar has spelt them, reach the program's arguments.
 */
#pragma once

#include "weftd/shell/shell.h"

extern const struct action ping_actions[];
