#include "lib/policy/attribute_list.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define REPEAT_LIMIT 1000

struct entry {
	bool permits;
	struct cursor values;
	regex_t *pattern;
};

struct attribute_list {
	size_t count;
	struct entry entries[];
};

#define CONFIGS(field) ((struct list_configs){ config->field, config->n_##field })

struct list_configs attribute_list_configs(const Weft__Config *config, enum list_kind kind,
					   bool patterns)
{
	const struct list_configs all[LIST_KIND_COUNT][2] = {
		[LIST_AS_PATH] = { { 0 }, CONFIGS(as_path_lists) },
		[LIST_COMMUNITY] = { CONFIGS(community_lists), CONFIGS(community_patterns) },
		[LIST_EXTENDED_COMMUNITY] = { CONFIGS(extended_community_lists),
					      CONFIGS(extended_community_patterns) },
		[LIST_LARGE_COMMUNITY] = { CONFIGS(large_community_lists),
					   CONFIGS(large_community_patterns) },
	};

	return all[kind][patterns];
}

/* Repeats may nest, so at worst their counts multiply. */
static bool is_cheap(const char *pattern)
{
	unsigned long repeats = 1;

	for (const char *at = pattern; *at && repeats <= REPEAT_LIMIT; at++) {
		char *end;

		if (*at == '\\' && isdigit((unsigned char)at[1]))
			return false;
		if (*at != '{')
			continue;

		unsigned long count = strtoul(at + 1, &end, 10);

		if (*end == ',' && isdigit((unsigned char)end[1]))
			count = strtoul(end + 1, NULL, 10);
		repeats *= MAX(1, MIN(count, REPEAT_LIMIT + 1));
	}
	return repeats <= REPEAT_LIMIT;
}

bool pattern_compile(regex_t *compiled, const char *pattern)
{
	struct text expression = { 0 };

	for (const char *at = pattern; *at; at++)
		if (*at == '_')
			text_append(&expression, "(^|[ {}]|$)");
		else
			text_append_bytes(&expression, at, 1);

	bool is_valid = is_cheap(pattern) &&
			regcomp(compiled, text_string(&expression), REG_EXTENDED | REG_NOSUB) == 0;

	text_free(&expression);
	return is_valid;
}

struct attribute_list *attribute_list_compile(const Weft__AttributeListConfig *config,
					      struct arena *arena)
{
	if (config->n_entries == 0)
		return NULL;
	struct attribute_list *list =
		arena_allocate(arena, sizeof(*list) + config->n_entries * sizeof(struct entry));

	for (size_t i = 0; i < config->n_entries; i++) {
		const Weft__AttributeListConfig__Entry *given = config->entries[i];
		struct entry entry = { !given->deny,
				       cursor_over(given->values.data, given->values.len),
				       given->pattern ? ARENA_NEW(arena, regex_t) : NULL };

		if (!entry.pattern || pattern_compile(entry.pattern, given->pattern))
			list->entries[list->count++] = entry;
	}
	return list;
}

void attribute_list_release(struct attribute_list *list)
{
	for (size_t i = 0; list && i < list->count; i++)
		if (list->entries[i].pattern)
			regfree(list->entries[i].pattern);
}

bool items_include(struct cursor items, struct cursor item)
{
	while (items.left >= item.left)
		if (memcmp(cursor_take(&items, item.left).at, item.at, item.left) == 0)
			return true;
	return false;
}

static bool includes_all(struct cursor items, struct cursor wanted, size_t item_size)
{
	while (wanted.left >= item_size)
		if (!items_include(items, cursor_take(&wanted, item_size)))
			return false;
	return true;
}

static bool matches(const struct entry *entry, const struct list_subject *subject,
		    struct text *printed)
{
	if (!entry->pattern)
		return includes_all(subject->value, entry->values, subject->item_size) &&
		       (!subject->exactly ||
			includes_all(entry->values, subject->value, subject->item_size));
	if (printed->length == 0)
		subject->print(printed, subject->value);
	return regexec(entry->pattern, text_string(printed), 0, NULL, 0) == 0;
}

bool attribute_list_permits(const struct attribute_list *list, const struct list_subject *subject)
{
	struct text printed = { 0 };
	size_t index = 0;

	if (!list)
		return true;
	while (index < list->count && !matches(&list->entries[index], subject, &printed))
		index++;
	text_free(&printed);
	return index < list->count && list->entries[index].permits;
}
