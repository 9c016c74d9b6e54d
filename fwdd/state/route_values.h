/*
 * fwdd/state/route_values.h - all that a route says but its prefix and its next hops.
 *
 * A fabric's host routes mostly say the same, so each set of values is stored once. Within one
 * pool, equal values have equal pointers. A zeroed pool is empty.
 */
#pragma once

#include "lib/hash.h"
#include "proto/state.pb-c.h"

/* Where a route comes from. At equal distance the earlier wins. */
enum route_origin { FROM_PORTS, FROM_CONFIG, FROM_KERNEL, FROM_BUS };

struct route_values {
	/* Within a prefix, these identify the route. */
	enum route_origin origin;
	Weft__Route__Protocol protocol;
	const char *publisher;
	const char *instance;
	uint32_t variant;

	uint32_t distance;
	uint32_t metric;
	uint32_t tag;
	uint16_t class;
	const char *type;
};

struct value_pool {
	struct hash_table table;
};

/* Find or copy them, strings included. */
const struct route_values *values_hold(struct value_pool *pool, const struct route_values *values);
void values_release(struct value_pool *pool, const struct route_values *values);
/* Zero for two that name the same route of a prefix. */
int values_compare_identity(const struct route_values *left, const struct route_values *right);
