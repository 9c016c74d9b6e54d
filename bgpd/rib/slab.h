/*
 * bgpd/rib/slab.h - millions of small objects, with no header on each.
 *
 * Objects of one size share blocks, and a block goes back to the kernel when it empties.
 * A zeroed slab is ready for use.
 */
#pragma once

#include <bsd/sys/queue.h>
#include <stddef.h>

#define SLAB_STEP	  8
#define SLAB_OBJECT_LIMIT 128

struct slab {
	LIST_HEAD(, slab_block) with_room[SLAB_OBJECT_LIMIT / SLAB_STEP + 1];
	size_t bytes; /* In all blocks. */
};

/* Not zeroed. */
void *slab_allocate(struct slab *slab, size_t size) __attribute__((returns_nonnull));
void slab_release(struct slab *slab, void *object);
/* Every object must have been released. */
void slab_free(struct slab *slab);
