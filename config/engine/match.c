/*
 * config/engine/match.c - see match.h. A depth-first walk of each row's graph.
 */
#include "config/engine/match.h"

#include <string.h>

/* No row has more elements on one path. */
#define STEP_LIMIT 64
/* A score holds two bits for each of this many words, the first word highest. */
#define SCORED_WORDS 32
/* The shortest abbreviation of a skipped row's keyword. */
#define SKIPPED_SHORTEST 3

enum fit { FIT_ANYTHING, FIT_ARGUMENT, FIT_SHORTENED, FIT_EXACT };

/* How one path has taken the line so far. */
struct path {
	size_t word;
	size_t step_count;
	uint64_t score;
	uint32_t shortened; /* A bit for each word. */
};

struct candidate {
	struct match match;
	struct path path;
};

struct matcher {
	struct arena *arena;
	const struct words *words;
	struct frontier *frontier;
	const struct rule *rule;
	bool is_negated;
	struct step steps[STEP_LIMIT];
	uint32_t exact; /* The words that are some row's whole keyword, and so shorten no other. */
	VECTOR(struct candidate) candidates;
};

static void walk(struct matcher *matcher, const struct element *element, struct path path);

static struct path take_words(struct path path, size_t count, enum fit fit)
{
	for (size_t i = path.word; i < MIN(path.word + count, SCORED_WORDS); i++) {
		path.score |= (uint64_t)fit << 2 * (SCORED_WORDS - 1 - i);
		path.shortened |= (uint32_t)(fit == FIT_SHORTENED) << i;
	}
	path.word += count;
	return path;
}

static void expect(struct matcher *matcher, const struct element *element, struct path path)
{
	struct frontier *frontier = matcher->frontier;

	if (!frontier || path.word < frontier->word || path.shortened & matcher->exact)
		return;
	if (path.word > frontier->word)
		*frontier = (struct frontier){ .word = path.word };
	frontier->expectations = message_grow(matcher->arena, frontier->expectations,
					      frontier->count, sizeof(struct expectation));
	frontier->expectations[frontier->count++] = (struct expectation){ matcher->rule, element };
}

static void accept_path(struct matcher *matcher, struct path path)
{
	size_t first_word = word_is(&matcher->words->items[0], "no");
	struct match match = {
		.rule = matcher->rule,
		.is_negated = matcher->is_negated,
		.starts_exactly = !(path.shortened >> first_word & 1),
		.steps = arena_copy(matcher->arena, matcher->steps,
				    path.step_count * sizeof(struct step)),
		.step_count = path.step_count,
	};

	VECTOR_APPEND(&matcher->candidates, (struct candidate){ match, path });
}

/* Record the step, and go on from `after`. */
static void advance(struct matcher *matcher, struct step step, struct path after)
{
	if (after.step_count == STEP_LIMIT)
		abort();
	matcher->steps[after.step_count++] = step;
	walk(matcher, step.element->next, after);
}

/*
 * A skipped row takes almost any words, so a short one must not stray into it. Nor may a keyword
 * of a real command, or a mistyped `net` would be passed over as `netconf`.
 */
static bool may_shorten_skipped(const struct word *word)
{
	if (word->length < SKIPPED_SHORTEST)
		return false;
	VECTOR_FOR_EACH(mode, &grammar_get()->modes)
		VECTOR_FOR_EACH(rule, &(*mode)->rules)
			if (rule_is_applied(*rule) && (*rule)->first->kind == ELEMENT_KEYWORD &&
			    word_is(word, (*rule)->first->name))
				return false;
	return true;
}

static void walk_keyword(struct matcher *matcher, const struct element *element, struct path path)
{
	const struct word *word = &matcher->words->items[path.word];
	bool exact;

	if (!word_abbreviates(word, element->name))
		return;
	exact = !element->name[word->length];
	if (!exact && !rule_is_applied(matcher->rule) && !may_shorten_skipped(word))
		return;
	if (exact && path.word < SCORED_WORDS && !(path.shortened & matcher->exact))
		matcher->exact |= (uint32_t)1 << path.word;
	advance(matcher, (struct step){ element, .word = path.word },
		take_words(path, 1, exact ? FIT_EXACT : FIT_SHORTENED));
}

