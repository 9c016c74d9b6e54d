/*
 * tests/unit/config/properties.c - what must hold of whole configurations, made up from seeds.
 */
#include <string.h>

#include "lib/json.h"
#include "tests/unit/config/generate.h"
#include "tests/unit/config/helpers.h"

#define SEEDS	    12
#define DEPTH_LIMIT 8

typedef VECTOR(const char *) string_vector;

/* Each printed line by itself, below the lines that open its block. */
static string_vector lines_with_paths(const char *text)
{
	const char *paths[DEPTH_LIMIT + 1] = { "" };
	string_vector lines = { 0 };

	for (char *rest = arena_string(&test_arena, text); *rest;) {
		const char *line = strsep(&rest, "\n");
		size_t depth = strspn(line, " ") / 2;

		if (!*line)
			continue;
		paths[depth + 1] = arena_printf(&test_arena, "%s%s\n", paths[depth], line);
		VECTOR_APPEND(&lines, paths[depth + 1]);
	}
	return lines;
}

static const char *shuffled(struct random *random, const char *text)
{
	string_vector lines = lines_with_paths(text);
	struct text result = { 0 };

	while (lines.count) {
		size_t pick = random_below(random, lines.count);

		text_printf(&result, "%send\n", lines.items[pick]);
		lines.items[pick] = lines.items[--lines.count];
	}
	VECTOR_FREE(&lines);
	return keep(&result);
}

/* What a lenient load keeps of a random file. */
static const char *generate_valid(struct random *random)
{
	struct outcome outcome = load_text(generate_file(random));

	if (!outcome.printed)
		ck_abort_msg("nothing was kept:\n%.3000s", outcome.report);
	return outcome.printed;
}

/* A field to a line, so that a failure points at it. */
static const char *as_json(const Weft__Config *config)
{
	struct text json = { 0 };

	json_write_message(&json, &config->base);
	return replace_all(keep(&json), "],", "],\n");
}

TEST_LOOP(printing_then_parsing_changes_nothing, SEEDS)
{
	struct random random = { _i };
	Weft__Config *config = typed_config(generate_file(&random));
	Weft__Config *again = typed_config(printed(config)), *copy = config_copy(config);
	const char *valid = generate_valid(&random);

	assert_same(printed(again), printed(config), "typed");
	assert_same(as_json(again), as_json(config), "what does not print");
	ck_assert(message_equal(&config->base, &again->base));
	ck_assert(message_equal(&config->base, &copy->base));
	assert_same(canonical(valid), valid, "loaded");
	config_free(config);
	config_free(again);
	config_free(copy);
}

TEST_LOOP(the_order_of_lines_does_not_matter, SEEDS)
{
	struct random random = { _i };
	const char *valid = generate_valid(&random);

	assert_same(canonical(shuffled(&random, valid)), valid, "shuffled");
}

static int compare_strings(const void *left, const void *right)
{
	return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static bool has_line(const string_vector *sorted, const char *line)
{
	return sorted->count &&
	       bsearch(&line, sorted->items, sorted->count, sizeof(line), compare_strings);
}

/* A diff's lines with this mark are exactly those that only `side` has. */
static void assert_marks(const char *diff, char mark, const char *side, const char *other)
{
	string_vector lines = lines_with_paths(side), others = lines_with_paths(other), shown;
	struct text kept = { 0 };
	size_t marked = 0, missing = 0;

	for (const char *line = diff; *line; line = strchr(line, '\n') + 1) {
		marked += *line == mark;
		if (*line == mark || *line == ' ')
			text_append_bytes(&kept, line + 1, strcspn(line, "\n"));
	}
	shown = lines_with_paths(keep(&kept));
	VECTOR_SORT(&others, compare_strings);
	VECTOR_SORT(&shown, compare_strings);
	VECTOR_FOR_EACH(line, &lines) {
		if (has_line(&others, *line))
			continue;
		missing++;
		if (!has_line(&shown, *line))
			ck_abort_msg("the diff lacks:\n%s", *line);
	}
	ck_assert_uint_eq(marked, missing);
	VECTOR_FREE(&lines);
	VECTOR_FREE(&others);
	VECTOR_FREE(&shown);
}

TEST_LOOP(a_diff_holds_just_what_differs, SEEDS)
{
	struct random random = { _i };
	Weft__Config *from = typed_config(generate_file(&random));
	Weft__Config *to = typed_config(generate_file(&random));
	struct text diff = { 0 };

	config_diff(from, from, &diff);
	ck_assert_uint_eq(diff.length, 0);
	config_diff(from, to, &diff);
	assert_marks(text_string(&diff), '-', printed(from), printed(to));
	assert_marks(text_string(&diff), '+', printed(to), printed(from));
	text_free(&diff);
	config_free(from);
	config_free(to);
}

TEST_LOOP(a_damaged_file_leaves_a_valid_configuration, SEEDS)
{
	static const char damage[] = "\n\n\r  \t,,--//..!#019no\x1b\xc2\xff";
	struct random random = { _i };
	char *file = arena_string(&test_arena, generate_file(&random));
	size_t size = strlen(file);
	struct outcome outcome;

	for (size_t i = 0; i < size / 60; i++)
		file[random_below(&random, size)] = damage[random_below(&random, strlen(damage))];
	outcome = load_text(file);
	ck_assert_ptr_null(strpbrk(outcome.report, "\x1b\r\xff"));
	ck_assert_ptr_nonnull(outcome.printed);
	assert_same(canonical(outcome.printed), outcome.printed, "damaged");
}
