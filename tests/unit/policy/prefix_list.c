/*
 * tests/unit/policy/prefix_list.c - what prefix lists permit, and how they are edited.
 */
#include <string.h>

#include "lib/policy/policy.h"
#include "lib/random.h"
#include "tests/support/test.h"
#include "tests/unit/policy/load.h"

static const struct {
	const char *entry, *route;
	bool permitted;
} cases[] = {
	{ "10.0.0.0/8", "10.0.0.0/8", true },
	{ "10.0.0.0/8", "10.0.0.0/9", false },
	{ "10.0.0.0/8 le 32", "10.0.0.0/7", false },
	{ "10.0.0.0/8 le 32", "11.0.0.0/24", false },
	{ "10.0.0.0/8 le 24", "10.0.0.0/8", true },
	{ "10.0.0.0/8 le 24", "10.1.1.0/25", false },
	{ "10.0.0.0/8 ge 24", "10.1.0.0/23", false },
	{ "10.0.0.0/8 ge 24", "10.1.1.1/32", true },
	{ "10.0.0.0/8 eq 24", "10.1.1.0/24", true },
	{ "10.0.0.0/8 eq 24", "10.1.1.0/25", false },
	{ "0.0.0.0/0", "0.0.0.0/0", true },
	{ "0.0.0.0/0", "10.0.0.0/8", false },
	{ "0.0.0.0/0 le 32", "::/0", false },
	{ "2001:db8::/32 ge 64", "2001:db8::1/128", true },
	{ "2001:db8::/32 ge 48 le 64", "2001:db8:1::/65", false },
};

TEST_LOOP(an_entry_matches_its_lengths, ARRAY_SIZE(cases))
{
	bool is_ipv6 = strchr(cases[_i].entry, ':');
	char *line =
		xasprintf("%s prefix-list L permit %s", is_ipv6 ? "ipv6" : "ip", cases[_i].entry);
	Weft__Config *config = must_load(line);
	struct policy *policy = policy_new(config, NULL);
	const struct prefix_list *list = policy_prefix_list(policy, is_ipv6 ? IP_V6 : IP_V4, "L");
	struct ip_prefix route = prefix_of(cases[_i].route);

	ck_assert_int_eq(prefix_list_permits(list, &route), cases[_i].permitted);
	policy_free(policy);
	config_free(config);
	free(line);
}

TEST(an_empty_or_undefined_list_permits_all)
{
	Weft__Config *config = must_load("ip prefix-list EMPTY description nothing here\n"
					 "ipv6 prefix-list OTHER deny ::/0 le 128");
	struct policy *policy = policy_new(config, NULL);
	struct ip_prefix route = prefix_of("10.0.0.0/8");

	ck_assert(prefix_list_permits(policy_prefix_list(policy, IP_V4, "EMPTY"), &route));
	ck_assert(prefix_list_permits(policy_prefix_list(policy, IP_V4, "OTHER"), &route));
	policy_free(policy);
	config_free(config);
}

struct naive_entry {
	struct ip_prefix prefix;
	unsigned int ge, le;
	bool permits;
};

/* Few bits vary, so that prefixes nest and repeat. */
static struct ip_prefix random_prefix(struct random *dice)
{
	struct ip_prefix prefix = { ip_from_number(random_next(dice) & 0xc1818181),
				    random_below(dice, 33) };

	return prefix_network(&prefix);
}

static bool naive_permits(const struct naive_entry *entries, size_t count,
			  const struct ip_prefix *route)
{
	for (const struct naive_entry *entry = entries; entry < entries + count; entry++)
		if (route->length >= entry->ge && route->length <= entry->le &&
		    prefix_contains(&entry->prefix, &route->address))
			return entry->permits;
	return false;
}

TEST_LOOP(the_tree_agrees_with_trying_each_entry, 10)
{
	struct random dice = { _i };
	struct naive_entry entries[200];
	struct text text = { 0 };
	unsigned int permitted = 0;

	for (size_t i = 0; i < ARRAY_SIZE(entries); i++) {
		struct naive_entry *entry = &entries[i];

		entry->prefix = random_prefix(&dice);
		entry->ge = entry->prefix.length + random_below(&dice, 33 - entry->prefix.length);
		entry->le = entry->ge + random_below(&dice, 33 - entry->ge);
		entry->permits = random_below(&dice, 2);
		text_printf(&text, "ip prefix-list L seq %zu %s %s ge %u le %u\n", i + 1,
			    entry->permits ? "permit" : "deny", prefix_format(&entry->prefix).text,
			    entry->ge, entry->le);
	}
	Weft__Config *config = must_load(text_string(&text));
	struct policy *policy = policy_new(config, NULL);

	for (int i = 0; i < 10000; i++) {
		struct ip_prefix route = random_prefix(&dice);
		bool expected = naive_permits(entries, ARRAY_SIZE(entries), &route);

		if (prefix_list_permits(policy_prefix_list(policy, IP_V4, "L"), &route) != expected)
			ck_abort_msg("%s is misjudged", prefix_format(&route).text);
		permitted += expected;
	}
	ck_assert(permitted > 500 && permitted < 9500);
	policy_free(policy);
	config_free(config);
	text_free(&text);
}

TEST(entries_without_a_number_follow_the_last_and_do_not_repeat)
{
	assert_prints_as("ip prefix-list L permit 10.1.0.0/16\n"
			 "ip prefix-list L seq 13 deny 10.2.0.0/16\n"
			 "ip prefix-list L permit 10.3.9.9/16 le 24 ge 20\n"
			 "ip prefix-list L permit 10.1.0.0/16\n",
			 "ip prefix-list L seq 5 permit 10.1.0.0/16\n"
			 "ip prefix-list L seq 13 deny 10.2.0.0/16\n"
			 "ip prefix-list L seq 18 permit 10.3.0.0/16 ge 20 le 24\n");
}

TEST(entries_go_by_number_by_content_or_all_at_once)
{
	assert_prints_as("ip prefix-list L permit 10.1.0.0/16\n"
			 "ip prefix-list L permit 10.2.0.0/16\n"
			 "ip prefix-list L permit 10.2.0.0/16 eq 24\n"
			 "ip prefix-list WHOLE permit 10.1.0.0/16\n"
			 "ipv6 prefix-list L permit ::/0\n"
			 "no ip prefix-list L seq 5\n"
			 "no ip prefix-list L permit 10.2.0.0/16 eq 24\n"
			 "no ip prefix-list L deny 10.2.0.0/16\n"
			 "no ip prefix-list WHOLE\n"
			 "no ipv6 prefix-list L permit ::/0\n",
			 "ip prefix-list L seq 10 permit 10.2.0.0/16\n");
}

TEST(an_entry_that_cannot_be_is_refused)
{
	assert_refuses("ip prefix-list L seq 5 permit 10.0.0.0/8 eq 7", 1, "lengths");
	assert_refuses("!\nip prefix-list L permit 10.0.0.0/8 ge 24 le 16", 2, "lengths");
	assert_refuses("ip prefix-list L seq 4294967294 permit 10.0.0.0/8\n"
		       "ip prefix-list L permit 11.0.0.0/8",
		       2, "no room");
}
