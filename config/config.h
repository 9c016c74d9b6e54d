/*
 * config/config.h - a switch's whole configuration: loading, checking, printing and comparing.
 *
 * Nothing in config/ does I/O. A configuration is a Weft__Config that owns its memory. Only those
 * made here may be edited or freed; the const functions take any. A part that is not configured
 * is NULL, `features` included.
 */
#pragma once

#include "config/finding.h"
#include "proto/config/config.pb-c.h"

#define CONFIG_FILE_LIMIT     ((size_t)64 << 20)
#define CONFIG_LINE_LIMIT     ((size_t)64 << 10)
#define CONFIG_FILE_TOO_LARGE "the file is larger than the limit of 64 MB"
#define CONFIG_LINE_TOO_LONG  "the line is longer than the limit of 64 KB"

Weft__Config *config_new(void);
Weft__Config *config_copy(const Weft__Config *config);
void config_free(Weft__Config *config);

/* How many of a file's commands fell into each class. Those of a skipped block share its class. */
struct line_counts {
	size_t of[LINE_CLASS_COUNT];
};

/*
 * Read and validate a file's bytes, in any form that people save or paste. The result is valid,
 * and leaves out every line that has a finding: a strict caller asks findings_refuse(), and a
 * lenient one goes on, with the blocks closed that such a line would have narrowed. NULL if nothing
 * can be made of the file, such as one over the limit; a caller need read no more than one byte
 * past that. `counts` may be NULL.
 */
Weft__Config *config_load(const void *bytes, size_t size, struct findings *findings,
			  struct line_counts *counts);
/* The same, on top of a copy of `base`. */
Weft__Config *config_merge(const Weft__Config *base, const void *bytes, size_t size,
			   struct findings *findings);

/*
 * Check what no single line shows, such as one VNI in two VLANs. True if nothing was found. What
 * is merely incomplete passes, so that a configuration can be typed line by line.
 */
bool config_validate(const Weft__Config *config, struct findings *findings);

/* The canonical form, secrets included. Loading it gives an equal configuration. */
void config_print(const Weft__Config *config, struct text *out);
/* Lines that go ("-") and come ("+"), below the blocks that hold them. Nothing if equal. */
void config_diff(const Weft__Config *from, const Weft__Config *to, struct text *out);

/* What the daemons receive: a new configuration with templates and other shorthand spelt out. */
Weft__Config *config_resolve(const Weft__Config *config);
/* Should this daemon, such as "isisd", be running? */
bool config_needs_daemon(const Weft__Config *config, const char *daemon);
