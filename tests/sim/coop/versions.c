/*
 * tests/sim/coop/versions.c - the later arrival wins, the old leaf is told, and flapping is
 * dampened.
 */
#include <string.h>

#include "coopd/leaf/leaf.h"
#include "tests/sim/coop/council.h"
#include "tests/support/test.h"

static void move(struct council *council, unsigned int endpoint, unsigned int leaf)
{
	council_attach(council, endpoint, leaf);
	council_run(council, MILLISECONDS(5));
}

TEST_LOOP(the_old_leaf_learns_where_an_endpoint_went, 3)
{
	struct council *council = council_new(1, 2, 3);

	move(council, _i, 2);
	move(council, _i, 3);
	ck_assert_uint_eq(council->leaves[2].leaf_of[_i], 3);
	ck_assert_uint_eq(council->leaves[2].coop->counters[COOP_MOVES], 1);
	ck_assert_uint_eq(council->leaves[1].leaf_of[_i], 0);
	for (unsigned int i = 1; i <= 2; i++) {
		ck_assert_uint_eq(council_errors(&council->oracles[i]), 0);
		ck_assert_uint_eq(council->oracles[i].losses, 0);
		ck_assert_uint_eq(council->oracles[i].coop->directory.claim_count, 1);
	}
	council_free(council);
}

TEST(an_earlier_arrival_loses_though_it_is_reported_later)
{
	struct council *council = council_new(2, 2, 2);

	council_kill(&council->leaves[1]);
	move(council, 0, 1);
	move(council, 0, 2);
	council_start(&council->leaves[1]);
	council_run(council, SECONDS(1));
	ck_assert_uint_eq(council->oracles[1].leaf_of[0], 2);
	ck_assert_uint_eq(council->leaves[1].leaf_of[0], 2);
	council_free(council);
}

TEST(a_leaf_whose_clock_is_a_day_behind_still_wins_a_move)
{
	struct council *council = council_new(3, 2, 2);
	struct council_node *slow = &council->leaves[2];

	move(council, 0, 1);
	council_kill(slow);
	move(council, 0, 2);
	council_start(slow);
	slow->coop->leaf->time_offset = slow->coop->time_offset -= SECONDS(86400);
	council_run(council, SECONDS(1));
	ck_assert_uint_eq(council->oracles[1].leaf_of[0], 2);
	ck_assert_uint_eq(council->leaves[1].leaf_of[0], 2);
	council_free(council);
}

TEST(a_static_endpoint_does_not_move)
{
	struct council *council = council_new(4, 1, 2);

	council_attach_sticky(council, 0, 2);
	council_run(council, SECONDS(1));
	move(council, 0, 1);
	ck_assert_uint_eq(council->oracles[1].leaf_of[0], 2);
	ck_assert_uint_eq(council->leaves[1].leaf_of[0], 2);
	council_free(council);
}

/* Returns how often the oracle changed its answer. */
static unsigned int flap(struct council *council, unsigned int moves)
{
	unsigned int before = council->oracles[1].changes;

	for (unsigned int i = 0; i < moves; i++)
		move(council, 0, 1 + i % 2);
	return council->oracles[1].changes - before;
}

TEST(a_flapping_endpoint_stands_still_and_is_followed_again_later)
{
	struct council *council = council_new(5, 2, 2);

	ck_assert_uint_eq(flap(council, 101), 10);
	ck_assert_uint_eq(council->oracles[1].leaf_of[0], 2);
	ck_assert(council_has_fault(&council->leaves[1], "coop-dampened"));
	ck_assert_ptr_nonnull(strstr(council_show(&council->leaves[1], "show coop dampening"),
				     "10000    2001.0000.0000               5 yes    00:04:59\n"));
	ck_assert_ptr_nonnull(strstr(council_show(&council->oracles[1], "show coop database"),
				     " dampened superseded\n"));
	council_run(council, SECONDS(295));
	ck_assert_uint_eq(council->oracles[1].leaf_of[0], 2);
	council_run(council, SECONDS(5));
	ck_assert_uint_eq(council->oracles[1].leaf_of[0], 1);
	ck_assert(!council_has_fault(&council->leaves[1], "coop-dampened"));
	council_free(council);
}

TEST(a_dampened_endpoint_is_found_once_no_other_leaf_claims_it)
{
	struct council *council = council_new(6, 1, 2);

	flap(council, 21);
	coop_say_goodbye(council->leaves[2].coop);
	council_run(council, MILLISECONDS(100));
	ck_assert_uint_eq(council->oracles[1].leaf_of[0], 1);
	ck_assert_uint_eq(council->oracles[1].losses, 0);
	council_free(council);
}

TEST(clearing_or_turning_off_dampening_follows_the_endpoint)
{
	struct council *council = council_new(7, 1, 2);

	flap(council, 21);
	council_show(&council->leaves[1], "clear coop dampening");
	council_run(council, MILLISECONDS(5));
	ck_assert_uint_eq(council->oracles[1].leaf_of[0], 1);
	for (unsigned int i = 1; i <= 2; i++)
		council_configure(&council->leaves[i], " dampening moves 0 within 1 freeze 1\n");
	ck_assert_uint_eq(flap(council, 30), 29);
	council_free(council);
}

TEST(slow_moves_are_never_dampened)
{
	struct council *council = council_new(8, 1, 2);

	for (unsigned int i = 0; i < 20; i++) {
		move(council, 0, 1 + i % 2);
		ck_assert_uint_eq(council_errors(&council->oracles[1]), 0);
		council_run(council, SECONDS(8));
	}
	council_free(council);
}
