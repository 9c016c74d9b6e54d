/*
 * tests/unit/config/rows.c - what must hold of every row and type, present or future.
 */
#include <string.h>

#include "config/complete.h"
#include "config/engine/match.h"
#include "config/reference.h"
#include "config/secret.h"
#include "tests/unit/config/generate.h"
#include "tests/unit/config/helpers.h"

#define SAMPLES_PER_ROW 8

/* One line of a row, and the lines that open its mode. */
struct sample {
	const struct rule *rule;
	const char *path;
	const char *indent;
	const char *line;
};

static void sample_rule(struct random *random, const struct rule *rule,
			void (*check)(const struct sample *sample))
{
	for (int i = 0; i < SAMPLES_PER_ROW; i++) {
		struct sample sample = { .rule = rule, .line = generate_line(random, rule) };
		int depth;

		sample.path = generate_path(random, rule->mode, &depth);
		sample.indent = arena_printf(&test_arena, "%*s", 2 * depth, "");
		check(&sample);
		arena_reset(&test_arena);
	}
}

static void sample_configuration_rows(void (*check)(const struct sample *sample))
{
	struct random random = { 1 };

	VECTOR_FOR_EACH(mode, &grammar_get()->modes)
		VECTOR_FOR_EACH(rule, &(*mode)->rules)
			if ((*mode)->type && rule_is_applied(*rule))
				sample_rule(&random, *rule, check);
}

static const char *in_context(const struct sample *sample, const char *line)
{
	return arena_printf(&test_arena, "%s%s%s\n", sample->path, sample->indent, line);
}

static struct match match_text(const struct mode *mode, const char *line)
{
	struct words words = words_of_line(&test_arena, line);

	return match_line(&test_arena, mode, &words, NULL);
}

static void assert_equal(Weft__Config *left, Weft__Config *right, const char *context)
{
	assert_same(printed(left), printed(right), context);
	if (!message_equal(&left->base, &right->base))
		ck_abort_msg("%s\nsets something that does not print", context);
	config_free(left);
	config_free(right);
}

static void check_round_trip(const struct sample *sample)
{
	const char *lines = in_context(sample, sample->line);
	Weft__Config *config = typed_config(lines), *bare = typed_config(sample->path);

	if (!sample->rule->command->apply && message_equal(&config->base, &bare->base))
		ck_abort_msg("%schanges nothing", lines);
	config_free(bare);
	assert_equal(typed_config(printed(config)), config, lines);
}

TEST(every_row_changes_something_and_prints_it)
{
	sample_configuration_rows(check_round_trip);
}

/* A row with an apply() has a `no` form only as a second such row. */
static void check_own_negation(const struct sample *sample, const char *opposite)
{
	const char *made = sample->rule->starts_with_no ? opposite : sample->line;
	const char *unmade = sample->rule->starts_with_no ? sample->line : opposite;
	const char *both = arena_printf(&test_arena, "%s%s", in_context(sample, made),
					in_context(sample, unmade));

	if (match_text(sample->rule->mode, opposite).rule)
		assert_equal(typed_config(both), typed_config(sample->path), both);
}

static void check_negation(const struct sample *sample)
{
	const char *opposite = sample->rule->starts_with_no
				       ? sample->line + strlen("no ")
				       : arena_printf(&test_arena, "no %s", sample->line);
	const char *both = arena_printf(&test_arena, "%s%s", in_context(sample, sample->line),
					in_context(sample, opposite));
	Weft__Config *undone, *expected;

	if (sample->rule->command->apply) {
		check_own_negation(sample, opposite);
		return;
	}
	undone = typed_config(both);
	/* `no switchport` is a command in its own right, and replaces `switchport`. */
	expected = typed_config(match_text(sample->rule->mode, opposite).is_negated
					? sample->path
					: in_context(sample, opposite));
	if (sample->rule->feature)
		field_remove(&undone->features->base, sample->rule->feature,
			     &(struct value){ .number = true });
	if (sample->rule->feature && expected->features)
		field_clear(&expected->features->base, sample->rule->feature);
	if (undone->features && !expected->features &&
	    fields_are_empty(&undone->features->base, 0)) {
		free(undone->features);
		undone->features = NULL;
	}
	assert_equal(undone, expected, both);
}

TEST(every_no_form_undoes_its_command)
{
	sample_configuration_rows(check_negation);
}

static void check_repetition(const struct sample *sample)
{
	const char *once = in_context(sample, sample->line);

	assert_equal(typed_config(arena_printf(&test_arena, "%s%s", once, once)),
		     typed_config(once), once);
}

TEST(saying_a_line_twice_is_saying_it_once)
{
	sample_configuration_rows(check_repetition);
}

