#include "weftd/excerpt.h"

#include <string.h>

static const char *next_line(const char *line)
{
	const char *end = strchrnul(line, '\n');

	return *end ? end + 1 : end;
}

static const char *next_block(const char *block)
{
	const char *line = next_line(block);

	while (*line == ' ')
		line = next_line(line);
	return line;
}

/* What follows the word and its space, or NULL if the text starts otherwise. */
static const char *skip_word(const char *text, const char *word)
{
	size_t length = strlen(word);

	if (strncmp(text, word, length) != 0 || !strchr(" \n", text[length]))
		return NULL;
	return text + length + (text[length] == ' ');
}

static bool line_has_word(const char *line, const char *word)
{
	for (const char *at = line; *at && *at != '\n'; at++)
		if ((at == line || at[-1] == ' ') && skip_word(at, word))
			return true;
	return false;
}

static void append_between(struct text *out, const char *start, const char *end)
{
	text_append_bytes(out, start, end - start);
}

void excerpt_blocks(const char *config, const char *keyword, const char *name, struct text *out)
{
	for (const char *block = config; *block; block = next_block(block)) {
		const char *rest = skip_word(block, keyword);

		if (rest && (!name || skip_word(rest, name)))
			append_between(out, block, next_block(block));
	}
}

static void excerpt_from_block(const char *block, const char *word, struct text *out)
{
	bool has_heading = false;

	for (const char *line = next_line(block); *line == ' '; line = next_line(line)) {
		if (!line_has_word(line, word))
			continue;
		if (!has_heading)
			append_between(out, block, next_line(block));
		has_heading = true;
		append_between(out, line, next_line(line));
	}
}

void excerpt_topic(const char *config, const char *word, struct text *out)
{
	for (const char *block = config; *block; block = next_block(block)) {
		if (line_has_word(block, word))
			append_between(out, block, next_block(block));
		else
			excerpt_from_block(block, word, out);
	}
}

const char *excerpt_tail(const char *lines, size_t count)
{
	size_t total = 0;

	for (const char *line = lines; *line; line = next_line(line))
		total++;
	for (; total > count; total--)
		lines = next_line(lines);
	return lines;
}
