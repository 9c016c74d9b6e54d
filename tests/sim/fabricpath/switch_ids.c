/*
 * tests/sim/fabricpath/switch_ids.c - DRAP: starts, clashes, merges and restarts.
 */
#include "tests/sim/fabricpath/walk.h"

#define CONFLICT "fabricpath-switch-id-conflict"

static uint32_t id_of(const struct domain *domain, unsigned int number)
{
	return station_switch_id(domain->stations[number]);
}

/* As if an earlier run had been given this ID. */
static void remember(struct domain *domain, unsigned int number, uint16_t id)
{
	domain->stations[number]->memory.switch_id = id;
}

/* From station `first` to `last`, each reaches each by the ID that it sends from. */
static void assert_joined(struct domain *domain, unsigned int first, unsigned int last)
{
	struct walk *walk = walk_new(domain);

	for (unsigned int from = first; from <= last; from++)
		for (unsigned int to = first; to <= last; to++)
			if (!id_of(domain, to) ||
			    walk_unicast(walk, from, 0, id_of(domain, to)) != to)
				ck_abort_msg("s%u does not reach s%u", from, to);
	walk_free(walk);
}

/* Run to the next event, but for no more than 100 ms. */
static void step(struct domain *domain)
{
	domain_run(domain, MIN(clock_next_deadline(domain->clock) - clock_now(domain->clock),
			       MILLISECONDS(100)));
}

TEST(a_new_fabric_waits_for_its_checks_and_forwards_within_15_seconds)
{
	struct domain *domain = fabricpath_network(1, "1-2 2-3");

	for (unsigned int number = 1; number <= 3; number++)
		remember(domain, number, 77);
	domain_start(domain);
	domain_run(domain, SECONDS(8));
	ck_assert_uint_eq(id_of(domain, 3), 0);
	ASSERT_SHOWS(domain, 1, "show fabricpath conflict", "checking-switch-id");
	ASSERT_SHOWS(domain, 1, "show fabricpath isis adjacency",
		     "s2              N/A             1      UP");
	domain_run(domain, SECONDS(2));
	assert_joined(domain, 1, 3);
	ck_assert_uint_eq(id_of(domain, 3), 77);
	ASSERT_SHOWS(domain, 1, "show fabricpath conflict",
		     "No switch-id conflicts\nNo core ports are held");
	domain_free(domain);
}

TEST(the_delays_are_configurable_and_run_side_by_side)
{
	struct domain *domain = fabricpath_network(1, "1-2");

	for (unsigned int number = 1; number <= 2; number++)
		station_configure(domain->stations[number], "fabricpath timers allocate-delay 3\n"
							    "fabricpath timers linkup-delay 5");
	domain_start(domain);
	domain_run(domain, MILLISECONDS(2500));
	ck_assert_uint_ne(id_of(domain, 2), 0);
	ASSERT_SWITCH_ROUTE(domain, 1, 0, id_of(domain, 2), "none");
	ASSERT_SHOWS(domain, 1, "show fabricpath conflict", "linkup-delay");
	domain_run(domain, SECONDS(2));
	assert_joined(domain, 1, 2);
	domain_free(domain);
}

TEST(a_link_within_the_fabric_is_not_delayed_unless_asked)
{
	struct domain *domain = fabricpath_network(1, "1-2");

	fabricpath_number_all(domain);
	fabricpath_start(domain);
	fabricpath_link(domain, 1, 2);
	domain_run(domain, MILLISECONDS(100));
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 1 2");
	station_configure(domain->stations[2], "fabricpath linkup-delay always");
	fabricpath_link(domain, 1, 2);
	domain_run(domain, SECONDS(9));
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 1 2");
	ASSERT_SHOWS(domain, 1, "show fabricpath conflict", "held-by-neighbor");
	domain_run(domain, SECONDS(2));
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 1 2 3");
	domain_free(domain);
}

