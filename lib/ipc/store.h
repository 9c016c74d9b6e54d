/*
 * lib/ipc/store.h - packed objects, in the order of their last change. Private to the bus.
 *
 * The store is also every reader's queue. Each kind has a list with the newest change last, and
 * a reader is just a position in each list. A changed object moves to the end, so it is read
 * once however often it changed, and a new reader gets a snapshot by starting at the front.
 * A removed object stays as a tombstone until every reader has passed it.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "lib/cursor.h"
#include "lib/hash.h"

#define STORE_KINDS 64
/* Past this many tombstones, the reader that is furthest behind is told to give up. */
#define STORE_TOMBSTONE_LIMIT (1U << 21)

struct publisher;

struct stored_object {
	struct hash_node node;
	TAILQ_ENTRY(stored_object) link;
	uint64_t version;
	struct publisher *publisher;
	uint32_t size;
	uint8_t kind;
	bool removed;
	bool stale;
	uint8_t bytes[]; /* A packed Object. */
};

struct store_reader {
	LIST_ENTRY(store_reader) link;
	uint64_t kinds;
	struct stored_object *next[STORE_KINDS];
	bool overrun;
	/* There is something to read, or the reader is overrun. It must not read in this call. */
	void (*wake)(struct store_reader *reader);
};

struct store {
	struct hash_table index;
	TAILQ_HEAD(, stored_object) lists[STORE_KINDS];
	LIST_HEAD(, store_reader) readers;
	uint64_t version;
	size_t tombstones;
};

void store_init(struct store *store);
void store_clear(struct store *store);

/*
 * `packed` is an Object as protobuf-c writes it, with a kind and a key.
 * Find gives the live object with that publisher, kind and key, or NULL.
 */
struct stored_object *store_find(const struct store *store, const struct publisher *publisher,
				 struct cursor packed);
/* The live objects of all publishers with that kind and key: the first, or that after `last`. */
struct stored_object *store_find_any(const struct store *store, struct cursor packed,
				     const struct stored_object *last);
/* Replaces, and frees, any object with the same identity. */
void store_put(struct store *store, struct publisher *publisher, struct cursor packed);
void store_remove(struct store *store, struct stored_object *object);

/* Set `kinds` and `wake` first. */
void store_add_reader(struct store *store, struct store_reader *reader);
void store_remove_reader(struct store *store, struct store_reader *reader);
/* The reader's next change, lowest kind first, or NULL. It stays the next until passed. */
struct stored_object *store_peek(const struct store_reader *reader);
void store_pass(struct store *store, struct store_reader *reader, struct stored_object *object);
