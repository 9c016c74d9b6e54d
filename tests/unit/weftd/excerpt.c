#include "weftd/excerpt.h"

#include "tests/support/test.h"

static const char config[] = "feature isis\n"
			     "interface Ethernet1/1\n"
			     "  description isisx\n"
			     "  ip router isis CORE\n"
			     "  isis metric 5\n"
			     "interface Ethernet1/11\n"
			     "  shutdown\n"
			     "router isis CORE\n"
			     "  is-type level-2\n";

TEST(a_name_is_not_the_start_of_a_longer_one)
{
	struct text out = { 0 };

	excerpt_blocks(config, "interface", "Ethernet1/", &out);
	excerpt_blocks(config, "interface", "Ethernet1/11", &out);
	ck_assert_str_eq(text_string(&out), "interface Ethernet1/11\n  shutdown\n");
	text_free(&out);
}

TEST(a_topic_has_its_blocks_and_its_lines_in_other_blocks)
{
	struct text out = { 0 };

	excerpt_topic(config, "isis", &out);
	ck_assert_str_eq(text_string(&out), "feature isis\n"
					    "interface Ethernet1/1\n"
					    "  ip router isis CORE\n"
					    "  isis metric 5\n"
					    "router isis CORE\n"
					    "  is-type level-2\n");
	text_free(&out);
}

TEST(a_tail_is_at_most_everything)
{
	ck_assert_str_eq(excerpt_tail("a\nb\nc\n", 2), "b\nc\n");
	ck_assert_str_eq(excerpt_tail("a\nb\nc\n", 9), "a\nb\nc\n");
	ck_assert_str_eq(excerpt_tail("", 1), "");
}
