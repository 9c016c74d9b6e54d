#include "config/secret.h"

#include <ctype.h>

#include "config/engine/grammar.h"
#include "config/engine/words.h"

/* `pa` may already mean `password`; one letter is too often an argument. */
#define SHORTEST_ABBREVIATION 2

/* A keyword that a secret follows, and the row that says so. */
struct guard {
	const struct rule *rule;
	const char *keyword;
};

typedef VECTOR(struct guard) guard_vector;

/* Can a secret come next, with no keyword between but a number, as in `password 3 SECRET`? */
static bool leads_to_secret(const struct element *element)
{
	if (!element || (element->kind == ELEMENT_KEYWORD && !isdigit(element->name[0])))
		return false;
	if (element->kind == ELEMENT_ARGUMENT && element->argument.type->is_secret)
		return true;
	VECTOR_FOR_EACH(alternative, &element->alternatives)
		if (leads_to_secret(*alternative))
			return true;
	return (element->kind != ELEMENT_CHOICE || element->is_optional) &&
	       leads_to_secret(element->next);
}

static void add_guards(guard_vector *guards, const struct rule *rule)
{
	VECTOR_FOR_EACH(element, &rule->elements)
		if ((*element)->kind == ELEMENT_KEYWORD && leads_to_secret((*element)->next))
			VECTOR_APPEND(guards, (struct guard){ rule, (*element)->name });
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

static bool could_start(const struct word *word, const struct element *first)
{
	VECTOR_FOR_EACH(alternative, &first->alternatives)
		if (could_start(word, *alternative))
			return true;
	return first->kind == ELEMENT_KEYWORD && resembles(word, first->name);
}

/* A keyword that is not its row's first counts only in a line that has that first one too. */
static bool guards_secret(const struct words *words, size_t index)
{
	VECTOR_FOR_EACH(guard, all_guards()) {
		if (words->items[index].length < SHORTEST_ABBREVIATION ||
		    !resembles(&words->items[index], guard->keyword))
			continue;
		for (size_t i = 0; i <= index; i++)
			if (could_start(&words->items[i], guard->rule->first))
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