/* The state is judged after every event, so a gap of a microsecond would fail. */
TEST_LOOP(two_fabrics_merge_with_no_loss, 2)
{
	struct domain *domain = fabricpath_network(_i, "1-2 2-3 1-3 4-5 5-6");

	remember(domain, 1, 77);
	remember(domain, 6, 77);
	if (_i == 1)
		station_configure(domain->stations[1], "fabricpath switch-id 77");
	unsigned int loser = _i == 1 ? 6 : 1, winner = 7 - loser, sibling = _i == 1 ? 4 : 3;

	fabricpath_start(domain);
	fabricpath_link(domain, 3, 4);
	microseconds start = clock_now(domain->clock);

	while (clock_now(domain->clock) < start + SECONDS(21)) {
		step(domain);
		assert_joined(domain, 1, 3);
		assert_joined(domain, 4, 6);
		if (clock_now(domain->clock) >= start + SECONDS(20))
			continue;
		struct walk *walk = walk_new(domain);

		if (walk_unicast(walk, sibling, 0, 77) != loser ||
		    walk_unicast(walk, 3, 0, id_of(domain, 5)) != 0)
			ck_abort_msg("the old ID ended, or the link opened, too soon");
		walk_free(walk);
		if (strcmp(flood_receivers(domain, FLOOD(loser, 1, 10, NULL)),
			   loser == 1 ? "2 3" : "4 5") != 0)
			ck_abort_msg("the moving switch's floods are lost");
	}
	ck_assert_uint_eq(id_of(domain, winner), 77);
	assert_joined(domain, 1, 6);
	ck_assert_str_eq(flood_receivers(domain, FLOOD(1, 2, 10, NULL)), "2 3 4 5 6");
	domain_free(domain);
}

TEST(a_lone_newcomer_gives_way_whatever_its_system_id)
{
	struct domain *domain = fabricpath_network(1, "1-2 2-3");

	remember(domain, 1, 77);
	remember(domain, 3, 77);
	domain_set_carrier(domain, domain->wires.items[1], false);
	fabricpath_start(domain);
	ck_assert_uint_eq(id_of(domain, 3), 77);
	domain_set_carrier(domain, domain->wires.items[1], true);
	domain_run(domain, SECONDS(11));
	ck_assert_uint_eq(id_of(domain, 1), 77);
	assert_joined(domain, 1, 3);
	domain_free(domain);
}

TEST(equal_static_ids_suspend_both_until_mended)
{
	struct domain *domain = fabricpath_network(1, "1-2 2-3 3-4");

	fabricpath_number_all(domain);
	fabricpath_start(domain);
	station_configure(domain->stations[4], "fabricpath switch-id 1");
	domain_run(domain, SECONDS(60));
	for (unsigned int number = 1; number <= 4; number += 3) {
		ck_assert_uint_eq(id_of(domain, number), 0);
		ck_assert(station_has_fault(domain->stations[number], CONFLICT));
		ASSERT_SWITCH_ROUTE(domain, number, 0, 2, "none");
		ASSERT_SHOWS(domain, number, "show fabricpath conflict", "suspended");
	}
	ASSERT_SWITCH_ROUTE(domain, 2, 0, 1, "none");
	ASSERT_SHOWS(domain, 2, "show fabricpath conflict",
		     "1          0200.0000.0401  Suspended  Yes     No         s4");
	assert_joined(domain, 2, 3);
	station_configure(domain->stations[4], "no fabricpath switch-id");
	domain_run(domain, SECONDS(11));
	ck_assert(!station_has_fault(domain->stations[1], CONFLICT));
	ck_assert(!station_has_fault(domain->stations[4], CONFLICT));
	ck_assert_uint_eq(id_of(domain, 1), 1);
	assert_joined(domain, 1, 4);
	domain_free(domain);
}

TEST(a_new_static_id_displaces_an_automatic_one_with_no_loss)
{
	struct domain *domain = fabricpath_network(1, "1-2 2-3");

	fabricpath_start(domain);
	uint32_t wanted = id_of(domain, 3);

	station_configure(domain->stations[1], "fabricpath switch-id %u", wanted);
	for (microseconds end = clock_now(domain->clock) + SECONDS(41);
	     clock_now(domain->clock) < end; step(domain))
		assert_joined(domain, 1, 3);
	ck_assert_uint_eq(id_of(domain, 1), wanted);
	ASSERT_SHOWS(domain, 2, "show fabricpath switch-id", "Total Switch-ids: 3\n");
	domain_free(domain);
}

TEST(a_dead_switch_does_not_clash_with_its_replacement)
{
	struct domain *domain = fabricpath_network(1, "1-2");

	fabricpath_number_all(domain);
	fabricpath_start(domain);
	station_crash(domain->stations[2]);
	domain_set_carrier(domain, domain->wires.items[0], false);
	fabricpath_link(domain, 1, 3);
	station_configure(domain->stations[3], "fabricpath switch-id 2");
	station_start(domain->stations[3], false);
	domain_run(domain, SECONDS(11));
	ASSERT_SHOWS(domain, 3, "show fabricpath isis database", "s2.00-00");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 2");
	domain_free(domain);
}

