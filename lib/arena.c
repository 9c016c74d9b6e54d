#include "lib/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size)
#define ASAN_UNPOISON_MEMORY_REGION(start, size)
#endif

/* Blocks double in size between these, so that small and large arenas both waste little. */
#define SMALLEST_BLOCK 2048
#define LARGEST_BLOCK  65536

struct arena_block {
	struct arena_block *older;
	size_t size;
	alignas(max_align_t) char bytes[];
};

static void add_block(struct arena *arena, size_t needed)
{
	size_t usual = arena->newest ? MIN(2 * arena->newest->size, LARGEST_BLOCK) : SMALLEST_BLOCK;
	size_t size = MAX(usual, needed);
	struct arena_block *block = xreallocarray(NULL, 1, sizeof(*block) + size);

	*block = (struct arena_block){ .older = arena->newest, .size = size };
	/* Without this, ASan would not see an overrun from one allocation into free space. */
	ASAN_POISON_MEMORY_REGION(block->bytes, size);
	arena->newest = block;
	arena->used = 0;
}

void *arena_allocate(struct arena *arena, size_t size)
{
	size_t padded = roundup(size, alignof(max_align_t));

	if (!arena->newest || padded > arena->newest->size - arena->used)
		add_block(arena, padded);
	char *allocation = arena->newest->bytes + arena->used;

	arena->used += padded;
	ASAN_UNPOISON_MEMORY_REGION(allocation, size);
	return memset(allocation, 0, size);
}

void *arena_copy(struct arena *arena, const void *bytes, size_t size)
{
	void *copy = arena_allocate(arena, size);

	return size > 0 ? memcpy(copy, bytes, size) : copy;
}

char *arena_string(struct arena *arena, const char *string)
{
	return arena_copy(arena, string, strlen(string) + 1);
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
	va_end(arguments);

	char *string = arena_allocate(arena, size);

	va_start(arguments, format);
	vsnprintf(string, size, format, arguments);
	va_end(arguments);
	return string;
}

static void free_blocks(struct arena_block *block)
{
	while (block) {
		struct arena_block *older = block->older;

		free(block);
		block = older;
	}
}

void arena_reset(struct arena *arena)
{
	struct arena_block *kept = arena->newest;

	if (!kept || kept->size > LARGEST_BLOCK) {
		arena_free(arena);
		return;
	}
	free_blocks(kept->older);
	kept->older = NULL;
	ASAN_POISON_MEMORY_REGION(kept->bytes, kept->size);
	arena->used = 0;
}

void arena_free(struct arena *arena)
{
	free_blocks(arena->newest);
	*arena = (struct arena){ 0 };
}