static void check_feature_removal(const struct sample *sample)
{
	const char *lines = in_context(sample, sample->line);

	VECTOR_FOR_EACH(rule, &grammar_get()->global->rules) {
		const struct element *last = (*rule)->elements.items[(*rule)->elements.count - 1];
		Weft__Config *config;

		if (!sample->rule->feature || last->field != sample->rule->feature)
			continue;
		config = typed_config(arena_printf(&test_arena, "%sno %s", lines,
						   generate_line(&(struct random){ 0 }, *rule)));
		/* A line that stayed would turn its feature on again. */
		assert_equal(typed_config(printed(config)), config, lines);
	}
}

TEST(turning_a_feature_off_removes_its_commands)
{
	sample_configuration_rows(check_feature_removal);
}

static void check_completion(const struct sample *sample)
{
	struct words words = words_of_line(&test_arena, sample->line);
	struct match match = match_line(&test_arena, sample->rule->mode, &words, NULL);
	struct mode_stack *modes = mode_stack_new();
	Weft__Config *config = config_new();

	type_lines(config, modes, sample->path);
	for (const struct step *step = match.steps; step < match.steps + match.step_count; step++) {
		const char *start = words_between(&test_arena, &words, 0, step->word);
		struct completions offered;
		bool found = false;

		if (step->element->kind != ELEMENT_KEYWORD)
			continue;
		offered = config_complete(&test_arena, config, modes,
					  arena_printf(&test_arena, "%s ", start));
		for (size_t i = 0; i < offered.count; i++)
			found |= !strcmp(offered.items[i].word, step->element->name) &&
				 offered.items[i].help[0];
		if (!found)
			ck_abort_msg("\"%s\" is not offered after \"%s\"", step->element->name,
				     start);
	}
	config_free(config);
	mode_stack_free(modes);
}

TEST(every_keyword_is_offered_with_help)
{
	sample_configuration_rows(check_completion);
}

static void check_mistake(const struct sample *sample)
{
	const char *first =
		arena_printf(&test_arena, "%.*s", (int)strcspn(sample->line, " "), sample->line);
	const char *mistyped = arena_printf(&test_arena, "%s xyzzy", first);

	if (load_text(in_context(sample, mistyped)).counts.of[LINE_IGNORED])
		ck_abort_msg("\"%s\" is ignored below:\n%s", mistyped, sample->path);
}

TEST(a_mistyped_command_is_never_ignored)
{
	sample_configuration_rows(check_mistake);
}

static bool is_reachable(struct random *random, const struct rule *rule)
{
	for (int i = 0; i < 10 * SAMPLES_PER_ROW; i++)
		if (match_text(rule->mode, generate_line(random, rule)).rule == rule)
			return true;
	return false;
}

TEST(no_applied_row_is_hidden_by_another)
{
	struct random random = { 1 };

	VECTOR_FOR_EACH(mode, &grammar_get()->modes)
		VECTOR_FOR_EACH(rule, &(*mode)->rules)
			if (rule_is_applied(*rule) && !is_reachable(&random, *rule))
				ck_abort_msg("no line means \"%s\"", (*rule)->command->syntax);
}

static void check_masking(const struct sample *sample)
{
	struct match match = match_text(sample->rule->mode, sample->line);

	for (const struct step *step = match.steps; step < match.steps + match.step_count; step++) {
		const struct value_type *type = step->element->argument.type;
		struct text masked = { 0 }, secret = { 0 };

		/* The second half of a wrapped line has no keyword, and is never quoted. */
		if (!type || !type->is_secret || !step->word)
			continue;
		config_mask_secrets(sample->line, &masked);
		argument_format(&step->element->argument, step->values, &secret);
		if (strstr(keep(&masked), keep(&secret)))
			ck_abort_msg("the secret of \"%s\" shows", sample->line);
	}
}

TEST(every_secret_is_masked)
{
	struct random random = { 1 };

	VECTOR_FOR_EACH(mode, &grammar_get()->modes)
		VECTOR_FOR_EACH(rule, &(*mode)->rules)
			sample_rule(&random, *rule, check_masking);
}

static void check_examples(const struct value_type *type)
{
	struct argument argument = { .type = type };

	ck_assert_msg(type->examples[0] && type->placeholder && type->help, "%s", type->name);
	for (size_t i = 0; i < ARRAY_SIZE(type->examples) && type->examples[i]; i++) {
		struct values values = { .arena = &test_arena };
		struct text again = { 0 };

		ck_assert_msg(type->parse(&argument, type->examples[i], &values), "%s",
			      type->examples[i]);
		ck_assert(argument_format(&argument, values.items, &again));
		ck_assert_str_eq(keep(&again), type->examples[i]);
	}
}

TEST(every_type_writes_its_examples_as_they_were_read)
{
	for (const struct value_type *const *table = value_type_tables; *table; table++)
		for (const struct value_type *type = *table; type->name; type++)
			check_examples(type);
}

TEST(the_reference_is_not_stale)
{
	const char *source = getenv("WEFT_SOURCE");
	struct text fresh = { 0 };

	config_reference(&fresh);
	assert_same(
		read_text(arena_printf(&test_arena, "%s/doc/commands.md", source ? source : ".")),
		keep(&fresh), "doc/commands.md is stale: run `make update-reference`");
}
