/*
 * tests/unit/bgpd/rib.c - the decision process, the table's memory, and walking it in order.
 */
#include "bgpd/show/ordered_walk.h"
#include "tests/support/hex.h"
#include "tests/support/test.h"

#define PATH(first) "40 02 06 02 01 0000000" #first
#define LONG_PATH   "40 02 0a 02 02 00000001 00000002"
#define MED(value)  "80 04 04 0000000" #value

static struct arena arena;
static struct clock *test_clock;
static struct next_hop_table next_hops;
static struct timer listener;
static struct rib rib;

static bool want_all(UNUSED void *family, UNUSED const struct attribute_set *set)
{
	return true;
}

static void ignore_choice(UNUSED void *family, UNUSED const struct destination *destination)
{
}

static void ignore_timer(UNUSED struct timer *timer)
{
}

static void set_up(void)
{
	static const struct rib_hooks hooks = { .wants = want_all, .chosen = ignore_choice };

	test_clock = clock_new_virtual();
	next_hop_table_init(&next_hops, bus_new(test_clock, "bgpd"));
	timer_init(&listener, test_clock, ignore_timer);
	rib_init(&rib, test_clock, &next_hops, &hooks, &listener);
}

struct offer {
	const char *attributes;
	enum source_kind kind;
	uint32_t metric;
};

/* From neighbour `number`, which is also the next hop. */
static struct attribute_set *make_set(struct offer offer, uint32_t number)
{
	struct attribute_values values = {
		.source = source_new((struct bgp_source){ .kind = offer.kind,
							  .address = ip_from_number(number),
							  .router_id = number,
							  .can_refresh = true }),
		.next_hop = ip_from_number(number),
		.marks.weight = offer.kind == SOURCE_LOCAL ? LOCAL_WEIGHT : 0,
		.packed = hex_parse(&arena, offer.attributes),
	};
	struct attribute_set *set = attribute_set_intern(&rib.attributes, &values);

	if (set->tracked) {
		set->tracked->reachable = true;
		set->tracked->metric = offer.metric;
	}
	return set;
}

/* Each winner is worse by a later step, if only by its higher router ID. */
static const struct offer contests[][2] = {
	{ { "", SOURCE_LOCAL, 0 }, { "40 05 04 000000c8", SOURCE_INTERNAL, 0 } },
	{ { LONG_PATH "40 05 04 000000c8", SOURCE_INTERNAL, 0 }, { PATH(1), SOURCE_EXTERNAL, 0 } },
	{ { "40 01 01 02" PATH(1), SOURCE_INTERNAL, 0 }, { LONG_PATH, SOURCE_INTERNAL, 0 } },
	{ { "40 01 01 01" MED(9), SOURCE_INTERNAL, 0 }, { "40 01 01 02", SOURCE_INTERNAL, 0 } },
	{ { PATH(1) MED(1), SOURCE_INTERNAL, 0 }, { PATH(1) MED(2), SOURCE_EXTERNAL, 0 } },
	{ { PATH(1) MED(2), SOURCE_EXTERNAL, 9 }, { PATH(2) MED(1), SOURCE_INTERNAL, 0 } },
	{ { "", SOURCE_INTERNAL, 1 }, { "", SOURCE_INTERNAL, 2 } },
	{ { "80 09 04 00000005 80 0a 04 00000001", SOURCE_INTERNAL, 0 },
	  { "80 09 04 00000006", SOURCE_INTERNAL, 0 } },
	{ { "80 09 04 00000005", SOURCE_INTERNAL, 0 },
	  { "80 09 04 00000005 80 0a 04 00000001", SOURCE_INTERNAL, 0 } },
};

TEST_LOOP(each_step_of_the_decision_outranks_the_next, 2 * ARRAY_SIZE(contests))
{
	struct cursor key = cursor_over("key", 3);

	set_up();

	struct attribute_set *sets[] = { make_set(contests[_i / 2][0], 2),
					 make_set(contests[_i / 2][1], 1) };

	rib_announce(&rib, key, sets[_i % 2]);
	rib_announce(&rib, key, sets[!(_i % 2)]);
	ck_assert_ptr_eq(destination_best(rib_find(&rib, key)), sets[0]);
}

