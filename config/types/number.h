/*
 * config/types/number.h - arithmetic on sets of numbers, such as a trunk's VLANs.
 */
#pragma once

#include "config/types/type.h"

/* Both take and give a packed NumberSet. The result lives in the arena. */
struct value number_set_union(struct arena *arena, const struct value *left,
			      const struct value *right);
struct value number_set_difference(struct arena *arena, const struct value *left,
				   const struct value *right);
struct value number_set_of_range(struct arena *arena, uint32_t first, uint32_t last);
