#include "lib/vector.h"

void *vector_reserve(void *items, size_t *capacity, size_t needed, size_t item_size)
{
	if (items && needed <= *capacity)
		return items;
	*capacity = MAX(MAX(needed, 4), 2 * *capacity);
	return xreallocarray(items, *capacity, item_size);
}

void vector_sort(void *items, size_t count, size_t item_size,
		 int (*compare)(const void *, const void *))
{
	/* qsort() may not be given NULL, even for no items. */
	if (count > 1)
		qsort(items, count, item_size, compare);
}
