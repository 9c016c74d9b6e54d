/*
 * weft/lab/document.h - a YAML file as a tree of values that know their lines.
 *
 * Aliases, merge keys and variables are resolved on loading. Every accessor takes NULL for a
 * value that is absent, and reports a value of the wrong shape and treats it as absent. So a
 * reader follows the schema without checks, and asks at the end whether anything failed.
 */
#pragma once

#include <stdbool.h>

#include "lib/arena.h"
#include "lib/text.h"

enum value_shape { VALUE_EMPTY, VALUE_TEXT, VALUE_LIST, VALUE_MAP };

struct value {
	enum value_shape shape;
	unsigned line;
	const char *key; /* If it is a member of a map. */
	const char *text;
	struct value *first; /* Of a list or a map. */
	struct value *next;
	bool asked_for;
};

struct document {
	const char *path;
	struct arena *arena;   /* Holds the values. */
	struct text *findings; /* Lines of the form FILE:LINE: error|ignored: text. */
	bool failed;
};

/* The root value, or NULL after an error. */
struct value *document_load(struct document *document);
void document_error(struct document *document, const struct value *at, const char *format, ...)
	PRINTF_LIKE(3, 4);
void document_ignore(struct document *document, const struct value *at, const char *format, ...)
	PRINTF_LIKE(3, 4);
/* Report each member of a map that value_member() was never asked for. */
void document_ignore_rest(struct document *document, struct value *map);

const char *value_text(struct document *document, const struct value *value);
/* The first of a list's items, or of a map's members. */
struct value *value_items(struct document *document, const struct value *list);
struct value *value_members(struct document *document, const struct value *map);
struct value *value_member(struct document *document, const struct value *map, const char *key);
