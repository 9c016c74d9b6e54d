/*
 * lib/slab.c - blocks are aligned to their size, so an object's address leads to its block.
 */
#include "lib/slab.h"

#include <sanitizer/asan_interface.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>

#include "lib/memory.h"

#define BLOCK_SIZE  ((size_t)128 << 10)
#define LARGE_SLAB  (32 * BLOCK_SIZE)
#define BLOCK_STEPS (BLOCK_SIZE / SLAB_STEP)
#define BLOCK_LIMIT (UINT32_MAX / BLOCK_STEPS)

struct slab_block {
	LIST_ENTRY(slab_block) link;
	void *released; /* Each of these objects points to the next. */
	size_t number;
	size_t object_size;
	size_t live;
	size_t untouched; /* The offset of the first object that has never been handed out. */
};

static bool is_full(const struct slab_block *block)
{
	return !block->released && block->untouched + block->object_size > BLOCK_SIZE;
}

void *map_aligned(size_t size, size_t alignment)
{
	char *area = mmap(NULL, size + alignment, PROT_READ | PROT_WRITE,
			  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	must_allocate(area == MAP_FAILED ? NULL : area);

	size_t before = alignment - (uintptr_t)area % alignment;

	munmap(area, before);
	if (before < alignment)
		munmap(area + before + size, alignment - before);
	return area + before;
}

static size_t take_number(struct slab *slab, struct slab_block *block)
{
	while (slab->first_gap < slab->blocks.count && slab->blocks.items[slab->first_gap])
		slab->first_gap++;
	if (slab->first_gap == slab->blocks.count)
		VECTOR_APPEND(&slab->blocks, NULL);
	slab->blocks.items[slab->first_gap] =
		must_allocate(slab->first_gap < BLOCK_LIMIT ? block : NULL);
	return slab->first_gap;
}

static struct slab_block *block_of(const void *object)
{
	return (void *)((char *)object - (uintptr_t)object % BLOCK_SIZE);
}

slab_handle slab_handle_of(const void *object)
{
	return block_of(object)->number * BLOCK_STEPS + (uintptr_t)object % BLOCK_SIZE / SLAB_STEP;
}

void *slab_object(const struct slab *slab, slab_handle handle)
{
	return (char *)slab->blocks.items[handle / BLOCK_STEPS] + handle % BLOCK_STEPS * SLAB_STEP;
}

static struct slab_block *add_block(struct slab *slab, size_t steps)
{
	/* Not from malloc(), which would keep the memory of a withdrawn table for itself. */
	struct slab_block *block = map_aligned(BLOCK_SIZE, BLOCK_SIZE);

	/* A large table will fill it, and one call is cheaper than a fault for each page. */
	if (slab->bytes >= LARGE_SLAB)
		madvise(block, BLOCK_SIZE, MADV_POPULATE_WRITE);
	*block = (struct slab_block){ .number = take_number(slab, block),
				      .object_size = steps * SLAB_STEP,
				      .untouched = sizeof(*block) };
	ASAN_POISON_MEMORY_REGION(block + 1, BLOCK_SIZE - sizeof(*block));
	LIST_INSERT_HEAD(&slab->with_room[steps], block, link);
	slab->bytes += BLOCK_SIZE;
	return block;
}

static void remove_block(struct slab *slab, struct slab_block *block)
{
	LIST_REMOVE(block, link);
	slab->blocks.items[block->number] = NULL;
	slab->first_gap = MIN(slab->first_gap, block->number);
	slab->bytes -= BLOCK_SIZE;
	ASAN_UNPOISON_MEMORY_REGION(block, BLOCK_SIZE);
	munmap(block, BLOCK_SIZE);
}

void *slab_allocate(struct slab *slab, size_t size)
{
	size_t steps = howmany(size, SLAB_STEP);
	struct slab_block *block = LIST_FIRST(&slab->with_room[steps]);

	if (!block)
		block = add_block(slab, steps);

	void **object = block->released ? block->released : (char *)block + block->untouched;

	ASAN_UNPOISON_MEMORY_REGION(object, block->object_size);
	if (block->released)
		block->released = *object;
	else
		block->untouched += block->object_size;
	block->live++;
	if (is_full(block))
		LIST_REMOVE(block, link);
	return object;
}

void slab_release(struct slab *slab, void *object)
{
	struct slab_block *block = block_of(object);
	size_t steps = block->object_size / SLAB_STEP;

	if (is_full(block))
		LIST_INSERT_HEAD(&slab->with_room[steps], block, link);
	*(void **)object = block->released;
	block->released = object;
	ASAN_POISON_MEMORY_REGION(object, block->object_size);

	/* The only block with room stays, so that one flapping route costs no system call. */
	bool is_alone = LIST_FIRST(&slab->with_room[steps]) == block && !LIST_NEXT(block, link);

	if (--block->live == 0 && !is_alone)
		remove_block(slab, block);
}

void slab_free(struct slab *slab)
{
	struct slab_block *block, *next;

	for (size_t steps = 0; steps < ARRAY_SIZE(slab->with_room); steps++)
		LIST_FOREACH_SAFE(block, &slab->with_room[steps], link, next)
			remove_block(slab, block);
	VECTOR_FREE(&slab->blocks);
}
