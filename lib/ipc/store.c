#include "lib/ipc/store.h"

#include "lib/hash.h"
#include "lib/ipc/publisher.h"

#define FEWEST_BUCKETS 8
#define INLINE_LIMIT   (SLAB_OBJECT_LIMIT - sizeof(struct stored_object))

struct identity {
	const struct publisher *publisher;
	unsigned int kind;
	struct cursor key;
};

static struct stored_object *object_at(const struct store *store, slab_handle handle)
{
	return handle ? slab_object(&store->slab, handle) : NULL;
}

struct stored_object *store_oldest(const struct store *store, unsigned int kind)
{
	return object_at(store, store->lists[kind].oldest);
}

struct stored_object *store_newer(const struct store *store, const struct stored_object *object)
{
	return object_at(store, object->newer);
}

struct cursor stored_bytes(const struct stored_object *object)
{
	struct cursor bytes = cursor_over(object->contents, object->inline_size);

	if (!object->inline_size)
		memcpy(&bytes, object->contents, sizeof(bytes));
	return bytes;
}

static struct stored_object *new_object(struct store *store, struct cursor packed)
{
	struct cursor outside = packed;
	bool fits = packed.left <= INLINE_LIMIT;
	size_t size = fits ? packed.left : sizeof(outside);
	struct stored_object *object = slab_allocate(&store->slab, sizeof(*object) + size);

	*object = (struct stored_object){ .inline_size = fits ? size : 0 };
	if (!fits)
		outside.at = xmemdup(packed.at, packed.left);
	memcpy(object->contents, fits ? (const void *)packed.at : &outside, size);
	return object;
}

static void free_object(struct store *store, struct stored_object *object)
{
	if (!object->inline_size)
		free((void *)stored_bytes(object).at);
	slab_release(&store->slab, object);
}

static slab_handle *bucket_of(const struct store *store, uint32_t hash)
{
	return &store->index.buckets[hash & (store->index.size - 1)];
}

static struct stored_object *first_in_bucket(const struct store *store, uint32_t hash)
{
	return store->index.buckets ? object_at(store, *bucket_of(store, hash)) : NULL;
}

static void chain(struct store *store, struct stored_object *object)
{
	object->chained = *bucket_of(store, object->hash);
	*bucket_of(store, object->hash) = slab_handle_of(object);
}

/* The lists have every object, mostly in the order of their addresses, which is the quickest. */
static void resize_index(struct store *store, size_t size)
{
	free(store->index.buckets);
	store->index.buckets = size ? xcalloc(size, sizeof(slab_handle)) : NULL;
	store->index.size = size;
	for (unsigned int kind = 0; size && kind < STORE_KINDS; kind++)
		for (struct stored_object *object = store_oldest(store, kind); object;
		     object = store_newer(store, object))
			chain(store, object);
}

/* For both, the object must be in no list. */
static void add_to_index(struct store *store, struct stored_object *object)
{
	if (store->index.count++ == store->index.size)
		resize_index(store, MAX(2 * store->index.size, FEWEST_BUCKETS));
	chain(store, object);
}

static void remove_from_index(struct store *store, const struct stored_object *object)
{
	slab_handle handle = slab_handle_of(object);
	slab_handle *place = bucket_of(store, object->hash);

	while (*place != handle)
		place = &object_at(store, *place)->chained;
	*place = object->chained;
	if (--store->index.count == 0)
		resize_index(store, 0);
}

static uint64_t read_varint(struct cursor *cursor)
{
	uint64_t number = 0;

	for (unsigned int shift = 0; shift < 64; shift += 7) {
		uint64_t byte = cursor_uint(cursor, 1);

		number |= (byte & 0x7f) << shift;
		if (byte < 0x80)
			break;
	}
	return number;
}

/* Fields are packed in order, so the key is the first field of the first field. */
static struct identity identify(const struct publisher *publisher, struct cursor packed)
{
	struct identity identity = { .publisher = publisher, .kind = read_varint(&packed) >> 3 };
	struct cursor member = cursor_take(&packed, read_varint(&packed));

	read_varint(&member);
	identity.key = cursor_take(&member, read_varint(&member));
	return identity;
}

static uint32_t hash_identity(const struct identity *identity)
{
	return hash_bytes(identity->key.at, identity->key.left, identity->kind);
}

static bool has_identity(const struct stored_object *object, const struct identity *identity)
{
	if (object->publisher != identity->publisher || object->kind != identity->kind)
		return false;
	struct cursor key = identify(NULL, stored_bytes(object)).key;

	return key.left == identity->key.left && memcmp(key.at, identity->key.at, key.left) == 0;
}

static struct stored_object *find_identity(const struct store *store,
					   const struct identity *identity, uint32_t hash)
{
	struct stored_object *object = first_in_bucket(store, hash);

	while (object && (object->hash != hash || !has_identity(object, identity)))
		object = object_at(store, object->chained);
	return object;
}

static bool reads_kind(const struct store_reader *reader, unsigned int kind)
{
	return reader->kinds >> kind & 1;
}

