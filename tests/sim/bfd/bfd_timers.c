/*
 * tests/sim/bfd/bfd_timers.c - BFD's state machine, its pace, and its detection of failure.
 */
#include "tests/sim/bfd/pair.h"
#include "tests/support/test.h"

#define SEEDS 10

static enum verdict verdict_at_one(struct bfd_pair *pair)
{
	return speaker_verdict(&pair->one, FIRST_PORT, "10.0.0.2");
}

static const struct bfd_packet *last_sent(const struct speaker *speaker)
{
	ck_assert_uint_gt(speaker->sent.count, 0);
	return &speaker->sent.items[speaker->sent.count - 1].packet;
}

/* The gaps between packets stay within these bounds, and spread over most of them. */
static void assert_gaps(const struct speaker *speaker, microseconds least, microseconds most)
{
	microseconds shortest = TIME_NEVER, longest = 0, slack = (most - least) / 5;

	ck_assert_uint_gt(speaker->sent.count, 50);
	for (size_t i = 1; i < speaker->sent.count; i++) {
		microseconds gap = speaker->sent.items[i].time - speaker->sent.items[i - 1].time;

		shortest = MIN(shortest, gap);
		longest = MAX(longest, gap);
	}
	ck_assert_msg(shortest >= least && shortest < least + slack && longest <= most &&
			      longest > most - slack,
		      "gaps run from %ld to %ld us", (long)shortest, (long)longest);
}

/* Speaker two is dead, and the test speaks in its place. */
static struct bfd_pair *alone(void)
{
	struct bfd_pair *pair = bfd_pair_new(1, "feature bfd");

	speaker_kill(&pair->two);
	ask_for_session(pair->one.client, FIRST_PORT, "10.0.0.2", true);
	clock_advance(pair->clock, MILLISECONDS(1));
	return pair;
}

static struct bfd_packet saying(const struct bfd_pair *pair, enum bfd_state state)
{
	return (struct bfd_packet){ .state = state,
				    .multiplier = 3,
				    .my_discriminator = 77,
				    .your_discriminator = last_sent(&pair->one)->my_discriminator,
				    .desired_transmit = SECONDS(10),
				    .required_receive = MILLISECONDS(50) };
}

static void say(struct bfd_pair *pair, enum bfd_state state)
{
	struct bfd_packet packet = saying(pair, state);

	speaker_hear(&pair->one, &packet);
	clock_advance(pair->clock, 0);
}

/* From the words of RFC 5880, section 6.8.6. */
static const struct {
	enum bfd_state from, heard, to;
	enum verdict verdict;
} transitions[] = {
	{ BFD_DOWN, BFD_ADMIN_DOWN, BFD_DOWN, VERDICT_UNKNOWN },
	{ BFD_DOWN, BFD_DOWN, BFD_INIT, VERDICT_UNKNOWN },
	{ BFD_DOWN, BFD_INIT, BFD_UP, VERDICT_UP },
	{ BFD_DOWN, BFD_UP, BFD_DOWN, VERDICT_UNKNOWN },
	{ BFD_INIT, BFD_ADMIN_DOWN, BFD_DOWN, VERDICT_UNKNOWN },
	{ BFD_INIT, BFD_DOWN, BFD_INIT, VERDICT_UNKNOWN },
	{ BFD_INIT, BFD_INIT, BFD_UP, VERDICT_UP },
	{ BFD_INIT, BFD_UP, BFD_UP, VERDICT_UP },
	{ BFD_UP, BFD_ADMIN_DOWN, BFD_DOWN, VERDICT_UNKNOWN },
	{ BFD_UP, BFD_DOWN, BFD_DOWN, VERDICT_FAILED },
	{ BFD_UP, BFD_INIT, BFD_UP, VERDICT_UP },
	{ BFD_UP, BFD_UP, BFD_UP, VERDICT_UP },
};

TEST_LOOP(each_state_answers_each_state, ARRAY_SIZE(transitions))
{
	struct bfd_pair *pair = alone();

	if (transitions[_i].from != BFD_DOWN)
		say(pair, transitions[_i].from == BFD_INIT ? BFD_DOWN : BFD_INIT);
	ck_assert_int_eq(last_sent(&pair->one)->state, transitions[_i].from);
	say(pair, transitions[_i].heard);
	ck_assert_int_eq(last_sent(&pair->one)->state, transitions[_i].to);
	ck_assert_int_eq(verdict_at_one(pair), transitions[_i].verdict);
	bfd_pair_free(pair);
}

