/*
 * config/finding.h - what the language has to say about a line.
 *
 * A finding never holds a secret or a control character, so it can go to any log or terminal.
 */
#pragma once

#include "lib/text.h"
#include "lib/vector.h"

/* Past this many of one class, findings are only counted. */
#define FINDINGS_LIMIT 10000

enum line_class {
	LINE_APPLIED,
	LINE_IGNORED,	  /* It cannot change forwarding. */
	LINE_UNSUPPORTED, /* It would change forwarding, and Weft does not do it. */
	LINE_ERROR,
	LINE_CLASS_COUNT,
};

struct finding {
	enum line_class class;
	unsigned int line;   /* From 1; 0 if no one line of a file is at fault. */
	unsigned int column; /* Of the character at fault, from 1; 0 if it is the whole line. */
	const char *verdict; /* With a column: "Invalid", "Incomplete" or "Ambiguous". */
	char *text;
	char *hint; /* What was expected, or the nearest command. May be NULL. */
};

/* A zeroed list is empty. */
struct findings {
	VECTOR(struct finding) list;
	size_t counts[LINE_CLASS_COUNT];
	struct finding overflow; /* The latest that was only counted. */
};

const char *line_class_name(enum line_class class);

/* The result is valid until the next call, so that the caller can fill in the rest. */
struct finding *findings_add(struct findings *findings, enum line_class class, const char *format,
			     ...) PRINTF_LIKE(3, 4);
/* Is there an error, or something unsupported? */
bool findings_refuse(const struct findings *findings);
void findings_free(struct findings *findings);

/* One line each, as `FILE:LINE: class: text`, leaving out the classes below `least`. */
void findings_print(const struct findings *findings, const char *file, enum line_class least,
		    struct text *out);
/*
 * As a terminal shows them: `% Invalid command at '^' marker.` below the caret. `margin` is the
 * width of the prompt before the line that was typed.
 */
void findings_print_typed(const struct findings *findings, size_t margin, struct text *out);
