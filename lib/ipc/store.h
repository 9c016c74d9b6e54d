/*
 * lib/ipc/store.h - packed objects, in the order of their last change. Private to the bus.
 *
 * The store is also every reader's queue. Each kind has a list with the newest change last, and
 * a reader is just a position in each list. A changed object moves to the end, so it is read
 * once however often it changed, and a new reader gets a snapshot by starting at the front.
 * A removed object stays as a tombstone until every reader has passed it.
 *
 * There can be millions of objects, most of them a few dozen bytes long. So they lie in a slab, and
 * refer to each other by its handles, which halves what is kept beside each.
 */
#pragma once

#include <bsd/sys/queue.h>

#include "lib/cursor.h"
#include "lib/slab.h"

#define STORE_KINDS 64
/* Past this many tombstones, the reader that is furthest behind is told to give up. */
#define STORE_TOMBSTONE_LIMIT (1U << 21)

struct publisher;

struct stored_object {
	struct publisher *publisher;
	slab_handle chained; /* The next in its bucket of the index. */
	uint32_t hash;
	slab_handle older;
	slab_handle newer;
	uint64_t version : 48;
	uint64_t kind : 6;
	uint64_t removed : 1;
	uint64_t stale : 1;
	uint64_t
		inline_size : 8; /* 0 if it is too long for the slab, and `contents` is a cursor. */
	uint8_t contents[];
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
	struct slab slab;
	struct {
		slab_handle *buckets; /* NULL while there are no objects. */
		size_t size;	      /* A power of two. */
		size_t count;
	} index;
	struct store_list {
		slab_handle oldest;
		slab_handle newest;
	} lists[STORE_KINDS];
	LIST_HEAD(, store_reader) readers;
	uint64_t version;
	size_t tombstones;
};

/* A zeroed store is empty, and so is one that has been cleared. */
void store_clear(struct store *store);

/* A packed Object. */
struct cursor stored_bytes(const struct stored_object *object);
/* The objects and tombstones of a kind, in order. NULL at the end. */
struct stored_object *store_oldest(const struct store *store, unsigned int kind);
struct stored_object *store_newer(const struct store *store, const struct stored_object *object);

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
