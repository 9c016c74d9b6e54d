/*
 * lib/policy/route_map.h - compiling one route map. Daemons use lib/policy/policy.h.
 */
#pragma once

#include "lib/arena.h"
#include "lib/policy/policy.h"

struct route_map_compiler {
	const struct policy *policy; /* Its lists are ready. */
	const struct clause *own_clauses;
	struct arena *arena;
};

/* `entries` are all those of one name, in order of sequence. */
struct route_map *route_map_compile(const struct route_map_compiler *compiler,
				    Weft__RouteMapEntry *const *entries, size_t count);
