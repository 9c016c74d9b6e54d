#include "lib/ipc/store.h"

#include "lib/ipc/publisher.h"
#include "lib/memory.h"

struct identity {
	const struct publisher *publisher;
	unsigned int kind;
	struct cursor key;
};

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
	struct cursor key = identify(NULL, cursor_over(object->bytes, object->size)).key;

	return key.left == identity->key.left && memcmp(key.at, identity->key.at, key.left) == 0;
}

static struct stored_object *find_identity(const struct store *store,
					   const struct identity *identity, uint32_t hash)
{
	for (struct hash_node *node = hash_chain(&store->index, hash); node; node = node->next) {
		struct stored_object *object = CONTAINER_OF(node, struct stored_object, node);

		if (node->hash == hash && has_identity(object, identity))
			return object;
	}
	return NULL;
}

static bool reads_kind(const struct store_reader *reader, unsigned int kind)
{
	return reader->kinds >> kind & 1;
}

static void append(struct store *store, struct stored_object *object)
{
	struct store_reader *reader;

	object->version = ++store->version;
	TAILQ_INSERT_TAIL(&store->lists[object->kind], object, link);
	LIST_FOREACH(reader, &store->readers, link) {
		if (reads_kind(reader, object->kind) && !reader->next[object->kind]) {
			reader->next[object->kind] = object;
			reader->wake(reader);
		}
	}
}

static void take_off_list(struct store *store, struct stored_object *object)
{
	struct store_reader *reader;

	LIST_FOREACH(reader, &store->readers, link)
		if (reader->next[object->kind] == object)
			reader->next[object->kind] = TAILQ_NEXT(object, link);
	TAILQ_REMOVE(&store->lists[object->kind], object, link);
}

static void discard(struct store *store, struct stored_object *object)
{
	take_off_list(store, object);
	hash_remove(&store->index, object);
	store->tombstones -= object->removed;
	object->publisher->references--;
	free(object);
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

void store_init(struct store *store)
{
	*store = (struct store){ .index.node_offset = offsetof(struct stored_object, node) };
	for (unsigned int kind = 0; kind < STORE_KINDS; kind++)
		TAILQ_INIT(&store->lists[kind]);
}

void store_clear(struct store *store)
{
	for (unsigned int kind = 0; kind < STORE_KINDS; kind++)
		while (!TAILQ_EMPTY(&store->lists[kind]))
			discard(store, TAILQ_FIRST(&store->lists[kind]));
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

	for (struct hash_node *node = last ? last->node.next : hash_chain(&store->index, hash);
	     node; node = node->next) {
		struct stored_object *object = CONTAINER_OF(node, struct stored_object, node);

		identity.publisher = object->publisher;
		if (node->hash == hash && !object->removed && has_identity(object, &identity))
			return object;
	}
	return NULL;
}

void store_put(struct store *store, struct publisher *publisher, struct cursor packed)
{
	struct identity identity = identify(publisher, packed);
	uint32_t hash = hash_identity(&identity);
	struct stored_object *old = find_identity(store, &identity, hash);
	struct stored_object *object = xcalloc(1, sizeof(*object) + packed.left);

	object->publisher = publisher;
	object->kind = identity.kind;
	object->size = packed.left;
	cursor_copy(&packed, object->bytes, object->size);
	publisher->references++;
	if (old)
		discard(store, old);
	hash_insert_hashed(&store->index, object, hash);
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
			reader->next[kind] = TAILQ_FIRST(&store->lists[kind]);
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
	reader->next[object->kind] = TAILQ_NEXT(object, link);
	discard_if_read_tombstone(store, object);
}
