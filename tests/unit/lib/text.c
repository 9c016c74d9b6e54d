#include "lib/text.h"

#include "tests/support/test.h"

TEST(untrusted_words_cannot_reach_the_terminal)
{
	struct text text = { 0 };

	text_append_printable(&text, "caf\xc3\xa9\n\x1b[2J\xff\xc2\x9b\xc0\xaf");
	ck_assert_str_eq(text_string(&text), "caf\xc3\xa9\\x0a\\x1b[2J\\xff\\xc2\\x9b\\xc0\\xaf");
	text_free(&text);
}

TEST(numbers_are_whole_and_bounded)
{
	const char *bad[] = { "", "-1", "+1", " 1", "1x", "18446744073709551616" };
	uint64_t number;

	ck_assert(number_parse("18446744073709551615", UINT64_MAX, &number));
	ck_assert_uint_eq(number, UINT64_MAX);
	ck_assert(!number_parse("4095", 4094, &number));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		ck_assert_msg(!number_parse(bad[i], UINT64_MAX, &number), "%s", bad[i]);
}

TEST(ages_print_as_on_nxos)
{
	const uint64_t hour = 3600, day = 24 * hour;

	ck_assert(strcmp(uptime_format(hour + 123).text, "01:02:03") == 0);
	ck_assert(strcmp(uptime_format(3 * day + 11 * hour).text, "3d11h") == 0);
	ck_assert(strcmp(uptime_format(37 * day).text, "5w2d") == 0);
	ck_assert(strcmp(uptime_format(807 * day).text, "2y11w") == 0);
}
