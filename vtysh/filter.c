#include "vtysh/filter.h"

#include <regex.h>
#include <string.h>

#define KIND(name) WEFT__SHELL_FILTER__KIND__##name

struct filter {
	Weft__ShellFilter__Kind kind;
	regex_t pattern;
	bool is_open;  /* BEGIN has begun, or SECTION is in a section. */
	size_t indent; /* Of the line that opened the section. */
	size_t count;
};

bool filters_add(struct filters *filters, const Weft__ShellFilter *stage, struct text *reason)
{
	struct filter *filter = NEW(struct filter);
	int error = regcomp(&filter->pattern, stage->pattern, REG_EXTENDED | REG_NOSUB);

	if (error) {
		char words[128];

		regerror(error, &filter->pattern, words, sizeof(words));
		text_append(reason, words);
		free(filter);
		return false;
	}
	filter->kind = stage->kind;
	VECTOR_APPEND(&filters->stages, filter);
	return true;
}

static bool matches(const struct filter *filter, const char *line)
{
	return regexec(&filter->pattern, line, 0, NULL, 0) == 0;
}

static bool is_in_section(struct filter *filter, const char *line)
{
	size_t indent = strspn(line, " ");

	if (!filter->is_open || indent <= filter->indent) {
		filter->is_open = matches(filter, line);
		filter->indent = indent;
	}
	return filter->is_open;
}

static bool passes(struct filter *filter, const char *line)
{
	switch (filter->kind) {
	case KIND(INCLUDE):
		return matches(filter, line);
	case KIND(EXCLUDE):
		return !matches(filter, line);
	case KIND(BEGIN):
		filter->is_open = filter->is_open || matches(filter, line);
		return filter->is_open;
	case KIND(SECTION):
		return is_in_section(filter, line);
	case KIND(COUNT):
		filter->count++;
		return false;
	default:
		return true;
	}
}

/* Send the line that has been gathered through the stages from `first` on. */
static void pass_line(struct filters *filters, size_t first, struct text *out)
{
	const char *line = text_string(&filters->line);
	size_t stage = first;

	while (stage < filters->stages.count && passes(filters->stages.items[stage], line))
		stage++;
	if (stage == filters->stages.count)
		text_printf(out, "%s\n", line);
	text_truncate(&filters->line, 0);
}

void filters_feed(struct filters *filters, const char *bytes, size_t size, struct text *out)
{
	if (!filters->stages.count) {
		text_append_bytes(out, bytes, size);
		return;
	}
	for (const char *end = bytes + size; bytes < end;) {
		const char *newline = memchr(bytes, '\n', end - bytes);

		text_append_bytes(&filters->line, bytes, (newline ?: end) - bytes);
		if (newline || filters->line.length > FILTER_LINE_LIMIT)
			pass_line(filters, 0, out);
		bytes = newline ? newline + 1 : end;
	}
}

void filters_finish(struct filters *filters, struct text *out)
{
	if (filters->line.length)
		pass_line(filters, 0, out);
	for (size_t i = 0; i < filters->stages.count; i++) {
		struct filter *filter = filters->stages.items[i];

		if (filter->kind == KIND(COUNT)) {
			text_printf(&filters->line, "%zu", filter->count);
			pass_line(filters, i + 1, out);
		}
		regfree(&filter->pattern);
		free(filter);
	}
	VECTOR_FREE(&filters->stages);
	text_free(&filters->line);
}
