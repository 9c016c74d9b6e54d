/*
 * weftd/excerpt.h - parts of a printed configuration, or of a log.
 *
 * A block is a line that is not indented, with the indented lines below it.
 */
#pragma once

#include "lib/text.h"

/* The blocks that start with `keyword` and then, unless it is NULL, `name`. */
void excerpt_blocks(const char *config, const char *keyword, const char *name, struct text *out);
/* The blocks that have the word in their first line, and from others the lines that have it. */
void excerpt_topic(const char *config, const char *word, struct text *out);
/* Where the last `count` lines start. */
const char *excerpt_tail(const char *lines, size_t count);
