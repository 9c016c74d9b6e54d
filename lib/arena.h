/*
 * lib/arena.h - many small allocations that end together.
 *
 * A zeroed arena is ready for use. Decoded messages and show results live in one.
 */
#pragma once

#include "lib/memory.h"

struct arena {
	struct arena_block *newest;
	size_t used; /* Bytes taken from the newest block. */
};

#define ARENA_NEW(arena, type) ((type *)arena_allocate(arena, sizeof(type)))
/* Zeroed, and aligned for any type. */
void *arena_allocate(struct arena *arena, size_t size) __attribute__((returns_nonnull));
void *arena_copy(struct arena *arena, const void *bytes, size_t size);
char *arena_string(struct arena *arena, const char *string);
char *arena_printf(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

/* End every allocation, but keep one small block so that the next use costs no malloc(). */
void arena_reset(struct arena *arena);
/* End every allocation and return all memory. The arena can be used again. */
void arena_free(struct arena *arena);