/* In "10, 20 - 29", the spaces end nothing. */
static bool list_goes_on(const struct words *words, size_t index)
{
	const struct word *before = &words->items[index - 1];

	return index < words->count && (strchr(",-", before->text[before->length - 1]) ||
					strchr(",-", words->items[index].text[0]));
}

static void walk_argument(struct matcher *matcher, const struct element *element, struct path path)
{
	const struct argument *argument = &element->argument;
	const struct words *words = matcher->words;
	bool is_list = argument->is_list || argument->type == &number_set_type;
	size_t extra = is_list || argument->type->is_run ? argument->type->extra_words
							 : MIN(argument->type->extra_words, 1);
	size_t end = argument->type->is_rest_of_line
			     ? words->count
			     : path.word + MAX(argument->type->fixed_words, 1);

	for (size_t tried = 0; tried <= extra && end <= words->count; tried++, end++) {
		struct values values = { .arena = matcher->arena };

		while (is_list && list_goes_on(words, end))
			end++;
		if (argument->type->parse(
			    argument, words_between(values.arena, words, path.word, end), &values))
			advance(matcher,
				(struct step){ element, values.items, values.count, path.word },
				take_words(path, end - path.word, FIT_ARGUMENT));
	}
}

/* The values of the last argument on the path. */
static struct step echo_step(const struct matcher *matcher, const struct element *element,
			     struct path path)
{
	struct step step = { 0 };

	for (size_t i = 0; i < path.step_count; i++)
		if (matcher->steps[i].element->kind == ELEMENT_ARGUMENT)
			step = matcher->steps[i];
	step.element = element;
	return step;
}

/*
 * A `no` form may stop short of values, but not of keys. It may also stop between two lists, as
 * `no ip prefix-list NAME` does, to remove the outer entry.
 */
static bool negation_may_stop(const struct rule *rule, const struct element *element)
{
	if (element->kind == ELEMENT_SCOPE)
		return element->scope && element->scope->key_count;
	if (element->kind != ELEMENT_ARGUMENT &&
	    (element->kind != ELEMENT_CHOICE || !rule_is_applied(rule)))
		return false;
	for (; element; element = element->next)
		if (element->is_key || element->kind == ELEMENT_SCOPE ||
		    (element->kind == ELEMENT_CHOICE && !element->is_optional &&
		     element->alternatives.items[0]->is_key))
			return false;
	return true;
}

/* It may also leave out a value in the middle: `no isis metric level-2`. */
static void walk_past_value(struct matcher *matcher, const struct element *element,
			    struct path path)
{
	const struct element *next = element->next;

	while (next && next->kind == ELEMENT_ECHO)
		next = next->next;
	if (next && element->field && !element->is_key && !element->is_in_choice &&
	    !words_end_at(matcher->words, path.word))
		walk(matcher, next, path);
}

static bool has_taken(const struct matcher *matcher, const struct element *element,
		      struct path path)
{
	for (size_t i = 0; i < path.step_count; i++)
		if (matcher->steps[i].element == element)
			return true;
	return false;
}

/* Once one alternative has been taken, each of the others may follow. */
static void walk_again(struct matcher *matcher, const struct element *element, struct path path)
{
	bool has_begun = false;

	VECTOR_FOR_EACH(alternative, &element->repeats->alternatives)
		has_begun |= has_taken(matcher, *alternative, path);
	VECTOR_FOR_EACH(alternative, &element->repeats->alternatives)
		if (has_begun && !has_taken(matcher, *alternative, path))
			walk(matcher, *alternative, path);
	walk(matcher, element->next, path);
}

