/*
 * bgpd/rib/index.c - linear probing. A key's home is the top of its hash, so slots stay nearly
 * sorted, and moving them to a new array goes through both arrays in order.
 */
#include "bgpd/rib/index.h"

#include <sys/mman.h>

#define LEAST_CAPACITY 16
#define HUGE_PAGE_SIZE ((size_t)2 << 20)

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

void index_prefetch(const struct destination_index *index, struct index_key key)
{
	if (index->slots)
		__builtin_prefetch(&index->slots[home_of(index, key.hash)]);
}

struct destination *index_find(const struct destination_index *index, struct index_key key)
{
	if (!index->slots)
		return NULL;
	for (size_t place = home_of(index, key.hash); index->slots[place].destination;
	     place = after(index, place)) {
		if (index->slots[place].hash != key.hash)
			continue;

		struct destination *found =
			slab_object(index->slab, index->slots[place].destination);

		if (found->key_size == key.size && memcmp(found->key, key.bytes, key.size) == 0)
			return found;
	}
	return NULL;
}

/* In small pages, nearly every search of a large index would also miss in the TLB. */
static struct index_slot *allocate_slots(size_t capacity)
{
	size_t size = capacity * sizeof(struct index_slot);

	if (size < HUGE_PAGE_SIZE)
		return xcalloc(1, size);

	struct index_slot *slots = map_aligned(size, HUGE_PAGE_SIZE);

	madvise(slots, size, MADV_HUGEPAGE);
	return slots;
}

static void free_slots(const struct destination_index *index)
{
	size_t size = index->capacity * sizeof(struct index_slot);

	if (size < HUGE_PAGE_SIZE)
		free(index->slots);
	else
		munmap(index->slots, size);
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
	index->slots = allocate_slots(capacity);
	for (size_t place = 0; place < old.capacity; place++)
		if (old.slots[place].destination)
			put(index, old.slots[place]);
	free_slots(&old);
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

void index_remove(struct destination_index *index, const struct destination *destination,
		  uint32_t hash)
{
	slab_handle handle = slab_handle_of(destination);
	size_t place = home_of(index, hash);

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
	free_slots(index);
	*index = (struct destination_index){ .slab = index->slab };
}
