/*
 * bgpd/rib/index.c - linear probing. A key's home is the top of its hash, so slots stay nearly
 * sorted, and moving them to a new array goes through both arrays in order.
 */
#include "bgpd/rib/index.h"

#include "bgpd/wire/nlri.h"

#define LEAST_CAPACITY 16

uint32_t index_hash(const struct destination_index *index, struct cursor key)
{
	/* A neighbour cannot know this seed, and so cannot choose keys that collide. */
	return hash_bytes(key.at, key.left, (uintptr_t)index);
}

static size_t home_of(const struct destination_index *index, uint32_t hash)
{
	return (uint64_t)hash * index->capacity >> 32;
}

static size_t after(const struct destination_index *index, size_t place)
{
	return (place + 1) & (index->capacity - 1);
}

static size_t distance(const struct destination_index *index, size_t from, size_t to)
{
	return (to - from) & (index->capacity - 1);
}

void index_prefetch(const struct destination_index *index, uint32_t hash)
{
	if (index->slots)
		__builtin_prefetch(&index->slots[home_of(index, hash)]);
}

struct destination *index_find(const struct destination_index *index, struct cursor key,
			       uint32_t hash)
{
	if (!index->slots)
		return NULL;
	for (size_t place = home_of(index, hash); index->slots[place].destination;
	     place = after(index, place)) {
		if (index->slots[place].hash != hash)
			continue;

		struct destination *found =
			slab_object(index->slab, index->slots[place].destination);

		if (bytes_equal(destination_key(found), key))
			return found;
	}
	return NULL;
}

static void put(struct destination_index *index, struct index_slot slot)
{
	size_t place = home_of(index, slot.hash);

	while (index->slots[place].destination)
		place = after(index, place);
	index->slots[place] = slot;
}

static void resize(struct destination_index *index, size_t capacity)
{
	struct destination_index old = *index;

	index->capacity = capacity;
	index->slots = xcalloc(capacity, sizeof(*index->slots));
	for (size_t place = 0; place < old.capacity; place++)
		if (old.slots[place].destination)
			put(index, old.slots[place]);
	free(old.slots);
}

void index_insert(struct destination_index *index, const struct destination *destination,
		  uint32_t hash)
{
	if (4 * index->count >= 3 * index->capacity)
		resize(index, MAX(2 * index->capacity, LEAST_CAPACITY));
	put(index, (struct index_slot){ hash, slab_handle_of(destination) });
	index->count++;
}

/* Slots that were pushed past the gap move back, so that no search stops short of them. */
static void close_gap(struct destination_index *index, size_t gap)
{
	for (size_t place = after(index, gap); index->slots[place].destination;
	     place = after(index, place)) {
		size_t home = home_of(index, index->slots[place].hash);

		if (distance(index, home, place) >= distance(index, gap, place)) {
			index->slots[gap] = index->slots[place];
			gap = place;
		}
	}
	index->slots[gap] = (struct index_slot){ 0 };
}

void index_remove(struct destination_index *index, const struct destination *destination)
{
	slab_handle handle = slab_handle_of(destination);
	size_t place = home_of(index, index_hash(index, destination_key(destination)));

	while (index->slots[place].destination != handle)
		place = after(index, place);
	close_gap(index, place);
	if (--index->count == 0)
		index_free(index);
	else if (index->count < index->capacity / 16)
		resize(index, index->capacity / 4);
}

void index_free(struct destination_index *index)
{
	free(index->slots);
	*index = (struct destination_index){ .slab = index->slab };
}