TEST(an_unanswered_session_is_slow_and_gives_no_verdict)
{
	struct bfd_pair *pair = alone();

	clock_advance(pair->clock, SECONDS(300));
	assert_gaps(&pair->one, MILLISECONDS(1500), SECONDS(2));
	ck_assert_int_eq(last_sent(&pair->one)->desired_transmit, SECONDS(2));
	ck_assert_int_eq(verdict_at_one(pair), VERDICT_UNKNOWN);
	bfd_pair_free(pair);
}

TEST(the_slower_end_sets_each_direction_with_jitter)
{
	struct bfd_pair *pair = bfd_pair_up(1, "bfd interval 100 min_rx 40 multiplier 3");

	speaker_configure(&pair->two, "bfd interval 20 min_rx 200 multiplier 1");
	clock_advance(pair->clock, SECONDS(1));
	pair->one.sent.count = pair->two.sent.count = 0;
	clock_advance(pair->clock, SECONDS(30));
	assert_gaps(&pair->one, MILLISECONDS(150), MILLISECONDS(200));
	assert_gaps(&pair->two, MILLISECONDS(30), MILLISECONDS(36));
	ck_assert_int_eq(verdict_at_one(pair), VERDICT_UP);
	bfd_pair_free(pair);
}

TEST_LOOP(silence_fails_the_session_at_the_detection_time_exactly, SEEDS)
{
	struct bfd_pair *pair = bfd_pair_up(_i, "feature bfd");

	clock_advance(pair->clock, SECONDS(1));
	pair->two.is_mute = true;
	microseconds deadline = pair->two.sent.items[pair->two.sent.count - 1].time +
				pair->cables[0]->latency + MILLISECONDS(150);

	clock_advance(pair->clock, deadline - 1 - clock_now(pair->clock));
	ck_assert_int_eq(verdict_at_one(pair), VERDICT_UP);
	clock_advance(pair->clock, 1);
	ck_assert_int_eq(verdict_at_one(pair), VERDICT_FAILED);
	ck_assert_int_eq(last_sent(&pair->one)->diagnostic, BFD_DETECTION_EXPIRED);
	ck_assert_int_eq(last_sent(&pair->one)->your_discriminator, 0);

	/* The other end hears of it at once, and both keep the verdict until the path is back. */
	clock_advance(pair->clock, MILLISECONDS(1));
	ck_assert_int_eq(pair->two.failures, 1);
	clock_advance(pair->clock, SECONDS(60));
	ck_assert_int_eq(pair->one.verdict_changes + pair->two.verdict_changes, 2);
	pair->two.is_mute = false;
	clock_advance(pair->clock, MILLISECONDS(2001));
	ck_assert_int_eq(verdict_at_one(pair), VERDICT_UP);
	bfd_pair_free(pair);
}

TEST(a_longer_interval_waits_for_the_final)
{
	struct bfd_pair *pair = bfd_pair_up(1, "bfd interval 50 min_rx 50 multiplier 50");

	pair->two.is_mute = true;
	speaker_configure(&pair->one, "bfd interval 900 min_rx 10 multiplier 50");
	clock_advance(pair->clock, SECONDS(2));
	ck_assert_uint_ge(pair->one.sent.count, 40);
	VECTOR_FOR_EACH(sent, &pair->one.sent)
		ck_assert(sent->packet.flags == BFD_POLL &&
			  sent->packet.desired_transmit == MILLISECONDS(900));

	pair->two.is_mute = false;
	clock_advance(pair->clock, SECONDS(1));
	pair->one.sent.count = 0;
	clock_advance(pair->clock, SECONDS(100));
	assert_gaps(&pair->one, MILLISECONDS(675), MILLISECONDS(900));
	ck_assert_int_eq(last_sent(&pair->one)->flags, 0);
	ck_assert_int_eq(pair->one.verdict_changes + pair->two.verdict_changes, 0);
	bfd_pair_free(pair);
}

TEST(a_shorter_detection_time_waits_for_the_final)
{
	struct bfd_pair *pair = bfd_pair_up(1, "bfd interval 10 min_rx 500 multiplier 5");

	pair->one.is_mute = true;
	speaker_configure(&pair->one, "bfd interval 10 min_rx 10 multiplier 5");
	clock_advance(pair->clock, MILLISECONDS(900));
	ck_assert_int_eq(verdict_at_one(pair), VERDICT_UP);
	pair->one.is_mute = false;
	clock_advance(pair->clock, SECONDS(1));
	ck_assert(strstr(speaker_run(&pair->one, "show bfd neighbors details"),
			 "Holdown (hits): 50 ms (0)"));
	bfd_pair_free(pair);
}

