#include "tests/unit/policy/load.h"

#include <check.h>
#include <string.h>

Weft__Config *must_load(const char *text)
{
	struct findings findings = { 0 };
	Weft__Config *config = config_load(text, strlen(text), &findings, NULL);

	ck_assert_msg(!findings_refuse(&findings), "%s", findings.list.items->text);
	findings_free(&findings);
	return config;
}

void assert_prints_as(const char *text, const char *expected)
{
	Weft__Config *config = must_load(text);
	struct text printed = { 0 };

	config_print(config, &printed);
	ck_assert_str_eq(text_string(&printed), expected);
	text_free(&printed);
	config_free(config);
}

void assert_refuses(const char *text, unsigned int line, const char *reason)
{
	struct findings findings = { 0 };

	config_free(config_load(text, strlen(text), &findings, NULL));
	ck_assert(findings_refuse(&findings));
	/* A note may follow, on what a lenient load would close. */
	for (size_t i = 1; i < findings.list.count; i++)
		ck_assert_int_eq(findings.list.items[i].class, LINE_IGNORED);
	ck_assert_uint_eq(findings.list.items->line, line);
	ck_assert_msg(strstr(findings.list.items->text, reason), "%s", findings.list.items->text);
	findings_free(&findings);
}

struct ip_prefix prefix_of(const char *text)
{
	struct ip_prefix prefix;

	ck_assert(prefix_parse(text, &prefix));
	return prefix;
}