static void walk(struct matcher *matcher, const struct element *element, struct path path)
{
	bool at_end = words_end_at(matcher->words, path.word);
	bool has_word = path.word < matcher->words->count;

	if (!element || (matcher->is_negated && negation_may_stop(matcher->rule, element))) {
		expect(matcher, NULL, path);
		if (at_end) {
			accept_path(matcher, path);
			if (element && element->kind == ELEMENT_CHOICE)
				return;
		}
		if (!element)
			return;
	}
	switch (element->kind) {
	case ELEMENT_KEYWORD:
		expect(matcher, element, path);
		if (has_word)
			walk_keyword(matcher, element, path);
		break;
	case ELEMENT_ARGUMENT:
		expect(matcher, element, path);
		if (has_word)
			walk_argument(matcher, element, path);
		if (matcher->is_negated)
			walk_past_value(matcher, element, path);
		break;
	case ELEMENT_CONSTANT:
		advance(matcher, (struct step){ element, &element->constant, 1, path.word }, path);
		break;
	case ELEMENT_ECHO:
		advance(matcher, echo_step(matcher, element, path), path);
		break;
	case ELEMENT_SCOPE:
		advance(matcher, (struct step){ element, .word = path.word }, path);
		break;
	case ELEMENT_CHOICE:
		VECTOR_FOR_EACH(alternative, &element->alternatives)
			walk(matcher, *alternative, path);
		if (element->is_optional)
			walk(matcher, element->next, path);
		break;
	case ELEMENT_AGAIN:
		walk_again(matcher, element, path);
		break;
	case ELEMENT_REST:
		advance(matcher, (struct step){ element, .word = path.word },
			take_words(path, matcher->words->count - path.word, FIT_ANYTHING));
	}
}

/* Try each row as it is written, or else each row's opposite. */
static void walk_rules(struct matcher *matcher, const struct mode *mode, bool negated)
{
	bool says_no = matcher->words->count && word_is(&matcher->words->items[0], "no");
	struct path start = take_words((struct path){ 0 }, says_no, FIT_EXACT);

	matcher->is_negated = negated;
	VECTOR_FOR_EACH(each, &mode->rules) {
		const struct rule *rule = *each;

		if ((says_no != rule->starts_with_no) != negated)
			continue;
		/* That `no X` is harmless says nothing of X. */
		if (negated && rule->starts_with_no && !rule_is_applied(rule))
			continue;
		if (negated && rule->command->apply)
			continue;
		matcher->rule = rule;
		walk(matcher, rule->starts_with_no ? rule->first->next : rule->first, start);
	}
}

static const char *keyword_at(const struct match *match, size_t word)
{
	for (size_t i = 0; i < match->step_count; i++)
		if (match->steps[i].word == word &&
		    match->steps[i].element->kind == ELEMENT_KEYWORD)
			return match->steps[i].element->name;
	return "";
}

static bool keywords_differ(const struct candidate *left, const struct candidate *right)
{
	for (size_t word = 0; word < SCORED_WORDS; word++)
		if (left->path.shortened >> word & 1 &&
		    strcmp(keyword_at(&left->match, word), keyword_at(&right->match, word)) != 0)
			return true;
	return false;
}

static struct match choose(const struct matcher *matcher)
{
	struct candidate best = { 0 };

	VECTOR_FOR_EACH(candidate, &matcher->candidates) {
		if (candidate->path.shortened & matcher->exact)
			continue;
		if (!best.match.rule || candidate->path.score > best.path.score)
			best = *candidate;
		else if (candidate->path.score == best.path.score &&
			 keywords_differ(&best, candidate))
			best.match.rival = candidate->match.rule;
	}
	return best.match;
}

static void walk_mode(struct matcher *matcher, const struct mode *mode)
{
	walk_rules(matcher, mode, false);
	if (mode != grammar_get()->exec)
		walk_rules(matcher, mode, true);
}

struct match match_line(struct arena *arena, const struct mode *mode, const struct words *words,
			struct frontier *frontier)
{
	struct matcher matcher = { .arena = arena, .words = words };
	struct match match;

	walk_mode(&matcher, mode);
	match = choose(&matcher);
	/* Only now is it known which words are whole keywords, and so which paths are false. */
	if (frontier) {
		matcher.frontier = frontier;
		walk_mode(&matcher, mode);
	}
	VECTOR_FREE(&matcher.candidates);
	return match;
}

static const struct step *find_step(const struct match *match, enum element_kind kind,
				    const char *name)
{
	for (const struct step *step = match->steps; step < match->steps + match->step_count;
	     step++)
		if (step->element->kind == kind && !strcmp(step->element->name, name))
			return step;
	return NULL;
}

const struct value *match_value(const struct match *match, const char *name)
{
	const struct step *step = find_step(match, ELEMENT_ARGUMENT, name);

	return step ? step->values : NULL;
}

bool match_has_keyword(const struct match *match, const char *keyword)
{
	return find_step(match, ELEMENT_KEYWORD, keyword) != NULL;
}
