/*
 * tests/unit/config/helpers.h - loading and printing in one step.
 *
 * Strings live in test_arena, which lasts as long as the test.
 */
#pragma once

#include "config/edit.h"
#include "lib/arena.h"
#include "tests/support/test.h"

extern struct arena test_arena;

/* A leaf with every area's main commands, as people write it. */
extern const char example_leaf[];

/* What a file gives. */
struct outcome {
	const char *printed; /* NULL if there is no configuration. */
	const char *report;  /* The findings, for a file named "f". */
	struct line_counts counts;
	bool is_refused;
};

struct outcome load_bytes(const void *bytes, size_t size);
struct outcome load_text(const char *text);
/* The canonical form of a file that must not be refused. */
const char *canonical(const char *text);
const char *printed(const Weft__Config *config);

/* Type lines, which must all be applied. Nothing is validated. */
void type_lines(Weft__Config *config, struct mode_stack *modes, const char *lines);
Weft__Config *typed_config(const char *lines);

/* Move the text into test_arena. */
const char *keep(struct text *text);
const char *replace_all(const char *text, const char *old, const char *new);
/* check's own comparison cannot report strings this long. */
void assert_same(const char *actual, const char *expected, const char *context);
#define assert_contains(text, part) \
	ck_assert_msg(strstr(text, part), "\"%s\" is not in:\n%.1500s", part, text)
const char *read_text(const char *path);
