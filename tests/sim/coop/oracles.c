/*
 * tests/sim/coop/oracles.c - every oracle answers for every endpoint, whatever befalls the others.
 */
#include "coopd/oracle/oracle.h"
#include "tests/sim/coop/council.h"
#include "tests/support/test.h"

static void assert_right(const struct council *council)
{
	for (unsigned int i = 1; i <= council->oracle_count; i++) {
		const struct council_node *oracle = &council->oracles[i];

		if (!oracle->coop)
			continue;
		ck_assert_msg(oracle->is_proxy, "oracle %u is no proxy", i);
		ck_assert_msg(council_errors(oracle) == 0, "oracle %u has %u endpoints wrong", i,
			      council_errors(oracle));
	}
}

static void assert_never_wrong(const struct council *council)
{
	assert_right(council);
	for (unsigned int i = 1; i <= council->oracle_count; i++) {
		ck_assert_uint_eq(council->oracles[i].losses, 0);
		ck_assert_uint_eq(council->oracles[i].resurrections, 0);
	}
}

static uint64_t count_of(const struct council_node *node, enum coop_counter counter)
{
	return node->coop->counters[counter];
}

TEST(a_change_goes_to_the_owner_of_its_shard_which_relays_it)
{
	struct council *council = council_new(1, 3, 1);
	uint64_t requests = count_of(&council->oracles[1], COOP_SHARDS_REQUESTED), relayed = 0;

	for (unsigned int endpoint = 0; endpoint < 90; endpoint++) {
		council_attach(council, endpoint, 1);
		council_run(council, MILLISECONDS(2));
		assert_right(council);
	}
	for (unsigned int i = 1; i <= 3; i++) {
		ck_assert_uint_gt(count_of(&council->oracles[i], COOP_REPORTS_RELAYED), 20);
		ck_assert_uint_eq(count_of(&council->oracles[i], COOP_DROP_OLD_REPORT), 0);
		relayed += count_of(&council->oracles[i], COOP_REPORTS_RELAYED);
	}
	ck_assert_uint_eq(relayed, 90 * 2);
	council_run(council, SECONDS(30));
	ck_assert_uint_eq(count_of(&council->oracles[1], COOP_SHARDS_REQUESTED), requests);
	council_free(council);
}

TEST(losing_an_oracle_loses_no_change_that_was_on_its_way)
{
	struct council *council = council_new(2, 2, 4);

	council_populate(council, 500, 4);
	council->oracles[1].host->dead = true;
	council_kill(&council->oracles[1]);
	for (unsigned int endpoint = 450; endpoint < 500; endpoint++) {
		council_detach(council, endpoint);
		council_attach(council, endpoint + 50, 2);
	}
	council_run(council, COOP_DEAD_INTERVAL + MILLISECONDS(100));
	assert_never_wrong(council);
	council_free(council);
}

TEST(an_added_oracle_is_proxy_only_once_it_has_everything)
{
	struct council *council = council_new(3, 2, 4);
	struct council_node *added = &council->oracles[3];

	council_populate(council, 2000, 4);
	council->oracle_count = 3;
	for (unsigned int i = 1; i <= 3; i++)
		council_configure(&council->oracles[i], "");
	council_start(added);
	for (int i = 0; i < 3000 && !added->is_proxy; i++)
		council_run(council, MILLISECONDS(1));
	assert_never_wrong(council);

	/* The leaves have not been told of it, so it lives on what the others say. */
	council_attach(council, 2001, 1);
	council_run(council, SECONDS(1000));
	assert_never_wrong(council);
	ck_assert_uint_eq(added->vteps, 4);
	council_free(council);
}

TEST(an_oracle_that_was_cut_off_brings_no_endpoint_back)
{
	struct council *council = council_new(4, 2, 4);
	struct council_node *outcast = &council->oracles[2];

	council_populate(council, 400, 4);
	outcast->side = 1;
	for (unsigned int endpoint = 0; endpoint < 100; endpoint++)
		council_detach(council, endpoint);
	council_run(council, SECONDS(11));
	ck_assert(!outcast->is_proxy);
	ck_assert(council_has_fault(outcast, "coop-isolated"));
	outcast->side = 0;
	for (int i = 0; i < 15000 && !outcast->is_proxy; i++)
		council_run(council, MILLISECONDS(1));
	assert_never_wrong(council);
	ck_assert(!council_has_fault(outcast, "coop-isolated"));
	council_free(council);
}

