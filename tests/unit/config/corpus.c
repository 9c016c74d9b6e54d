/*
 * tests/unit/config/corpus.c - public NX-OS configurations, as their authors saved them.
 */
#include <ctype.h>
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

/* The guide gives each snippet after a prompt, and takes up its prose again with a capital. */
static const char *snippets_of(const char *guide, size_t *count)
{
	struct text snippets = { 0 };
	bool is_inside = false;

	for (char *rest = arena_string(&test_arena, guide); rest;) {
		const char *line = strsep(&rest, "\n");

		if (strstr(line, "(config") == line) {
			is_inside = true;
			++*count;
		} else if (isupper((unsigned char)line[0])) {
			is_inside = false;
		} else if (is_inside) {
			text_printf(&snippets, "%s\n", line);
		}
	}
	return keep(&snippets);
}

CORPUS_TEST(the_snippets_of_the_programmable_fabric_guide_load)
{
	glob_t files = find_files("../reference/002_*.txt");
	size_t count = 0;
	const char *snippets = snippets_of(read_text(files.gl_pathv[0]), &count);
	struct outcome outcome = load_text(replace_all(snippets, "RR_IP", "10.0.0.9"));

	ck_assert_uint_eq(count, 13);
	ck_assert_str_eq(outcome.report, "");
	assert_contains(outcome.printed, "  ip address 10.98.98.1/24 tag 12345\n");
	assert_contains(outcome.printed, "vrf context VRF-A\n  vni 50000\n");
	assert_contains(outcome.printed, "\n  vrf VRF-A\n");
	assert_contains(outcome.printed, "  vni 30001 l2\n");
	globfree(&files);
}
