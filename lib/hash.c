#include "lib/hash.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "lib/memory.h"

#define FEWEST_BITS 3
/* In buckets. A large table's nodes are far apart, and none is in the cache. */
#define PREFETCH_DISTANCE 16
#define HASH_SPACE	  (UINT64_C(1) << 32)

uint32_t hash_bytes(const void *bytes, size_t size, uint64_t seed)
{
	return (uint32_t)XXH3_64bits_withSeed(bytes, size, seed);
}

static size_t bucket_count(const struct hash_table *table)
{
	return table->buckets ? (size_t)1 << table->bits : 0;
}

static size_t bucket_of(const struct hash_table *table, uint32_t hash)
{
	return hash >> (32 - table->bits);
}

static struct hash_node *node_of(const struct hash_table *table, const void *item)
{
	return (struct hash_node *)((char *)item + table->node_offset);
}

static char *item_of(const struct hash_table *table, const struct hash_node *node)
{
	return (char *)node - table->node_offset;
}

/* Chains stay sorted by hash, so the order of a walk does not depend on history. */
static void link_node(struct hash_table *table, struct hash_node *node)
{
	struct hash_node **place = &table->buckets[bucket_of(table, node->hash)];

	while (*place && (*place)->hash <= node->hash)
		place = &(*place)->next;
	node->next = *place;
	*place = node;
}

static void resize(struct hash_table *table, unsigned int bits)
{
	struct hash_node **old = table->buckets;
	size_t old_count = bucket_count(table);

	table->bits = bits;
	table->buckets = xcalloc((size_t)1 << bits, sizeof(*old));
	for (size_t i = 0; i < old_count; i++) {
		__builtin_prefetch(old[MIN(i + PREFETCH_DISTANCE, old_count - 1)]);
		while (old[i]) {
			struct hash_node *node = old[i];

			old[i] = node->next;
			link_node(table, node);
		}
	}
	free(old);
}

struct hash_node *hash_chain(const struct hash_table *table, uint32_t hash)
{
	return table->buckets ? table->buckets[bucket_of(table, hash)] : NULL;
}

void *hash_find(const struct hash_table *table, const void *key)
{
	uint32_t hash = hash_bytes(key, table->key_size, 0);

	for (struct hash_node *node = hash_chain(table, hash); node; node = node->next) {
		char *item = item_of(table, node);

		if (node->hash == hash &&
		    memcmp(item + table->key_offset, key, table->key_size) == 0)
			return item;
	}
	return NULL;
}

void hash_insert_hashed(struct hash_table *table, void *item, uint32_t hash)
{
	struct hash_node *node = node_of(table, item);

	if (table->count >= bucket_count(table))
		resize(table, table->buckets ? table->bits + 1 : FEWEST_BITS);
	node->hash = hash;
	link_node(table, node);
	table->count++;
}

void hash_insert(struct hash_table *table, void *item)
{
	const char *key = (char *)item + table->key_offset;

	hash_insert_hashed(table, item, hash_bytes(key, table->key_size, 0));
}

void hash_remove(struct hash_table *table, void *item)
{
	struct hash_node *node = node_of(table, item);
	struct hash_node **place = &table->buckets[bucket_of(table, node->hash)];

	while (*place != node)
		place = &(*place)->next;
	*place = node->next;
	if (--table->count == 0)
		hash_clear(table);
}

void hash_clear(struct hash_table *table)
{
	free(table->buckets);
	table->buckets = NULL;
	table->count = 0;
	table->bits = 0;
}

static void *first_from(const struct hash_table *table, size_t bucket)
{
	for (; bucket < bucket_count(table); bucket++)
		if (table->buckets[bucket])
			return item_of(table, table->buckets[bucket]);
	return NULL;
}

void *hash_first(const struct hash_table *table)
{
	return first_from(table, 0);
}

void *hash_next(const struct hash_table *table, const void *item)
{
	if (!item)
		return NULL;
	const struct hash_node *node = node_of(table, item);

	if (node->next)
		return item_of(table, node->next);
	return first_from(table, bucket_of(table, node->hash) + 1);
}

bool hash_scan(const struct hash_table *table, uint64_t *position, size_t budget,
	       void (*visit)(void *item, void *context), void *context)
{
	size_t visited = 0;

	/* The position is the lowest hash that has not been visited. */
	while (table->buckets && *position < HASH_SPACE && visited < budget) {
		uint32_t lowest = (uint32_t)*position;
		size_t bucket = bucket_of(table, lowest);

		*position = (uint64_t)(bucket + 1) << (32 - table->bits);
		for (struct hash_node *node = table->buckets[bucket], *next; node; node = next) {
			next = node->next;
			if (node->hash >= lowest) {
				visit(item_of(table, node), context);
				visited++;
			}
		}
	}
	return table->buckets && *position < HASH_SPACE;
}
