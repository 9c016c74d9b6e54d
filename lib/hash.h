/*
 * lib/hash.h - an intrusive hash table.
 *
 * An item embeds a hash_node and its key. Keys are hashed and compared as bytes, so they must
 * have no padding. The table never owns its items, and an empty one holds no memory.
 *
 * Buckets are chosen by the top bits of the hash, so a walk visits items in the order of their
 * hashes whatever the size of the table. That lets hash_scan() pause while the table changes.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct hash_node {
	struct hash_node *next;
	uint32_t hash;
};

struct hash_table {
	struct hash_node **buckets;
	size_t count;
	unsigned int bits;
	uint16_t node_offset;
	uint16_t key_offset;
	uint16_t key_size;
};

/* The value of an empty table of `type`, whose members `node` and `key` are named. */
#define HASH_TABLE(type, node, key)                                \
	((struct hash_table){ .node_offset = offsetof(type, node), \
			      .key_offset = offsetof(type, key),   \
			      .key_size = sizeof(((type *)0)->key) })

void *hash_find(const struct hash_table *table, const void *key);
/* The key must not be in the table already. */
void hash_insert(struct hash_table *table, void *item);
void hash_remove(struct hash_table *table, void *item);
/* Forget all items without touching them. */
void hash_clear(struct hash_table *table);

/* Declares item. The body may remove and free that item, but no other, and may not insert. */
#define HASH_FOR_EACH(type, item, table)                                                  \
	for (type *item = hash_first(table), *item##_next = hash_next(table, item); item; \
	     item = item##_next, item##_next = hash_next(table, item))
void *hash_first(const struct hash_table *table);
void *hash_next(const struct hash_table *table, const void *item);

/*
 * Visit about `budget` items from *position, which starts at zero; true while more remain.
 * Between calls the table may change freely: an item that stays is visited exactly once.
 */
bool hash_scan(const struct hash_table *table, uint64_t *position, size_t budget,
	       void (*visit)(void *item, void *context), void *context);

/* For keys of varying size: the caller hashes, and compares along the chain. */
uint32_t hash_bytes(const void *bytes, size_t size, uint64_t seed);
struct hash_node *hash_chain(const struct hash_table *table, uint32_t hash);
void hash_insert_hashed(struct hash_table *table, void *item, uint32_t hash);
