/*
 * weftd/startup.h - the startup configuration: applied at the start and on SIGHUP, and saved to.
 */
#pragma once

#include "weftd/weftd.h"

/* Told how a load ended. `refusal` is as for a change. */
typedef void startup_loaded(void *context, const char *refusal);

struct startup *startup_new(struct weftd *weftd);
void startup_free(struct startup *startup);

/* Parse the file as a start would. NULL, with whole lines in *refusal, if a start would fail. */
Weft__Config *startup_parse(const struct options *options, struct findings *findings,
			    struct line_counts *counts, struct text *refusal);
/* Make the file the running configuration. It is read when its turn comes. */
void startup_load(struct startup *startup, startup_loaded *loaded, void *context);
/* The lines that the last load did not apply, with the reasons. */
const char *startup_skipped_lines(const struct startup *startup);
/* Write the running configuration to the file. Whatever the user should know goes in *remarks. */
bool startup_save(struct startup *startup, struct text *remarks);
