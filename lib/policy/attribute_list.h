/*
 * lib/policy/attribute_list.h - AS-path lists, and lists of the three kinds of community.
 *
 * An entry holds either values, all of which the attribute must have, or a pattern, which is
 * matched against the attribute as `show` prints it. The first entry that matches decides.
 */
#pragma once

#include <regex.h>

#include "lib/arena.h"
#include "lib/cursor.h"
#include "lib/text.h"
#include "proto/config/config.pb-c.h"

enum list_kind {
	LIST_AS_PATH,
	LIST_COMMUNITY,
	LIST_EXTENDED_COMMUNITY,
	LIST_LARGE_COMMUNITY,
	LIST_KIND_COUNT,
};

struct attribute_list;

struct list_configs {
	Weft__AttributeListConfig *const *items;
	size_t count;
};

/* An attribute's value, as it stands in an UPDATE. */
struct list_subject {
	struct cursor value;
	size_t item_size;
	void (*print)(struct text *out, struct cursor value);
	bool exactly; /* It may have nothing beside an entry's values. */
};

/* The configured lists of one kind: those of patterns, or those of values. */
struct list_configs attribute_list_configs(const Weft__Config *config, enum list_kind kind,
					   bool patterns);

/* NULL for a list without entries. Release the list before its arena. */
struct attribute_list *attribute_list_compile(const Weft__AttributeListConfig *config,
					      struct arena *arena);
void attribute_list_release(struct attribute_list *list);
/* NULL, a list that is not defined, permits everything. */
bool attribute_list_permits(const struct attribute_list *list, const struct list_subject *subject);

/* Whether a run of items has this one, whose size they all have. */
bool items_include(struct cursor items, struct cursor item);

/*
 * A POSIX extended expression in which `_` is a space, a brace or either end. False if it is
 * invalid, or could take very long: it has a back-reference, or repeats over 1000 times.
 */
bool pattern_compile(regex_t *compiled, const char *pattern);
