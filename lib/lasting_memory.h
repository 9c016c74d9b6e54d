/*
 * lib/lasting_memory.h - memory that outlives a killed process, and costs no system call to write.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct lasting_memory {
	void *bytes; /* They may move as they grow. */
	size_t size;
	/* The new bytes are zero. False and errno on failure, which changes nothing. */
	bool (*grow)(struct lasting_memory *memory, size_t size);
};

/*
 * Map a file of at least `size` bytes, which is not 0. With `keep` it has all that an earlier run
 * left there. NULL, after logging why, on failure.
 */
struct lasting_memory *lasting_memory_open(const char *directory, const char *name, size_t size,
					   bool keep);
/* For an orderly end, which leaves a successor nothing. NULL is allowed. */
void lasting_memory_remove(struct lasting_memory *memory);
