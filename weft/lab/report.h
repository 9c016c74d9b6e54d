/*
 * weft/lab/report.h - errors, on standard error. Both return false, for `return fail(...)`.
 */
#pragma once

#include <stdbool.h>

#include "lib/memory.h"

bool fail(const char *format, ...) PRINTF_LIKE(1, 2);
/* The same, followed by what errno says. */
bool fail_errno(const char *format, ...) PRINTF_LIKE(1, 2);
