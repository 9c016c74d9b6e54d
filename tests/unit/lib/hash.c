#include "lib/hash.h"

#include "lib/memory.h"
#include "tests/support/test.h"

#define ITEM_COUNT 2000

struct item {
	uint32_t key;
	struct hash_node node;
	unsigned int visits;
};

static struct item items[ITEM_COUNT];

static void insert_range(struct hash_table *table, uint32_t first, uint32_t end)
{
	for (uint32_t key = first; key < MIN(end, ITEM_COUNT); key++) {
		items[key] = (struct item){ .key = key };
		hash_insert(table, &items[key]);
	}
}

TEST(a_walk_may_remove_its_item)
{
	struct hash_table table = HASH_TABLE(struct item, node, key);

	insert_range(&table, 0, ITEM_COUNT);
	HASH_FOR_EACH(struct item, item, &table)
		if (item->key % 2)
			hash_remove(&table, item);
	for (uint32_t key = 0; key < ITEM_COUNT; key++)
		ck_assert_ptr_eq(hash_find(&table, &key), key & 1 ? NULL : &items[key]);
	HASH_FOR_EACH(struct item, item, &table)
		hash_remove(&table, item);
	ck_assert_ptr_null(table.buckets);
}

static void count_visit(void *item, void *context UNUSED)
{
	((struct item *)item)->visits++;
}

TEST(a_paused_scan_survives_growth)
{
	struct hash_table table = HASH_TABLE(struct item, node, key);
	uint64_t position = 0;

	insert_range(&table, 0, 100);
	for (uint32_t next = 100; hash_scan(&table, &position, 5, count_visit, NULL); next += 50)
		insert_range(&table, next, next + 50);
	ck_assert_uint_eq(table.count, ITEM_COUNT);
	for (uint32_t key = 0; key < ITEM_COUNT; key++)
		ck_assert(items[key].visits == 1 || (key >= 100 && items[key].visits == 0));
	hash_clear(&table);
}
