/*
 * weftd/logbook.h - the log of the whole switch.
 *
 * The daemons write their lines to one pipe. weftd copies them to its standard error and keeps
 * the newest, with its own, for `show logging`. The pipe never blocks its writers: a log that
 * nobody reads loses lines, and delays no protocol.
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
/* The lines, oldest first. Valid until something is logged. */
const char *logbook_lines(const struct logbook *logbook);
void logbook_clear(struct logbook *logbook);
