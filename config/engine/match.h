/*
 * config/engine/match.h - finding the row that a line means, within one mode.
 *
 * Every row is tried. Word by word from the left, a whole keyword beats a shortened one, which
 * beats an argument, which beats `...`. Among equals, the first row wins.
 */
#pragma once

#include "config/engine/grammar.h"
#include "config/engine/words.h"

/* An element that the line passed through. Choices are not among them. */
struct step {
	const struct element *element;
	const struct value *values;
	size_t value_count;
	size_t word; /* The first that it took. */
};

struct match {
	const struct rule *rule;  /* NULL if nothing matched. */
	const struct rule *rival; /* If set, the line is ambiguous between the two. */
	bool is_negated;
	bool starts_exactly; /* Its first keyword was typed in full. */
	struct step *steps;
	size_t step_count;
	struct store *store; /* Only for a row's apply(), to record origins or a failure. */
};

/* Something that could have come where matching stopped. */
struct expectation {
	const struct rule *rule;
	const struct element *element; /* NULL for the end of the line. */
};

/* How far matching got, over any number of modes. It lives in the arena. */
struct frontier {
	size_t word;
	struct expectation *expectations;
	size_t count;
};

/* `frontier` may be NULL. */
struct match match_line(struct arena *arena, const struct mode *mode, const struct words *words,
			struct frontier *frontier);

/* The value of the named argument, or NULL. */
const struct value *match_value(const struct match *match, const char *name);
bool match_has_keyword(const struct match *match, const char *keyword);