TEST_LOOP(no_series_of_timer_changes_causes_a_flap, SEEDS)
{
	struct bfd_pair *pair = bfd_pair_up(_i, "feature bfd");
	struct random dice = { _i };

	pair->cables[0]->latency = MILLISECONDS(2);
	for (int i = 0; i < 200; i++) {
		char *line = xasprintf("bfd interval %d min_rx %d multiplier %d",
				       10 << random_below(&dice, 7), 10 << random_below(&dice, 7),
				       2 + (int)random_below(&dice, 4));

		speaker_configure(random_below(&dice, 2) ? &pair->one : &pair->two, line);
		clock_advance(pair->clock, random_below(&dice, 1 << random_below(&dice, 21)));
		free(line);
	}
	ck_assert_int_eq(pair->one.verdict_changes + pair->two.verdict_changes, 0);
	bfd_pair_free(pair);
}

TEST_LOOP(a_lossy_path_that_heals_ends_up, SEEDS)
{
	struct bfd_pair *pair = bfd_pair_up(_i, "feature bfd");

	pair->cables[0]->loss_percent = 40;
	clock_advance(pair->clock, SECONDS(120));
	ck_assert_int_gt(pair->one.failures, 0);
	pair->cables[0]->loss_percent = 0;
	clock_advance(pair->clock, SECONDS(5));
	ck_assert_int_eq(verdict_at_one(pair), VERDICT_UP);
	ck_assert(strstr(speaker_run(&pair->one, "show bfd neighbors details"),
			 "Holdown (hits): 150 ms"));
	bfd_pair_free(pair);
}

TEST_LOOP(a_neighbor_can_ask_for_no_periodic_packets, 2)
{
	struct bfd_pair *pair = alone();

	say(pair, BFD_INIT);
	struct bfd_packet packet = saying(pair, BFD_UP);

	packet.flags = BFD_FINAL | (_i ? BFD_DEMAND : 0);
	packet.required_receive *= _i;
	speaker_hear(&pair->one, &packet);
	size_t before = pair->one.sent.count;

	clock_advance(pair->clock, SECONDS(20));
	ck_assert_uint_eq(pair->one.sent.count, before);
	packet.flags ^= BFD_FINAL | BFD_POLL;
	speaker_hear(&pair->one, &packet);
	ck_assert_int_eq(last_sent(&pair->one)->flags, BFD_FINAL);

	/* Its wish ends with the session. */
	clock_advance(pair->clock, SECONDS(40));
	ck_assert_uint_gt(pair->one.sent.count, before + 4);
	bfd_pair_free(pair);
}

TEST(the_most_specific_timers_count)
{
	struct bfd_pair *pair = bfd_pair_new(1, "bfd interval 100 min_rx 50 multiplier 3\n"
						"bfd ipv6 interval 200 min_rx 50 multiplier 3\n"
						"interface Ethernet1/2\n"
						"  no switchport\n"
						"  bfd ipv4 interval 300 min_rx 50 multiplier 3\n");
	const struct {
		const char *interface, *one, *two, *command, *expected;
	} rows[] = {
		{ FIRST_PORT, "10.0.0.1", "10.0.0.2", "show bfd ipv4 nei int e1/1 det", " 100000" },
		{ SECOND_PORT, "10.0.0.1", "10.0.0.2", "show bfd ipv4 nei int e1/2 det",
		  " 300000" },
		{ SECOND_PORT, "fe80::1", "fe80::2", "show bfd ipv6 neighbors details", " 200000" },
		{ MULTIHOP, "10.0.0.1", "10.0.0.2", "show bfd nei dest-ip 10.0.0.2 det",
		  " 250000" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		ask_for_session(pair->one.client, rows[i].interface, rows[i].two, true);
		ask_for_session(pair->two.client, rows[i].interface, rows[i].one, true);
	}
	clock_advance(pair->clock, SECONDS(1));
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		const char *shown = strstr(speaker_run(&pair->one, rows[i].command), "MinTxInt:");

		ck_assert_mem_eq(shown + strlen("MinTxInt:"), rows[i].expected, 7);
	}
	bfd_pair_free(pair);
}
