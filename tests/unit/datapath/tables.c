/*
 * The tables against a naive model, and what they promise to a mirror.
 */
#include "fwdd/tables/mirror.h"
#include "lib/random.h"
#include "tests/unit/datapath/leaf.h"

#define KEYS	 40
#define CAPACITY 12

/* Route number n has the length n % 20 + 13, so that the routes nest. */
static struct ip_prefix prefix_number(int number)
{
	return (struct ip_prefix){ ip_from_number(0x0a000000 + (number / 20 << 9)),
				   number % 20 + 13 };
}

struct copy {
	struct table_mirror mirror;
	struct tables *tables;
	struct table_gaps gaps;
	bool refusing;
};

static bool copy_write(struct table_mirror *mirror, enum table_id table, const void *key,
		       const void *entry)
{
	struct copy *copy = CONTAINER_OF(mirror, struct copy, mirror);

	if (!copy->refusing)
		tables_set(copy->tables, table, key, entry);
	return !copy->refusing;
}

static void copy_erase(struct table_mirror *mirror, enum table_id table, const void *key)
{
	tables_delete(CONTAINER_OF(mirror, struct copy, mirror)->tables, table, key);
}

static void copy_set_gaps(struct table_mirror *mirror, const struct table_gaps *gaps)
{
	CONTAINER_OF(mirror, struct copy, mirror)->gaps = *gaps;
}

/* The mirror has the entry as it is, or knows that it may not. */
static void check_mirrored(const void *key, const void *entry, void *context)
{
	const struct copy *copy = context;
	const struct route_key *route = key;
	const void *copied = tables_find(copy->tables, TABLE_ROUTE, key);

	if (copied ? memcmp(copied, entry, sizeof(struct address_entry)) != 0
		   : !(copy->gaps.tables & 1 << TABLE_ROUTE) ||
			     copy->gaps.route_length < route->length)
		ck_abort_msg("the mirror is wrong about a /%u", route->length);
}

static uint32_t naive_match(const struct tables *tables, const struct ip_address *address)
{
	uint32_t best = 0;
	int best_length = -1;

	for (int number = 0; number < KEYS; number++) {
		struct ip_prefix prefix = prefix_number(number);
		struct route_key key = route_key_from_prefix(DEFAULT_VRF, &prefix);
		const struct address_entry *entry = tables_find(tables, TABLE_ROUTE, &key);

		if (entry && prefix_contains(&prefix, address) && prefix.length > best_length) {
			best = entry->destination;
			best_length = prefix.length;
		}
	}
	return best;
}

TEST_LOOP(any_history_leaves_the_mirror_right_and_the_longest_match_found, 10)
{
	struct random random = { _i };
	struct tables *tables = tables_new(&(struct table_profile){ { [TABLE_ROUTE] = CAPACITY } });
	struct copy copy = { .mirror = { copy_write, copy_erase, copy_set_gaps, NULL, NULL },
			     .tables = tables_new(&default_table_profile) };

	tables_set_mirror(tables, &copy.mirror);
	for (uint32_t step = 1; step <= 1000; step++) {
		struct ip_prefix prefix = prefix_number(random_below(&random, KEYS));
		struct route_key key = route_key_from_prefix(DEFAULT_VRF, &prefix);
		struct ip_address address =
			ip_from_number(0x0a000000 + (1 << random_below(&random, 21)) / 2);

		copy.refusing = _i % 2 && random_below(&random, 10) == 0;
		if (random_below(&random, 5) < 2)
			tables_set(tables, TABLE_ROUTE, &key,
				   &(struct address_entry){ .destination = step });
		else
			tables_delete(tables, TABLE_ROUTE, &key);
		tables_walk(tables, TABLE_ROUTE, check_mirrored, &copy);

		struct table_usage usage = tables_usage(tables, TABLE_ROUTE);
		const struct address_entry *match = tables_match_route(
			tables, &(struct host_key){ DEFAULT_VRF, table_address_from_ip(&address) });

		if (usage.used != tables_usage(copy.tables, TABLE_ROUTE).used ||
		    usage.used > CAPACITY ||
		    (_i % 2 == 0 && usage.overflow && usage.used < CAPACITY) ||
		    !usage.overflow != !copy.gaps.tables)
			ck_abort_msg("step %u: %zu used, %zu overflow", step, usage.used,
				     usage.overflow);
		if ((match ? match->destination : 0) != naive_match(tables, &address))
			ck_abort_msg("step %u: wrong match for %s", step, ip_format(&address).text);
	}
	ck_assert_uint_gt(tables_usage(tables, TABLE_ROUTE).peak, CAPACITY);
	tables_free(tables);
	tables_free(copy.tables);
}
END_TEST

TEST(a_local_address_fits_in_a_full_table)
{
	struct table_profile profile = default_table_profile;

	profile.capacity[TABLE_HOST] = 1;

	struct leaf *leaf = leaf_new(&profile);

	set_host(leaf, "10.0.0.1", (struct address_entry){ .destination = VIA_SPINE_1 });
	set_host(leaf, "10.0.0.2", (struct address_entry){ .destination = VIA_SPINE_1 });
	ck_assert_uint_eq(tables_usage(leaf->tables, TABLE_HOST).overflow, 1);
	set_host(leaf, "10.0.0.2", (struct address_entry){ .flags = HOST_LOCAL });
	ck_assert_uint_eq(tables_usage(leaf->tables, TABLE_HOST).overflow, 0);
	leaf_free(leaf);
}
END_TEST

TEST(a_default_route_serves_only_its_own_family_and_vrf)
{
	struct leaf *leaf = leaf_new(&default_table_profile);

	set_route(leaf, "::/0", VIA_SPINE_1);
	ck_assert(tables_match_route(leaf->tables,
				     &(struct host_key){ 0, address_of("2001:db8::9") }));
	ck_assert(!tables_match_route(leaf->tables,
				      &(struct host_key){ 1, address_of("2001:db8::9") }));
	ck_assert(
		!tables_match_route(leaf->tables, &(struct host_key){ 0, address_of("10.8.0.1") }));
	leaf_free(leaf);
}
END_TEST