TEST(an_id_survives_a_stop_and_a_start)
{
	struct domain *domain = fabricpath_network(1, "1-2");

	/* After this clash, the ID is not one that the switch would first think of. */
	remember(domain, 1, 77);
	remember(domain, 2, 77);
	fabricpath_start(domain);
	uint32_t id = id_of(domain, 1);

	station_stop(domain->stations[1]);
	domain_run(domain, SECONDS(5));
	ASSERT_SWITCH_ROUTE(domain, 2, 0, id, "none");
	fabricpath_start(domain);
	ck_assert_uint_eq(id_of(domain, 1), id);
	assert_joined(domain, 1, 2);
	domain_free(domain);
}

static void count_change(void *context, UNUSED const struct bus_change *change)
{
	++*(unsigned int *)context;
}

/* The first root, the second, and a switch that is neither. */
TEST_LOOP(a_crash_changes_nothing_that_any_fwdd_sees, 3)
{
	struct domain *domain = fabricpath_network(_i, "1-2 2-3 3-4 4-1 4-1");
	unsigned int changes = 0;

	for (unsigned int number = 1; number <= 4; number++) {
		station_listen(domain->stations[number], 10, "239.1.1.1", true);
		bus_subscribe(domain->stations[number]->fwdd,
			      (struct bus_subscriber){ .kinds = BUS_ALL_KINDS,
						       .changed = count_change,
						       .context = &changes });
	}
	fabricpath_start(domain);
	ck_assert_uint_gt(changes, 0);
	changes = 0;
	station_crash(domain->stations[4 - _i]);
	domain_run(domain, MILLISECONDS(500));
	station_start(domain->stations[4 - _i], true);
	domain_run(domain, BUS_STALE_HOLD + SECONDS(10));
	ck_assert_uint_eq(changes, 0);
	assert_joined(domain, 1, 4);
	domain_free(domain);
}

TEST(turning_the_feature_off_withdraws_everything)
{
	struct domain *domain = fabricpath_network(1, "1-2");

	fabricpath_number_all(domain);
	fabricpath_start(domain);
	station_configure(domain->stations[1], "no feature-set fabricpath");
	domain_run(domain, SECONDS(2));
	ck_assert_uint_eq(id_of(domain, 1), 0);
	ASSERT_TREE(domain, 1, 1, "none");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "none");
	ASSERT_SWITCH_ROUTE(domain, 2, 0, 1, "none");
	domain_free(domain);
}

#define STATIONS 8

static void restart(struct domain *domain, unsigned int number, bool crashes)
{
	struct station *station = domain->stations[number];

	if (crashes) {
		station_crash(station);
	} else {
		station_stop(station);
		remember(domain, number, 1 + random_below(&domain->dice, 3));
	}
	domain_run(domain, MILLISECONDS(random_below(&domain->dice, 2000)));
	station_start(station, crashes);
}

static void disturb(struct domain *domain)
{
	struct random *dice = &domain->dice;
	unsigned int number = 1 + random_below(dice, STATIONS), kind = random_below(dice, 8);

	if (kind < 2)
		restart(domain, number, kind == 0);
	else if (kind == 2)
		station_configure(domain->stations[number], "fabricpath switch-id %u",
				  1 + (unsigned int)random_below(dice, 3));
	else if (kind == 3)
		station_configure(domain->stations[number], "no fabricpath switch-id");
	else
		domain_set_carrier(domain,
				   domain->wires.items[random_below(dice, domain->wires.count)],
				   kind % 2);
	domain_run(domain, MILLISECONDS(random_below(dice, 8000)));
}

/* Three IDs are fought over, while links fail, lose PDUs, and switches restart in mid-move. */
TEST_LOOP(any_history_ends_in_one_fabric_with_unique_ids, 8)
{
	struct domain *domain =
		fabricpath_network(_i, "1-2 2-3 3-4 4-1 4-5 5-6 6-7 7-8 8-5 8-5 2-7");

	VECTOR_FOR_EACH(wire, &domain->wires)
		(*wire)->loss_percent = _i % 2 * 5;
	fabricpath_start(domain);
	for (size_t i = 0; i < 30; i++)
		disturb(domain);
	for (unsigned int number = 1; number <= STATIONS; number++)
		station_configure(domain->stations[number], "no fabricpath switch-id");
	VECTOR_FOR_EACH(wire, &domain->wires) {
		(*wire)->loss_percent = 0;
		domain_set_carrier(domain, *wire, true);
	}
	domain_run(domain, SECONDS(70));
	assert_joined(domain, 1, STATIONS);
	for (unsigned int number = 1; number <= STATIONS; number++)
		ASSERT_SHOWS(domain, number, "show fabricpath conflict",
			     "No switch-id conflicts\nNo core ports are held");
	for (uint32_t ftag = 1; ftag <= 2; ftag++)
		ck_assert_str_eq(flood_receivers(domain, FLOOD(1, ftag, 10, NULL)),
				 "2 3 4 5 6 7 8");
	domain_free(domain);
}
