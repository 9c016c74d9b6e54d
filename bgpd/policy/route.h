/*
 * bgpd/policy/route.h - a BGP route as a route map sees and changes it.
 *
 * Matching reads the packed attributes, and may depend on the route's key. Setting needs them
 * unpacked, and depends only on the verdict, so it is done once for routes that share both.
 */
#pragma once

#include "bgpd/rib/attribute_set.h"
#include "lib/policy/clause.h"

enum next_hop_order {
	NEXT_HOP_AS_USUAL,
	NEXT_HOP_UNCHANGED,
	NEXT_HOP_OF_SESSION, /* The neighbour's address on the way in, ours on the way out. */
	NEXT_HOP_GIVEN,
};

struct bgp_route {
	struct policy_route common;
	enum ip_family addresses; /* Of a unicast family; else IP_NONE. */
	enum source_kind source_kind;
	struct cursor packed;
	struct ip_address next_hop;
	uint32_t evpn_type;
	uint32_t vni;

	uint16_t weight;
	enum next_hop_order next_hop_order;
	struct bgp_attributes *attributes;
	struct arena *arena;
};

/* For policy_new(). Every route given to that policy must be the `common` of a bgp_route. */
extern const struct clause bgp_clauses[];

/* All but what the key tells. */
struct bgp_route bgp_route_of(const struct attribute_set *set, enum ip_family addresses);
/* Carry out a verdict's `set` lines, on the route and on `attributes`. */
void bgp_route_change(struct bgp_route *route, const struct route_map *map,
		      struct route_map_verdict verdict, struct bgp_attributes *attributes,
		      struct arena *arena);
/* Match and change a route whose attributes are of no further use. Whether it is permitted. */
bool bgp_route_apply(struct bgp_route *route, const struct route_map *map);
/* What a list of this kind is to judge, out of packed attributes. */
struct list_subject bgp_list_subject(enum list_kind kind, struct cursor packed);