/* Compared in pairs, each of these three beats one and loses to the other. */
TEST_LOOP(meds_choose_alike_in_any_order, 6)
{
	struct cursor key = cursor_over("key", 3);

	set_up();

	struct attribute_set *sets[] = {
		make_set((struct offer){ PATH(1) MED(2), SOURCE_INTERNAL, 1 }, 1),
		make_set((struct offer){ PATH(2) MED(5), SOURCE_INTERNAL, 2 }, 2),
		make_set((struct offer){ PATH(1) MED(1), SOURCE_INTERNAL, 3 }, 3),
	};

	for (int i = 0; i < 3; i++)
		rib_announce(&rib, key, sets[(_i + i * (1 + _i / 3)) % 3]);
	ck_assert_ptr_eq(destination_best(rib_find(&rib, key)), sets[1]);
}

/* As long as a MAC/IP route's, and sorting by number. */
static struct cursor numbered_key(uint32_t number)
{
	static uint8_t key[25];
	struct writer writer = writer_over(key, sizeof(key));

	writer_uint(&writer, 4, number);
	return cursor_over(key, sizeof(key));
}

static struct attribute_set *fill(uint32_t count)
{
	struct attribute_set *set = make_set((struct offer){ "", SOURCE_INTERNAL, 0 }, 1);

	/* A prime stride gives every number once, out of order. */
	for (uint64_t i = 0; i < count; i++)
		rib_announce(&rib, numbered_key(i * 7919 % count), set);
	return set;
}

TEST(a_route_takes_56_bytes_and_gives_them_back_in_slices)
{
	const uint32_t count = 50000;

	set_up();

	struct attribute_set *set = fill(count);

	ck_assert_uint_lt(rib.slab.bytes, 62 * count);
	rib_retire(&rib, set->source);
	attribute_set_release(&rib.attributes, set);
	clock_fire_due(test_clock);
	ck_assert(rib.path_count > 0 && rib.path_count < count);
	clock_advance(test_clock, 0);
	ck_assert_uint_eq(rib.destinations.count + rib.attributes.sets.count, 0);
	ck_assert_uint_le(rib.slab.bytes, 256 << 10);
	ck_assert_uint_le(rib.journal.capacity, 256);
}

/* Enough routes for equal hashes, and for the index to take huge pages and give them back. */
TEST(every_route_is_found_while_the_index_grows_and_shrinks)
{
	const uint32_t count = 120000;

	set_up();

	const struct attribute_set *set = fill(count);

	for (uint32_t step = 1; step <= 64; step *= 8) {
		for (uint32_t i = 0; i < count; i++) {
			if ((rib_find(&rib, numbered_key(i)) != NULL) != (i % step == 0))
				ck_abort_msg("%u, when every %uth should be left", i, step);
			if (i % (8 * step) != 0)
				rib_withdraw(&rib, numbered_key(i), set->source);
		}
	}
	ck_assert_uint_le(rib.destinations.capacity, 16 * rib.destinations.count);
}

TEST(a_walk_is_in_order_while_the_table_changes)
{
	const uint32_t count = 40000;
	struct ordered_walk walk = { 0 };
	const struct destination *destination;
	uint32_t expected = 0;

	set_up();

	const struct attribute_set *set = fill(count);

	for (; (destination = ordered_walk_next(&walk, &rib)); expected += 2) {
		if (!bytes_equal(destination_key(destination), numbered_key(expected)))
			ck_abort_msg("%u is missing", expected);
		rib_withdraw(&rib, numbered_key(expected), set->source);
		rib_withdraw(&rib, numbered_key(expected + 1), set->source);
		clock_advance(test_clock, 0);
	}
	ck_assert_uint_eq(expected, count);
	ordered_walk_free(&walk);
}
