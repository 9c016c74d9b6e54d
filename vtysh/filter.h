/*
 * vtysh/filter.h - the stages after a command's `|`, applied to its output as it arrives.
 */
#pragma once

#include "lib/text.h"
#include "lib/vector.h"
#include "proto/shell.pb-c.h"

/* A longer line is filtered in pieces. */
#define FILTER_LINE_LIMIT (16U << 20)

/* A zeroed chain has no stages, and passes everything. */
struct filters {
	VECTOR(struct filter *) stages;
	struct text line; /* As much of it as has arrived. */
};

/* False, with the reason, if the pattern is not an extended regular expression. */
bool filters_add(struct filters *filters, const Weft__ShellFilter *stage, struct text *reason);
/* Append to *out what passes. */
void filters_feed(struct filters *filters, const char *bytes, size_t size, struct text *out);
/* Append what was held back until the end, and leave the chain zeroed. */
void filters_finish(struct filters *filters, struct text *out);
