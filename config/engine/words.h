/*
 * config/engine/words.h - a line, cut into words.
 *
 * Spaces of any kind part words: tabs, no-break spaces and the others that word processors and
 * web pages put into text.
 */
#pragma once

#include <stdbool.h>

#include "lib/arena.h"

struct word {
	const char *text;
	size_t length;
	unsigned int column; /* In characters, from 1. */
};

struct words {
	const char *line;
	struct word *items;
	size_t count;
	unsigned int indent;
	unsigned int end_column; /* Just past the last character. */
	bool ends_in_space;
	/* Of the first control character, or byte that is not UTF-8; 0 if there is none. */
	unsigned int garbled_column;
};

/* The result points at `line`. */
struct words words_of_line(struct arena *arena, const char *line);
/* The line from its first word on. */
const char *words_start(const char *line);
/* Is there nothing but a comment from this word on? */
bool words_end_at(const struct words *words, size_t index);
/* Words `first` up to but not including `end`, parted by single spaces. */
char *words_between(struct arena *arena, const struct words *words, size_t first, size_t end);
/* The same line without its first word. */
struct words words_rest(const struct words *words);

/* These ignore case. A keyword abbreviates itself. */
bool word_is(const struct word *word, const char *keyword);
bool word_abbreviates(const struct word *word, const char *keyword);
/* How many letters must be added, dropped, changed or swapped with a neighbour. */
size_t word_distance(const struct word *word, const char *keyword);
/* Could it be the keyword, mistyped? */
bool word_is_near(const struct word *word, const char *keyword);
