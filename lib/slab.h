/*
 * lib/slab.h - millions of small objects, with no header on each.
 *
 * Objects of one size share blocks, and a block goes back to the kernel when it empties.
 * A zeroed slab is ready for use.
 */
#pragma once

#include <bsd/sys/queue.h>
#include <stdint.h>

#include "lib/vector.h"

#define SLAB_STEP	  8
#define SLAB_OBJECT_LIMIT 128

/* Half the size of a pointer, and never zero. A slab can hold 32 GB. */
typedef uint32_t slab_handle;

struct slab {
	VECTOR(struct slab_block *) blocks; /* By number. NULL where one has gone. */
	size_t first_gap;		    /* No number below this is unused. */
	LIST_HEAD(, slab_block) with_room[SLAB_OBJECT_LIMIT / SLAB_STEP + 1];
	size_t bytes; /* In all blocks. */
};

/* Not zeroed. */
void *slab_allocate(struct slab *slab, size_t size) __attribute__((returns_nonnull));
void slab_release(struct slab *slab, void *object);
slab_handle slab_handle_of(const void *object);
void *slab_object(const struct slab *slab, slab_handle handle);
/* Every object must have been released. */
void slab_free(struct slab *slab);

/* Zeroed pages, to be given to munmap(). */
void *map_aligned(size_t size, size_t alignment) __attribute__((returns_nonnull));
