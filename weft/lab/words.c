/*
 * weft/lab/words.c - splitting commands and expanding variables.
 *
 * wordexp() would do both, but it also matches file names and runs commands.
 */
#include "weft/lab/words.h"

#include <ctype.h>
#include <string.h>

#include "lib/text.h"

#define BLANKS " \t\r\n"

/* Returns what follows the word, or NULL if a quote is left open. */
static const char *read_word(const char *at, struct text *word)
{
	char quote = 0;

	for (; *at && (quote || !strchr(BLANKS, *at)); at++) {
		if (*at == quote)
			quote = 0;
		else if (!quote && (*at == '\'' || *at == '"'))
			quote = *at;
		else if (*at == '\\' && quote != '\'' && at[1])
			text_append_bytes(word, ++at, 1);
		else
			text_append_bytes(word, at, 1);
	}
	return quote ? NULL : at;
}

char **words_split(struct arena *arena, const char *command)
{
	/* A word and its separator take two characters at least. */
	char **words = arena_allocate(arena, (strlen(command) / 2 + 2) * sizeof(*words));
	size_t count = 0;

	for (const char *at = command; *(at += strspn(at, BLANKS));) {
		struct text word = { 0 };

		at = read_word(at, &word);
		words[count++] = arena_string(arena, text_string(&word));
		text_free(&word);
		if (!at)
			return NULL;
	}
	return words;
}

static size_t name_length(const char *name)
{
	size_t length = 0;

	while (isalnum((unsigned char)name[length]) || name[length] == '_')
		length++;
	return length;
}

/* Append the value of the reference at `dollar`, and return what follows the reference. */
static const char *expand_reference(struct arena *arena, const char *dollar, struct text *out)
{
	bool braced = dollar[1] == '{';
	const char *name = dollar + 1 + braced;
	const char *end = name + name_length(name);
	const char *value = getenv(arena_printf(arena, "%.*s", (int)(end - name), name));
	const char *brace = braced ? strchr(end, '}') : NULL;
	bool has_default = brace && end[0] == ':' && (end[1] == '-' || end[1] == '=');

	if (has_default && (!value || !*value))
		value = arena_printf(arena, "%.*s", (int)(brace - end - 2), end + 2);
	if (!value || (braced && !has_default && brace != end)) {
		text_append(out, "$");
		return dollar + 1;
	}
	text_append(out, value);
	return braced ? brace + 1 : end;
}

char *words_expand(struct arena *arena, const char *string)
{
	struct text out = { 0 };

	while (*string) {
		if (string[0] == '$' && string[1] != '$') {
			string = expand_reference(arena, string, &out);
		} else {
			text_append_bytes(&out, string, 1);
			string += *string == '$' ? 2 : 1;
		}
	}
	char *expanded = arena_string(arena, text_string(&out));

	text_free(&out);
	return expanded;
}
