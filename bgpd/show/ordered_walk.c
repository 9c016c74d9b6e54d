/*
 * bgpd/show/ordered_walk.c - each pass selects the smallest keys above the last one visited.
 */
#include "bgpd/show/ordered_walk.h"

#define PASS_KEYS 16384

struct candidates {
	const struct destination **items;
	size_t count;
	size_t capacity;
};

static int compare_keys(struct cursor left, struct cursor right)
{
	int order = memcmp(left.at, right.at, MIN(left.left, right.left));

	return order != 0 ? order : COMPARE(left.left, right.left);
}

static int compare_destinations(const void *left, const void *right)
{
	return compare_keys(destination_key(*(const struct destination *const *)left),
			    destination_key(*(const struct destination *const *)right));
}

static void keep_smallest(struct candidates *candidates)
{
	VECTOR_SORT(candidates, compare_destinations);
	candidates->count = MIN(candidates->count, PASS_KEYS);
}

static struct candidates select_above(const struct journal *journal, struct cursor floor)
{
	struct candidates candidates = { 0 };
	const struct destination *ceiling = NULL;

	for (size_t row = 0; row < journal->count; row++) {
		const struct destination *destination = journal->rows[row];

		if (!destination || compare_keys(destination_key(destination), floor) <= 0 ||
		    (ceiling && compare_destinations(&destination, &ceiling) > 0))
			continue;
		VECTOR_APPEND(&candidates, destination);
		if (candidates.count == 2 * PASS_KEYS) {
			keep_smallest(&candidates);
			ceiling = candidates.items[PASS_KEYS - 1];
		}
	}
	keep_smallest(&candidates);
	return candidates;
}

static void find_more_keys(struct ordered_walk *walk, const struct rib *rib)
{
	struct walk_key key = { 0 };

	if (walk->keys.count > 0)
		key = walk->keys.items[walk->keys.count - 1];

	struct candidates found = select_above(&rib->journal, cursor_over(key.bytes, key.size));

	walk->keys.count = 0;
	walk->next = 0;
	walk->has_last_keys = found.count < PASS_KEYS;
	VECTOR_FOR_EACH(destination, &found) {
		key.size = (*destination)->key_size;
		memcpy(key.bytes, (*destination)->key, key.size);
		VECTOR_APPEND(&walk->keys, key);
	}
	VECTOR_FREE(&found);
}

const struct destination *ordered_walk_next(struct ordered_walk *walk, const struct rib *rib)
{
	const struct destination *destination = NULL;

	while (!destination) {
		if (walk->next == walk->keys.count && !walk->has_last_keys)
			find_more_keys(walk, rib);
		if (walk->next == walk->keys.count)
			return NULL;

		const struct walk_key *key = &walk->keys.items[walk->next++];

		destination = rib_find(rib, cursor_over(key->bytes, key->size));
	}
	return destination;
}

void ordered_walk_free(struct ordered_walk *walk)
{
	VECTOR_FREE(&walk->keys);
}
