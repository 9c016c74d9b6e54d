/*
 * weftd/shell/transaction.h - `configure session`, `verify`, `commit` and `abort`.
 *
 * Outside a session, `commit` and `abort` act on a commit that awaits confirmation.
 */
#pragma once

#include "weftd/shell/shell.h"

extern const struct action transaction_actions[];