TEST(a_leaf_reports_to_both_oracles_while_they_are_apart)
{
	struct council *council = council_new(5, 2, 2);

	council->oracles_are_apart = true;
	council_run(council, SECONDS(10));
	for (unsigned int endpoint = 0; endpoint < 50; endpoint++)
		council_attach(council, endpoint, 1);
	council_run(council, MILLISECONDS(2));
	assert_never_wrong(council);
	council_free(council);
}

TEST(restarting_every_daemon_changes_nothing_in_any_fwdd)
{
	struct council *council = council_new(6, 2, 4);

	council_populate(council, 1000, 4);
	for (unsigned int i = 1; i <= 4; i++) {
		council->leaves[i].changes = council->oracles[i].changes = 0;
		council_kill(&council->leaves[i]);
		if (i <= 2)
			council_kill(&council->oracles[i]);
	}
	council_start(&council->oracles[1]);
	council_start(&council->oracles[2]);
	/* The last comes long after the oracles would have stopped waiting for a new leaf. */
	for (unsigned int i = 1; i <= 4; i++) {
		council_start(&council->leaves[i]);
		council_run(council, SECONDS(12));
	}
	council_run(council, BUS_STALE_HOLD);
	assert_never_wrong(council);
	for (unsigned int i = 1; i <= 4; i++)
		ck_assert_uint_eq(council->leaves[i].changes + council->oracles[i].changes, 0);
	council_free(council);
}

TEST(what_left_while_a_leafs_daemon_was_away_is_withdrawn)
{
	struct council *council = council_new(7, 2, 2);

	council_populate(council, 100, 2);
	council_kill(&council->leaves[1]);
	for (unsigned int endpoint = 0; endpoint < 40; endpoint += 2)
		council_detach(council, endpoint);
	council_start(&council->leaves[1]);
	council_run(council, SECONDS(1));
	assert_never_wrong(council);
	council_free(council);
}

TEST(a_dead_leaf_lasts_for_the_hold_time_and_no_longer)
{
	struct council *council = council_new(8, 3, 3);

	council_populate(council, 300, 3);
	ck_assert_uint_eq(council->leaves[1].vteps, 2);
	council->leaves[3].side = 1;
	council_run(council, SECONDS(295));
	assert_never_wrong(council);
	ck_assert(council_has_fault(&council->leaves[3], "coop-no-oracle"));
	ck_assert_uint_eq(council->leaves[3].vteps, 2);
	for (unsigned int endpoint = 2; endpoint < 300; endpoint += 3)
		council->leaf_of[endpoint] = 0;
	council_run(council, SECONDS(6));
	assert_never_wrong(council);
	ck_assert_uint_eq(council->leaves[1].vteps, 1);
	council_run(council, SECONDS(100));
	assert_never_wrong(council);
	council_free(council);
}

TEST(a_leaf_that_leaves_the_fabric_withdraws_at_once)
{
	struct council *council = council_new(9, 2, 2);

	council_populate(council, 100, 2);
	coop_say_goodbye(council->leaves[2].coop);
	council_kill(&council->leaves[2]);
	for (unsigned int endpoint = 1; endpoint < 100; endpoint += 2)
		council->leaf_of[endpoint] = 0;
	council_run(council, MILLISECONDS(100));
	assert_never_wrong(council);
	council_free(council);
}

