#include "lib/prefix_tree.h"

#include "lib/memory.h"
#include "lib/random.h"
#include "tests/support/test.h"

#define POOL_SIZE 200

/* The tree's values are pointers to these, and the naive answers come from scanning them. */
struct member {
	struct ip_prefix prefix;
	bool present;
};

/* Few bits vary, so that prefixes often hold each other. */
static struct ip_prefix draw_prefix(struct random *dice)
{
	struct ip_prefix prefix = { .address.family = random_below(dice, 2) ? IP_V4 : IP_V6 };
	size_t size = ip_size(&prefix.address);

	prefix.address.bytes[0] = random_next(dice) & 0xc1;
	prefix.address.bytes[size - 1] = random_next(dice) & 0x83;
	prefix.length =
		random_below(dice, 2) ? random_below(dice, 10) : size * 8 - random_below(dice, 9);
	return prefix_network(&prefix);
}

static void check_answers(const struct prefix_tree *tree, const struct member *pool,
			  const struct ip_prefix *probe)
{
	const struct member *exact = NULL, *longest = NULL, *after = NULL;

	for (const struct member *each = pool; each < pool + POOL_SIZE; each++) {
		if (!each->present)
			continue;
		if (prefix_compare(&each->prefix, probe) == 0)
			exact = each;
		if (each->prefix.length <= probe->length &&
		    prefix_contains(&each->prefix, &probe->address) &&
		    (!longest || each->prefix.length > longest->prefix.length))
			longest = each;
		if (prefix_compare(&each->prefix, probe) > 0 &&
		    (!after || prefix_compare(&each->prefix, &after->prefix) < 0))
			after = each;
	}
	if (prefix_tree_find(tree, probe) != exact || prefix_tree_after(tree, probe) != after ||
	    prefix_tree_match(tree, &probe->address, probe->length) != longest)
		ck_abort_msg("a wrong answer for %s", prefix_format(probe).text);
}

TEST_LOOP(it_answers_as_a_scan_does, 5)
{
	struct member pool[POOL_SIZE] = { 0 };
	struct prefix_tree tree = { 0 };
	struct random dice = { _i };

	for (int step = 0; step < 2000; step++) {
		struct member *member = &pool[random_below(&dice, POOL_SIZE)];
		struct ip_prefix probe = draw_prefix(&dice);

		check_answers(&tree, pool, step % 100 ? &probe : &(struct ip_prefix){ 0 });
		if (member->present) {
			prefix_tree_remove(&tree, &member->prefix);
			member->present = false;
		} else if (!prefix_tree_find(&tree, &probe)) {
			*member = (struct member){ probe, true };
			prefix_tree_set(&tree, &probe, member);
		}
	}
	for (size_t i = 0; i < POOL_SIZE; i++)
		prefix_tree_remove(&tree, &pool[i].prefix);
	ck_assert(tree.count == 0 && !tree.roots[0] && !tree.roots[1]);
}
