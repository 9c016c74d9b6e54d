#include "config/engine/explain.h"

#include <ctype.h>
#include <string.h>

#include "config/config.h"
#include "config/engine/syntax.h"
#include "config/secret.h"

#define QUOTE_LIMIT    100
#define EXPECTED_LIMIT 8

const char *explain_quote(struct arena *arena, const char *line)
{
	struct words words = words_of_line(arena, line);
	struct text quote = { 0 };
	size_t end = 0, length = QUOTE_LIMIT;
	const char *result;

	while (!words_end_at(&words, end))
		end++;
	config_mask_secrets(words_between(arena, &words, 0, end), &quote);
	if (quote.length > QUOTE_LIMIT) {
		while (!utf8_character_size(quote.bytes + length))
			length--;
		text_truncate(&quote, length);
		text_append(&quote, "...");
	}
	result = arena_string(arena, text_string(&quote));
	text_free(&quote);
	return result;
}

bool explain_unreadable(struct arena *arena, const struct words *words, struct findings *findings)
{
	if (!words->garbled_column)
		return false;
	findings_add(findings, LINE_ERROR,
		     "\"%s\" has a control character or is not UTF-8, at column %u",
		     explain_quote(arena, words->line), words->garbled_column);
	return true;
}

static struct finding *point_at(struct arena *arena, const struct words *words, size_t word,
				const char *verdict, struct findings *findings)
{
	struct finding *finding =
		findings_add(findings, LINE_ERROR, "%c%s command \"%s\"", tolower(verdict[0]),
			     verdict + 1, explain_quote(arena, words->line));

	finding->verdict = verdict;
	finding->column = word < words->count ? words->items[word].column
					      : words->end_column + !words->ends_in_space;
	return finding;
}

void explain_ambiguous(struct arena *arena, const struct words *words, const struct match *match,
		       struct findings *findings)
{
	struct text hint = { 0 };
	size_t word = 0;

	for (const struct step *step = match->steps; step < match->steps + match->step_count;
	     step++)
		if (step->element->kind == ELEMENT_KEYWORD &&
		    !word_is(&words->items[step->word], step->element->name))
			word = step->word;
	text_append(&hint, "it could be \"");
	syntax_describe(match->rule, &hint);
	if (match->rival != match->rule) {
		text_append(&hint, "\" or \"");
		syntax_describe(match->rival, &hint);
	}
	text_append(&hint, "\"");
	point_at(arena, words, word, "Ambiguous", findings)->hint = hint.bytes;
}

void explain_skipped(struct arena *arena, const struct words *words, const struct rule *rule,
		     struct findings *findings)
{
	findings_add(findings, rule->command->class, "\"%s\": %s",
		     explain_quote(arena, words->line), rule->command->help);
}

static const struct expectation *nearest_keyword(const struct frontier *frontier,
						 const struct word *word)
{
	const struct expectation *nearest = NULL;
	size_t least = SIZE_MAX;

	for (size_t i = 0; i < frontier->count; i++) {
		const struct element *element = frontier->expectations[i].element;

		if (element && element->kind == ELEMENT_KEYWORD &&
		    word_is_near(word, element->name) &&
		    word_distance(word, element->name) < least) {
			least = word_distance(word, element->name);
			nearest = &frontier->expectations[i];
		}
	}
	return nearest;
}

static const struct rule *suggest_keyword(struct arena *arena, const struct words *words,
					  size_t word, const struct expectation *nearest,
					  struct finding *finding)
{
	const char *line = arena_printf(arena, "%s %s %s", words_between(arena, words, 0, word),
					nearest->element->name,
					words_between(arena, words, word + 1, words->count));
	struct words mended = words_of_line(arena, line);
	struct match match = match_line(arena, nearest->rule->mode, &mended, NULL);

	finding->hint = xasprintf("did you mean \"%s\"?", explain_quote(arena, line));
	return match.rule ? match.rule : nearest->rule;
}

/* The line may be right, but in the wrong block. */
static char *suggest_block(struct arena *arena, const struct words *words)
{
	VECTOR_FOR_EACH(mode, &grammar_get()->modes) {
		struct match match = match_line(arena, *mode, words, NULL);
		struct text hint = { 0 };

		if (!(*mode)->opener || !match.rule || !match.starts_exactly ||
		    !rule_is_applied(match.rule))
			continue;
		text_append(&hint, "it belongs under \"");
		syntax_describe((*mode)->opener, &hint);
		text_append(&hint, "\"");
		return hint.bytes;
	}
	return NULL;
}

static const char *describe_argument(struct arena *arena, const struct argument *argument)
{
	const char *placeholder = argument_placeholder(arena, argument);

	if (argument->is_list && argument->maximum > VALUES_LIMIT)
		return arena_printf(arena, "%s (at most %d)", placeholder, VALUES_LIMIT);
	if (argument->type->help && !argument->type->is_interface)
		return arena_printf(arena, "%s (%s)", placeholder, argument->type->help);
	return placeholder;
}

static char *list_expected(struct arena *arena, const struct frontier *frontier)
{
	const char *names[EXPECTED_LIMIT + 1];
	struct text hint = { 0 };
	size_t count = 0;

	for (size_t i = 0; i < frontier->count && count <= EXPECTED_LIMIT; i++) {
		const struct element *element = frontier->expectations[i].element;
		const char *name = element ? element->name : "the end of the line";
		size_t seen = 0;

		if (element && element->kind == ELEMENT_ARGUMENT)
			name = describe_argument(arena, &element->argument);
		while (seen < count && strcmp(names[seen], name) != 0)
			seen++;
		if (seen == count && rule_is_applied(frontier->expectations[i].rule))
			names[count++] = name;
	}
	if (count > EXPECTED_LIMIT)
		names[EXPECTED_LIMIT] = "another that \"?\" lists";
	for (size_t i = 0; i < count; i++)
		text_printf(&hint, "%s%s",
			    !i		    ? "expected "
			    : i + 1 < count ? ", "
					    : " or ",
			    names[i]);
	return hint.bytes;
}

const struct rule *explain_mismatch(struct arena *arena, const struct words *words,
				    const struct frontier *frontier, struct findings *findings)
{
	bool is_short = words_end_at(words, frontier->word);
	bool has_begun = frontier->word > word_is(&words->items[0], "no");
	struct finding *finding = point_at(arena, words, frontier->word,
					   is_short ? "Incomplete" : "Invalid", findings);
	const struct expectation *nearest =
		is_short ? NULL : nearest_keyword(frontier, &words->items[frontier->word]);

	finding->hint = suggest_block(arena, words);
	if (finding->hint)
		return NULL;
	if (nearest)
		return suggest_keyword(arena, words, frontier->word, nearest, finding);
	if (!has_begun || !frontier->count)
		return NULL;
	finding->hint = list_expected(arena, frontier);
	return frontier->expectations[0].rule;
}
