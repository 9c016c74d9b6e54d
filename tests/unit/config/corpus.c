/*
 * tests/unit/config/corpus.c - public NX-OS configurations, as their authors saved them.
 */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "tests/unit/config/helpers.h"

/* The files' own typing mistakes. Nothing else may be an error. */
static const char *const mistakes[] = { "\"fabricpatch ", "\"authenticaiton " };

static void assert_errors_are_mistakes(const char *path, const char *report)
{
	for (char *rest = arena_string(&test_arena, report); rest;) {
		const char *line = strsep(&rest, "\n");
		bool is_excused = !strstr(line, ": error: ");

		for (size_t i = 0; i < ARRAY_SIZE(mistakes); i++)
			is_excused |= strstr(line, mistakes[i]) != NULL;
		if (!is_excused)
			ck_abort_msg("%s: %s", path, line);
	}
}

static glob_t find_files(const char *pattern)
{
	glob_t found;

	ck_assert_int_eq(glob(corpus_path(pattern), 0, NULL, &found), 0);
	return found;
}

/* The manual's figures are bounds, so that supporting more cannot make them false. */
static void assert_manual_holds(const struct line_counts *total)
{
	const char *manual = read_text(
		arena_printf(&test_arena, "%s/doc/configuration.md", getenv("WEFT_SOURCE") ?: "."));
	char *at = strstr(manual, "| Applied, at least |");

	ck_assert_ptr_nonnull(at);
	for (enum line_class class = 0; class < LINE_CLASS_COUNT; class ++) {
		size_t stated = strtoul(strpbrk(at, "0123456789"), &at, 10);

		if (class == LINE_APPLIED)
			ck_assert_uint_ge(total->of[class], stated);
		else if (class != LINE_IGNORED)
			ck_assert_uint_le(total->of[class], stated);
	}
}

CORPUS_TEST(only_typing_mistakes_are_errors)
{
	glob_t files = find_files("nxos/*/*.cfg");
	struct line_counts total = { 0 };

	for (size_t i = 0; i < files.gl_pathc; i++) {
		struct outcome outcome = load_text(read_text(files.gl_pathv[i]));

		assert_errors_are_mistakes(files.gl_pathv[i], outcome.report);
		assert_same(canonical(outcome.printed), outcome.printed, files.gl_pathv[i]);
		for (enum line_class class = 0; class < LINE_CLASS_COUNT; class ++)
			total.of[class] += outcome.counts.of[class];
	}
	printf("%zu NX-OS files: %zu lines applied, %zu ignored, %zu unsupported, %zu errors\n",
	       files.gl_pathc, total.of[LINE_APPLIED], total.of[LINE_IGNORED],
	       total.of[LINE_UNSUPPORTED], total.of[LINE_ERROR]);
	fflush(stdout);
	assert_manual_holds(&total);
	globfree(&files);
}

static const char *without_indentation(const char *file)
{
	while (strstr(file, "\n "))
		file = replace_all(file, "\n ", "\n");
	return file;
}

CORPUS_TEST(indentation_changes_nothing)
{
	glob_t files = find_files("nxos/*/*.cfg");

	for (size_t i = 0; i < files.gl_pathc; i++) {
		const char *file = read_text(files.gl_pathv[i]);
		struct outcome flat = load_text(without_indentation(file));

		assert_errors_are_mistakes(files.gl_pathv[i], flat.report);
		assert_same(flat.printed, load_text(file).printed, files.gl_pathv[i]);
	}
	globfree(&files);
}

CORPUS_TEST(the_isis_fabric_loads_as_it_stands)
{
	glob_t files = find_files("nxos/isis-ir/*.cfg");

	for (size_t i = 0; i < files.gl_pathc; i++)
		assert_contains(canonical(read_text(files.gl_pathv[i])), "router bgp 65000\n");
	globfree(&files);
}
