#include "config/secret.h"

#include <string.h>

#include "config/engine/grammar.h"
#include "config/engine/words.h"

/* `pa` may already mean `password`; one letter is too often an argument. */
#define SHORTEST_ABBREVIATION 2

/* The first word of a row with a secret, and the keywords that stand directly before that. */
struct guard {
	const char *command;
	const char *keyword;
};

typedef VECTOR(struct guard) guard_vector;

static void add_guards(guard_vector *guards, const struct rule *rule)
{
	const char *command = NULL, *keyword = NULL;

	VECTOR_FOR_EACH(each, &rule->elements) {
		const struct element *element = *each;

		/* The 3 of `password 3 SECRET` may be left out, so it guards nothing. */
		if (element->kind == ELEMENT_KEYWORD && !strchr("0123456789", element->name[0]))
			keyword = element->name;
		if (!command)
			command = keyword;
		if (element->kind == ELEMENT_ARGUMENT && element->argument.type->is_secret)
			VECTOR_APPEND(guards, (struct guard){ command, keyword });
	}
}

static const guard_vector *all_guards(void)
{
	static guard_vector guards;

	if (!guards.count)
		VECTOR_FOR_EACH(mode, &grammar_get()->modes)
			VECTOR_FOR_EACH(rule, &(*mode)->rules)
				add_guards(&guards, *rule);
	return &guards;
}

static bool resembles(const struct word *word, const char *keyword)
{
	return word_abbreviates(word, keyword) || word_is_near(word, keyword);
}

/* A keyword that is not its row's first counts only in a line that has that first one too. */
static bool guards_secret(const struct words *words, size_t index)
{
	VECTOR_FOR_EACH(guard, all_guards()) {
		if (words->items[index].length < SHORTEST_ABBREVIATION ||
		    !resembles(&words->items[index], guard->keyword))
			continue;
		for (size_t i = 0; i <= index; i++)
			if (resembles(&words->items[i], guard->command))
				return true;
	}
	return false;
}

bool config_mask_secrets(const char *line, struct text *out)
{
	struct arena arena = { 0 };
	struct words words = words_of_line(&arena, line);
	size_t shown = 1;
	bool hides;

	while (shown < words.count && !guards_secret(&words, shown - 1))
		shown++;
	hides = shown < words.count;
	text_append_printable(out, hides ? words_between(&arena, &words, 0, shown) : line);
	if (hides)
		text_append(out, " <hidden>");
	arena_free(&arena);
	return hides;
}