TEST(a_full_oracle_says_so_and_takes_the_rest_once_it_has_room)
{
	struct council *council = council_new(11, 1, 1);
	struct council_node *oracle = &council->oracles[1];
	size_t ballast = COOP_CLAIM_LIMIT - 100;

	oracle->coop->directory.claim_count += ballast;
	council_populate(council, 300, 1);
	council_run(council, SECONDS(30));
	ck_assert(council_has_fault(oracle, "coop-full") && oracle->is_proxy);
	ck_assert_uint_eq(council_errors(oracle), 200);
	oracle->coop->directory.claim_count -= ballast;
	council_run(council, SECONDS(30));
	ck_assert(!council_has_fault(oracle, "coop-full"));
	assert_never_wrong(council);
	council_free(council);
}

TEST(a_leaf_too_many_is_refused_until_a_lease_ends)
{
	struct council *council = council_new(12, 1, 1);
	struct council_node *oracle = &council->oracles[1];

	for (unsigned int i = 1; i < COOP_LEAF_LIMIT; i++) {
		struct ip_address absent = ip_from_number(0x0a010000 + i);

		ck_assert(coop_members_renew(oracle->coop, &absent, &absent, SECONDS(3)));
	}
	council_start(&council->leaves[2]);
	council_populate(council, 10, 2);
	ck_assert(council_has_fault(oracle, "coop-full"));
	ck_assert_uint_eq(council_errors(oracle), 5);
	ck_assert_uint_eq(council->leaves[1].vteps, COOP_LEAF_LIMIT - 1);
	council_run(council, SECONDS(4));
	ck_assert(!council_has_fault(oracle, "coop-full"));
	assert_never_wrong(council);
	council_free(council);
}

TEST(digests_find_and_repair_a_damaged_directory)
{
	struct council *council = council_new(10, 2, 2);
	struct coop_directory *directory = &council->oracles[1].coop->directory;

	council_populate(council, 1000, 2);
	for (unsigned int shard = 0; shard < 20; shard++)
		coop_directory_clear_shard(directory, directory->by_index.items[0], shard);
	/* As after a restart with a clock that had been set back. */
	directory->by_index.items[1]->holdings[30].stamp *= 2;
	council_run(council, MILLISECONDS(10));
	ck_assert_uint_gt(council_errors(&council->oracles[1]), 10);
	council_run(council, 2 * COOP_DIGEST_INTERVAL);
	assert_right(council);
	for (unsigned int endpoint = 0; endpoint < 1000; endpoint++)
		council_detach(council, endpoint);
	council_run(council, MILLISECONDS(100));
	assert_right(council);
	ck_assert_uint_eq(directory->claim_count, 0);
	council_free(council);
}

static struct council_node *pick_node(struct council *council, struct random *dice)
{
	unsigned int pick = random_below(dice, 3 + 5);

	return pick < 3 ? &council->oracles[1 + pick] : &council->leaves[pick - 2];
}

static void disturb(struct council *council, struct random *dice)
{
	struct council_node *node = pick_node(council, dice);

	switch (random_below(dice, 4)) {
	case 0:
		council_kill(node);
		council_start(node);
		break;
	case 1:
		node->side = random_below(dice, 2);
		break;
	case 2:
		council->oracles_are_apart = random_below(dice, 2);
		break;
	default:
		council_show(node, "clear coop sessions");
	}
}

TEST_LOOP(after_any_history_every_oracle_has_the_truth, 6)
{
	struct council *council = council_new(_i, 3, 5);
	struct random dice = { _i };

	for (unsigned int i = 1; i <= 5; i++)
		council_configure(&council->leaves[i], " dampening moves 0 within 1 freeze 1\n");
	for (int round = 0; round < 25; round++) {
		for (int i = 0; i < 20; i++) {
			unsigned int endpoint = random_below(&dice, 100);

			if (random_below(&dice, 3))
				council_attach(council, endpoint, 1 + random_below(&dice, 5));
			else
				council_detach(council, endpoint);
			council_run(council, MILLISECONDS(2));
		}
		disturb(council, &dice);
		council_run(council, random_below(&dice, SECONDS(12)));
	}
	council->oracles_are_apart = false;
	for (unsigned int i = 1; i <= COUNCIL_LEAVES; i++)
		council->leaves[i].side = council->oracles[MIN(i, 3)].side = 0;
	council_run(council, SECONDS(30));
	assert_right(council);
	council_free(council);
}
