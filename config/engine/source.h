/*
 * config/engine/source.h - from a file's bytes to its lines of commands.
 *
 * This is the one place that knows how files arrive: encodings, line endings, and what comes along
 * when text is copied from a terminal. Line numbers and columns stay those of the file.
 */
#pragma once

#include "config/finding.h"

struct source_line {
	unsigned int number;
	unsigned int offset; /* Of its text. */
};

struct source {
	char *text;
	VECTOR(struct source_line) lines; /* Without blank lines, comments and banners' text. */
};

/* False, with a finding, if this is no text file or is over a limit. Free the source either way. */
bool source_read(struct source *source, const void *bytes, size_t size, struct findings *findings);
void source_free(struct source *source);

/* The line's command. A pasted prompt is cut off, and *prompt_width says by how much. */
const char *source_command(const struct source *source, const struct source_line *line,
			   unsigned int *prompt_width);
