/*
 * tests/unit/policy/key_chain.c - keys in time, and their spellings.
 */
#include <string.h>

#include "config/secret.h"
#include "lib/key_chain.h"
#include "tests/support/test.h"
#include "tests/unit/policy/load.h"

#define KEY "key chain K\n  key 1\n"
/* 00:00:00 Jan 1 2030, UTC. */
#define HOUR(count) SECONDS(1893456000 + (count)*3600)
#define NO_KEY	    (-1)

static const char rollover[] = "key chain K\n"
			       " key 0\n" /* It has no secret. */
			       " key 1\n"
			       "  key-string old\n"
			       "  accept-lifetime 00:00:00 January 1 2030 06:00:00 Jan 1 2030\n"
			       "  send-lifetime 01:00:00 Jan 1 2030 duration 14400\n"
			       " key 2\n"
			       "  key-string new\n"
			       "  accept-lifetime 03:00:00 Jan 1 2030 infinite\n"
			       "  send-lifetime 04:00:00 jan 01 2030 infinite\n";

static const struct {
	microseconds now;
	int sent;
	bool accepts_old, accepts_new;
	microseconds next_change;
} moments[] = {
	{ HOUR(0) - 1, NO_KEY, false, false, HOUR(0) },
	{ HOUR(0), NO_KEY, true, false, HOUR(1) },
	{ HOUR(1), 1, true, false, HOUR(3) },
	{ HOUR(4) - 1, 1, true, true, HOUR(4) },
	{ HOUR(4), 2, true, true, HOUR(5) },
	{ HOUR(5), 2, true, true, HOUR(6) },
	{ HOUR(6), 2, false, true, TIME_NEVER },
};

TEST_LOOP(keys_roll_over, ARRAY_SIZE(moments))
{
	Weft__Config *config = must_load(rollover);
	const Weft__KeyChainConfig *chain = key_chain_find(config, "K");
	microseconds now = moments[_i].now;
	const Weft__KeyConfig *sent = key_chain_send_key(chain, now);

	ck_assert_int_eq(sent ? (int)sent->id : NO_KEY, moments[_i].sent);
	ck_assert_ptr_null(key_chain_accept_key(chain, 0, now));
	ck_assert_int_eq(key_chain_accept_key(chain, 1, now) != NULL, moments[_i].accepts_old);
	ck_assert_int_eq(key_chain_accept_key(chain, 2, now) != NULL, moments[_i].accepts_new);
	ck_assert_int_eq(key_chain_next_change(chain, now), moments[_i].next_change);
	config_free(config);
}

TEST(of_keys_without_lifetimes_the_lowest_is_sent)
{
	Weft__Config *config =
		must_load("key chain K\n key 10\n key-string a\n key 9\n key-string b");

	ck_assert_uint_eq(key_chain_send_key(key_chain_find(config, "K"), HOUR(0))->id, 9);
	ck_assert_ptr_null(key_chain_send_key(key_chain_find(config, "k"), HOUR(0)));
	config_free(config);
}

TEST(a_local_lifetime_follows_the_time_zone)
{
	Weft__Config *config = must_load(KEY "send-lifetime local 02:00:00 Jan 1 2030 infinite\n"
					     "accept-lifetime 02:00:00 Jan 1 2030 infinite");
	const Weft__KeyConfig *key = config->key_chains[0]->keys[0];

	setenv("TZ", "EET-2", true);
	ck_assert_int_eq(key_period(key->send).start, HOUR(0));
	ck_assert_int_eq(key_period(key->accept).start, HOUR(2));
	unsetenv("TZ");
	config_free(config);
}

/* The spellings of "cisco" that fill Cisco's manuals. */
TEST(type_7_reads_as_on_other_switches)
{
	const char *spellings[] = { "070c285f4d06", "0822455D0A16", "121A0C041104",
				    "00071A150754" };
	const char *flawed[] = { "", "07", "070c2", "0a0c28", "07zz", "990c28" };
	struct key_secret secret;

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
		ck_assert(type_7_decode(spellings[i], &secret));
		ck_assert_uint_eq(secret.size, 5);
		ck_assert_mem_eq(secret.bytes, "cisco", 5);
	}
	for (size_t i = 0; i < ARRAY_SIZE(flawed); i++)
		ck_assert(!type_7_decode(flawed[i], &secret));
	assert_prints_as(KEY "key-string 0 cisco", KEY "    key-string 7 070c285f4d06\n");
}

#define LONGEST "0123456789012345678901234567890123456789012345678901234567890ü"

TEST(the_longest_secret_is_kept_whole_and_a_longer_refused)
{
	Weft__Config *config = must_load(KEY "key-string " LONGEST);
	struct key_secret secret = key_secret(config->key_chains[0]->keys[0]);

	ck_assert_uint_eq(secret.size, KEY_SECRET_LIMIT);
	ck_assert_mem_eq(secret.bytes, LONGEST, KEY_SECRET_LIMIT);
	assert_refuses(KEY "key-string x" LONGEST, 3, "\"key-string <hidden>\"");
	config_free(config);
}

TEST(secrets_stay_out_of_logs)
{
	const char *lines[] = { "key-string hush", "key-s 0 hush", "key-string 7 hush",
				"bfd authentication keyed-sha1 key-id 1 key hush",
				"bfd auth keyed-sha1 key-id 1 hex-key hush" };

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		struct text masked = { 0 };

		ck_assert(config_mask_secrets(lines[i], &masked));
		ck_assert_ptr_null(strstr(text_string(&masked), "hush"));
		text_free(&masked);
	}
}

TEST(impossible_lifetimes_are_refused)
{
	assert_refuses(KEY "send-lifetime 00:00:00 Feb 30 2030 infinite", 3, "invalid");
	assert_refuses(KEY "send-lifetime 24:00:00 Feb 1 2030 infinite", 3, "invalid");
	assert_refuses(KEY "send-lifetime 00:00:00 Feb 2 2030 00:00:00 Feb 1 2030", 3, "must end");
}
