/*
 * weftd/logbook.h - the log of the whole switch.
 *
 * The daemons write their lines to one pipe. weftd copies them to its standard error and keeps
 * the newest, with its own, for `show logging`. Nobody waits for a reader: a log that is not
 * read loses lines, and delays neither a protocol nor a restart.
 */
#pragma once

#include "lib/loop.h"
#include "lib/text.h"

/* At least this much is kept, and less than twice as much. */
#define LOGBOOK_BYTES (128U << 10)

struct logbook;

/* NULL with errno set on failure. */
struct logbook *logbook_new(struct loop *loop);
void logbook_free(struct logbook *logbook);

/* The end of the pipe that daemons write to. */
int logbook_descriptor(const struct logbook *logbook);
/* Take in what waits in the pipe, so that a daemon's last words come before its obituary. */
void logbook_catch_up(struct logbook *logbook);
/* To standard error alone, in turn with the log. */
void logbook_print(struct logbook *logbook, const char *lines);
/* The lines, oldest first. Valid until something is logged. */
const char *logbook_lines(const struct logbook *logbook);
void logbook_clear(struct logbook *logbook);
