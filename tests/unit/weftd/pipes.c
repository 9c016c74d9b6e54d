/*
 * From the text after a `|`, through weftd's parser, to what weftsh's filters let pass.
 */
#include <string.h>

#include "tests/support/test.h"
#include "vtysh/filter.h"
#include "weftd/shell/pipeline.h"

static const char input[] = "vlan 10\n"
			    "  name a|b\n"
			    "router bgp 1\n"
			    "  neighbor 10.0.0.1\n"
			    "    remote-as 2\n"
			    "  router-id 1.1.1.1\n"
			    "last";

static const struct {
	const char *line;
	const char *output;
} cases[] = {
	{ "show x", input },
	{ "show x | include router", "router bgp 1\n  router-id 1.1.1.1\n" },
	{ "show x|I ^vlan|^last", "vlan 10\nlast\n" },
	{ "show x | inc router bgp  ", "router bgp 1\n" },
	{ "show x | include \"^  name a[ |]b\" | count", "1\n" },
	{ "show x | exclude '^ '", "vlan 10\nrouter bgp 1\nlast\n" },
	{ "show x | begin router-id", "  router-id 1.1.1.1\nlast\n" },
	{ "show x | section vlan", "vlan 10\n  name a|b\n" },
	{ "show x | section neighbor", "  neighbor 10.0.0.1\n    remote-as 2\n" },
	{ "show x | section bgp | exclude router | count", "2\n" },
	{ "show x | include nothing | count", "0\n" },
	{ "show x | grep '-as 2'", "    remote-as 2\n" },
	{ "show x | grep -id", "  router-id 1.1.1.1\n" },
	{ "show x | count|count", "1\n" },
};

TEST_LOOP(filters_do_not_depend_on_where_parts_end, 2 * ARRAY_SIZE(cases))
{
	size_t part_size = _i % 2 ? 1 : strlen(input);
	struct findings findings = { 0 };
	struct filters filters = { 0 };
	struct arena arena = { 0 };
	struct text out = { 0 };
	struct pipeline pipeline;

	ck_assert(pipeline_parse(&arena, cases[_i / 2].line, &pipeline, &findings));
	for (size_t i = 0; i < pipeline.n_filters; i++)
		ck_assert(filters_add(&filters, pipeline.filters[i], &out));
	for (size_t at = 0; at < strlen(input); at += part_size)
		filters_feed(&filters, input + at, part_size, &out);
	filters_finish(&filters, &out);
	ck_assert_str_eq(text_string(&out), cases[_i / 2].output);
	text_free(&out);
	arena_free(&arena);
}

static const struct {
	const char *line;
	unsigned int column;
} mistakes[] = {
	{ "show x |", 9 },
	{ "show x | sort", 10 },
	{ "show x | include", 17 },
	{ "show x | count 5", 16 },
	{ "show x | json | | c", 17 },
	{ "show x | i ''", 13 },
	{ "show x | grep -i vlan", 15 },
};

TEST_LOOP(a_mistake_is_pointed_at, ARRAY_SIZE(mistakes))
{
	struct findings findings = { 0 };
	struct arena arena = { 0 };
	struct pipeline pipeline;

	ck_assert(!pipeline_parse(&arena, mistakes[_i].line, &pipeline, &findings));
	ck_assert_uint_eq(findings.list.items[0].column, mistakes[_i].column);
	findings_free(&findings);
	arena_free(&arena);
}

TEST(only_the_last_stage_is_completed)
{
	struct arena arena = { 0 };
	struct completions choices = pipeline_complete(&arena, "show x | include a|b | se");

	ck_assert_uint_eq(choices.count, 1);
	ck_assert_str_eq(choices.items[0].word, "section");
	choices = pipeline_complete(&arena, "show x | include s");
	ck_assert_uint_eq(choices.count, 1);
	ck_assert(!choices.items[0].is_literal);
	arena_free(&arena);
}
