/*
 * lib/log.h - the process's log: one line per event, on standard error.
 *
 *     2026-01-02T03:04:05.678Z isisd info adjacency-up: spine1 on Ethernet1/1
 *
 * `event` is a stable name for programs to match; the text after it is for people. Control
 * characters are escaped, so words from a user or a neighbour cannot forge a line.
 */
#pragma once

#include <stdbool.h>

#include "lib/memory.h"

enum log_level { LEVEL_SILENT, LEVEL_ERROR, LEVEL_WARNING, LEVEL_INFO, LEVEL_DEBUG };

/* Until this is called the log is silent, which suits tests. */
void log_open(const char *program, enum log_level level);
void log_set_level(enum log_level level);
/* Hand each line to `receive` in place of standard error, or with NULL stop doing so. */
void log_divert(void (*receive)(void *context, const char *line, size_t size), void *context);
bool log_enabled(enum log_level level);
void log_write(enum log_level level, const char *event, const char *format, ...) PRINTF_LIKE(3, 4);

#define log_error(event, ...)	log_write(LEVEL_ERROR, event, __VA_ARGS__)
#define log_warning(event, ...) log_write(LEVEL_WARNING, event, __VA_ARGS__)
#define log_info(event, ...)	log_write(LEVEL_INFO, event, __VA_ARGS__)
/* The arguments are evaluated only while debugging is on. */
#define log_debug(event, ...) \
	(log_enabled(LEVEL_DEBUG) ? log_write(LEVEL_DEBUG, event, __VA_ARGS__) : (void)0)