static void append(struct store *store, struct stored_object *object)
{
	struct store_list *list = &store->lists[object->kind];
	slab_handle handle = slab_handle_of(object);
	struct store_reader *reader;

	object->version = ++store->version;
	object->older = list->newest;
	object->newer = 0;
	*(list->newest ? &object_at(store, list->newest)->newer : &list->oldest) = handle;
	list->newest = handle;
	LIST_FOREACH(reader, &store->readers, link) {
		if (reads_kind(reader, object->kind) && !reader->next[object->kind]) {
			reader->next[object->kind] = object;
			reader->wake(reader);
		}
	}
}

static void take_off_list(struct store *store, struct stored_object *object)
{
	struct store_list *list = &store->lists[object->kind];
	struct stored_object *older = object_at(store, object->older);
	struct stored_object *newer = object_at(store, object->newer);
	struct store_reader *reader;

	LIST_FOREACH(reader, &store->readers, link)
		if (reader->next[object->kind] == object)
			reader->next[object->kind] = newer;
	*(older ? &older->newer : &list->oldest) = object->newer;
	*(newer ? &newer->older : &list->newest) = object->older;
}

static void discard(struct store *store, struct stored_object *object)
{
	take_off_list(store, object);
	remove_from_index(store, object);
	store->tombstones -= object->removed;
	object->publisher->references--;
	free_object(store, object);
}

/* The reader that is furthest behind in a list, or NULL if all are at its end. */
static struct store_reader *slowest_reader(const struct store *store, unsigned int kind)
{
	struct store_reader *reader, *slowest = NULL;

	LIST_FOREACH(reader, &store->readers, link) {
		const struct stored_object *next = reader->next[kind];

		if (next && (!slowest || next->version < slowest->next[kind]->version))
			slowest = reader;
	}
	return slowest;
}

static void discard_if_read_tombstone(struct store *store, struct stored_object *object)
{
	if (!object->removed)
		return;
	const struct store_reader *slowest = slowest_reader(store, object->kind);

	if (!slowest || slowest->next[object->kind]->version > object->version)
		discard(store, object);
}

void store_clear(struct store *store)
{
	for (unsigned int kind = 0; kind < STORE_KINDS; kind++)
		while (store->lists[kind].oldest)
			discard(store, store_oldest(store, kind));
	slab_free(&store->slab);
}

struct stored_object *store_find(const struct store *store, const struct publisher *publisher,
				 struct cursor packed)
{
	struct identity identity = identify(publisher, packed);
	struct stored_object *object = find_identity(store, &identity, hash_identity(&identity));

	return object && !object->removed ? object : NULL;
}

struct stored_object *store_find_any(const struct store *store, struct cursor packed,
				     const struct stored_object *last)
{
	struct identity identity = identify(NULL, packed);
	uint32_t hash = hash_identity(&identity);
	struct stored_object *object =
		last ? object_at(store, last->chained) : first_in_bucket(store, hash);

	for (; object; object = object_at(store, object->chained)) {
		identity.publisher = object->publisher;
		if (object->hash == hash && !object->removed && has_identity(object, &identity))
			break;
	}
	return object;
}

void store_put(struct store *store, struct publisher *publisher, struct cursor packed)
{
	struct identity identity = identify(publisher, packed);
	uint32_t hash = hash_identity(&identity);
	struct stored_object *old = find_identity(store, &identity, hash);
	struct stored_object *object = new_object(store, packed);

	object->publisher = publisher;
	object->kind = identity.kind;
	object->hash = hash;
	publisher->references++;
	if (old)
		discard(store, old);
	add_to_index(store, object);
	append(store, object);
}

void store_remove(struct store *store, struct stored_object *object)
{
	unsigned int kind = object->kind;

	take_off_list(store, object);
	object->removed = true;
	store->tombstones++;
	append(store, object);
	discard_if_read_tombstone(store, object);

	struct store_reader *slowest =
		store->tombstones > STORE_TOMBSTONE_LIMIT ? slowest_reader(store, kind) : NULL;

	if (slowest && !slowest->overrun) {
		slowest->overrun = true;
		slowest->wake(slowest);
	}
}

void store_add_reader(struct store *store, struct store_reader *reader)
{
	for (unsigned int kind = 0; kind < STORE_KINDS; kind++)
		if (reads_kind(reader, kind))
			reader->next[kind] = store_oldest(store, kind);
	LIST_INSERT_HEAD(&store->readers, reader, link);
}

void store_remove_reader(struct store *store, struct store_reader *reader)
{
	/* Passing what is left frees the tombstones that only this reader held. */
	for (struct stored_object *object; (object = store_peek(reader));)
		store_pass(store, reader, object);
	LIST_REMOVE(reader, link);
}

struct stored_object *store_peek(const struct store_reader *reader)
{
	for (unsigned int kind = 0; kind < STORE_KINDS; kind++)
		if (reader->next[kind])
			return reader->next[kind];
	return NULL;
}

void store_pass(struct store *store, struct store_reader *reader, struct stored_object *object)
{
	reader->next[object->kind] = store_newer(store, object);
	discard_if_read_tombstone(store, object);
}
