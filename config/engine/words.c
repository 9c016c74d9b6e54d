#include "config/engine/words.h"

#include <ctype.h>
#include <string.h>

#include "lib/message.h"
#include "lib/text.h"

#define TAB_WIDTH 8
/* No keyword is longer. */
#define KEYWORD_LIMIT 48

static size_t space_size(const char *at)
{
	static const char *const wide_spaces[] = {
		"\u00a0", "\u2002", "\u2003", "\u2007", "\u2009",
		"\u200b", "\u202f", "\u3000", "\ufeff",
	};

	if ((unsigned char)*at < 0x80)
		return *at == ' ' || (*at >= '\t' && *at <= '\r');
	for (size_t i = 0; i < ARRAY_SIZE(wide_spaces); i++)
		if (!strncmp(at, wide_spaces[i], strlen(wide_spaces[i])))
			return strlen(wide_spaces[i]);
	return 0;
}

static bool is_control(const char *character)
{
	const unsigned char *bytes = (const unsigned char *)character;

	return bytes[0] < ' ' || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0);
}

/* Returns where the word ends. */
static const char *add_word(struct arena *arena, struct words *words, const char *start)
{
	struct word word = { .column = words->end_column };
	const char *at = start;
	char *text;

	for (; *at && !space_size(at); words->end_column++) {
		size_t size = utf8_character_size(at);

		if ((!size || is_control(at)) && !words->garbled_column)
			words->garbled_column = words->end_column;
		at += size ? size : 1;
	}
	word.length = at - start;
	text = arena_allocate(arena, word.length + 1);
	word.text = memcpy(text, start, word.length);
	words->items = message_grow(arena, words->items, words->count, sizeof(word));
	words->items[words->count++] = word;
	return at;
}

struct words words_of_line(struct arena *arena, const char *line)
{
	struct words words = { .line = line, .end_column = 1, .ends_in_space = true };

	for (const char *at = line; *at;) {
		size_t space = space_size(at);

		words.ends_in_space = space > 0;
		if (!space) {
			at = add_word(arena, &words, at);
			continue;
		}
		if (!words.count)
			words.indent += *at == '\t' ? TAB_WIDTH - words.indent % TAB_WIDTH : 1;
		words.end_column++;
		at += space;
	}
	return words;
}

const char *words_start(const char *line)
{
	while (space_size(line))
		line += space_size(line);
	return line;
}

bool words_end_at(const struct words *words, size_t index)
{
	return index >= words->count || words->items[index].text[0] == '!' ||
	       words->items[index].text[0] == '#';
}

char *words_between(struct arena *arena, const struct words *words, size_t first, size_t end)
{
	size_t size = 1;
	char *joined, *at;

	for (size_t i = first; i < end; i++)
		size += words->items[i].length + 1;
	at = joined = arena_allocate(arena, size);
	for (size_t i = first; i < end; i++) {
		if (i > first)
			*at++ = ' ';
		at = mempcpy(at, words->items[i].text, words->items[i].length);
	}
	return joined;
}

struct words words_rest(const struct words *words)
{
	struct words rest = *words;

	rest.items++;
	rest.count--;
	return rest;
}

bool word_is(const struct word *word, const char *keyword)
{
	return !strcasecmp(word->text, keyword);
}

bool word_abbreviates(const struct word *word, const char *keyword)
{
	/* Nearly every call fails at the first letter, whose case is in one bit. */
	if (word->length && (word->text[0] ^ keyword[0]) & ~('a' ^ 'A'))
		return false;
	return !strncasecmp(word->text, keyword, word->length);
}

size_t word_distance(const struct word *word, const char *keyword)
{
	const char *typed = word->text;
	size_t rows = word->length, columns = strlen(keyword);
	uint8_t cost[KEYWORD_LIMIT + 1][KEYWORD_LIMIT + 1];

	if (rows > KEYWORD_LIMIT || columns > KEYWORD_LIMIT)
		return SIZE_MAX;
	for (size_t row = 0; row <= rows; row++) {
		for (size_t column = 0; column <= columns; column++) {
			int best = row + column;

			if (row && column) {
				best = cost[row - 1][column - 1] +
				       (tolower((unsigned char)typed[row - 1]) !=
					keyword[column - 1]);
				best = MIN(best, cost[row - 1][column] + 1);
				best = MIN(best, cost[row][column - 1] + 1);
			}
			if (row > 1 && column > 1 && typed[row - 1] == keyword[column - 2] &&
			    typed[row - 2] == keyword[column - 1])
				best = MIN(best, cost[row - 2][column - 2] + 1);
			cost[row][column] = best;
		}
	}
	return cost[rows][columns];
}

bool word_is_near(const struct word *word, const char *keyword)
{
	size_t slips = 1 + word->length / 6, length = strlen(keyword);

	return word->length > 2 && MAX(length, word->length) - MIN(length, word->length) <= slips &&
	       word_distance(word, keyword) <= slips;
}
