/*
 * pimd/routing/policy.h - route maps and prefix lists, applied to trees and to neighbours.
 */
#pragma once

#include "lib/policy/clause.h"

/* What is not known is none, and then fits no clause that names it. */
struct tree_name {
	struct ip_address group;
	struct ip_address source;
	struct ip_address rendezvous_point;
};

/* For policy_new(). */
extern const struct clause multicast_clauses[];

/* In all of these, a name of NULL permits. To a map, `match ip address` is about the group. */
bool map_permits(const struct policy *policy, const char *map, struct tree_name tree);
bool map_permits_address(const struct policy *policy, const char *map,
			 const struct ip_address *address);
bool list_permits(const struct policy *policy, const char *list, const struct ip_address *address);
