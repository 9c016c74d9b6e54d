/*
 * lib/vector.h - a growing array of any type.
 *
 * A zeroed vector is empty. The macros take its address and evaluate it more than once.
 * Appending may move the items. For lists and ordered maps, use libbsd's <bsd/sys/queue.h>
 * and <bsd/sys/tree.h>.
 */
#pragma once

#include "lib/memory.h"

#define VECTOR(type)             \
	struct {                 \
		type *items;     \
		size_t count;    \
		size_t capacity; \
	}

#define VECTOR_APPEND(vector, ...)                                                                \
	do {                                                                                      \
		(vector)->items =                                                                 \
			vector_reserve((vector)->items, &(vector)->capacity, (vector)->count + 1, \
				       sizeof(__typeof__(*(vector)->items)));                     \
		(vector)->items[(vector)->count] = __VA_ARGS__;                                   \
		(vector)->count++;                                                                \
	} while (0)

/* Declares item as a pointer to each element in turn. */
#define VECTOR_FOR_EACH(item, vector)                              \
	for (__typeof__(*(vector)->items) *item = (vector)->items; \
	     item && item < (vector)->items + (vector)->count; item++)

#define VECTOR_SORT(vector, compare) \
	vector_sort((vector)->items, (vector)->count, sizeof(__typeof__(*(vector)->items)), compare)

#define VECTOR_FREE(vector)                               \
	do {                                              \
		free((vector)->items);                    \
		(vector)->items = NULL;                   \
		(vector)->count = (vector)->capacity = 0; \
	} while (0)

void *vector_reserve(void *items, size_t *capacity, size_t needed, size_t item_size)
	__attribute__((returns_nonnull));
void vector_sort(void *items, size_t count, size_t item_size,
		 int (*compare)(const void *, const void *));
