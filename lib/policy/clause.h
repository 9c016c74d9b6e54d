/*
 * lib/policy/clause.h - what the `match` and `set` lines of a route map mean.
 *
 * To add one, add a field to RouteMapMatch or RouteMapSet, its command, and a row: to
 * common_clauses if any route has the attribute, and otherwise to the table that its daemon gives
 * to policy_new(). In a daemon that has no row for a field, the match fails and the set does
 * nothing, since that daemon's routes lack the attribute.
 */
#pragma once

#include "lib/arena.h"
#include "lib/policy/policy.h"

/* Tables of these end with an empty row. A row has either matches() or set(). */
struct clause {
	const char *field;
	/*
	 * Optional: look up names once, so that no route pays for it. The result is the operand,
	 * which is otherwise the entry's RouteMapMatch or RouteMapSet.
	 */
	const void *(*compile)(const struct policy *policy, const Weft__RouteMapEntry *entry,
			       struct arena *arena);
	bool (*matches)(const void *operand, const struct policy_route *route);
	void (*set)(const void *operand, struct policy_route *route);
};

extern const struct clause common_clauses[];

struct list_names {
	char **names;
	size_t count;
};

/* The two families' lines act as one clause, so that an entry with both serves routes of either. */
const void *address_match_compile(const struct policy *policy, struct list_names ipv4,
				  struct list_names ipv6, struct arena *arena);
bool address_match_permits(const void *operand, const struct ip_prefix *prefix);
bool number_is_among(uint32_t number, const uint32_t *numbers, size_t count);

/* How many values a RouteMapMatch or RouteMapSet has in this field. `clauses` may be NULL. */
size_t clause_value_count(const ProtobufCMessage *clauses, const ProtobufCFieldDescriptor *field);
