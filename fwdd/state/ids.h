/*
 * fwdd/state/ids.h - small numbers that index the tables. Those given back are used again.
 */
#pragma once

#include <stdint.h>

#include "lib/vector.h"

struct id_pool {
	uint32_t next; /* Start it at the lowest number, which is not 0. */
	VECTOR(uint32_t) returned;
};

static inline uint32_t id_take(struct id_pool *pool)
{
	return pool->returned.count ? pool->returned.items[--pool->returned.count] : pool->next++;
}

/* Zeroes *id. Harmless if it is zero already. */
static inline void id_return(struct id_pool *pool, uint32_t *id)
{
	if (*id)
		VECTOR_APPEND(&pool->returned, *id);
	*id = 0;
}
