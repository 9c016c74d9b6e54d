/*
 * lib/fault.h - lasting problems, for `show faults`.
 *
 * A fault is a published object, named by a stable code ("table-full") and by what it concerns
 * ("mac"). Raising and clearing are logged, and repeating either is harmless.
 */
#pragma once

#include "lib/ipc/bus.h"

/* The text says what is wrong and, where it can, what mends it. */
void fault_raise(struct bus *bus, const char *code, const char *subject, const char *format, ...)
	PRINTF_LIKE(4, 5);
void fault_clear(struct bus *bus, const char *code, const char *subject);
