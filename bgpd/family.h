/*
 * bgpd/family.h - what an address family adds to the core.
 *
 * The core carries routes between neighbours without looking inside them. A family supplies the
 * codec, originates this switch's routes into its table, and acts on the best paths.
 */
#pragma once

#include "bgpd/rib/rib.h"
#include "bgpd/wire/nlri.h"
#include "proto/config/config.pb-c.h"

enum family_index {
	FAMILY_EVPN,
	FAMILY_IPV4,
	FAMILY_IPV6,
	FAMILY_IPV4_MVPN,
	FAMILY_IPV6_MVPN,
	FAMILY_COUNT
};

struct bgp_policy;
struct bgp_route;

/* Each is zero while the configuration gives none. */
struct bgp_identity {
	uint32_t as_number;
	uint32_t router_id;
};

struct bgp_family {
	const char *name;
	const struct nlri_codec *codec;
	enum ip_family addresses; /* Of a unicast family; else IP_NONE. */
	struct rib_hooks hooks;
	uint64_t kinds; /* Of the objects that object_changed() is given. */

	/* NULL if the family is not configured for this neighbour. */
	const Weft__BgpNeighborConfig__Family *(*neighbor_config)(
		const Weft__BgpNeighborConfig *neighbor);
	/* Fill in what a route map may match of a route, beyond its attributes. */
	void (*describe)(struct cursor key, const struct attribute_set *set,
			 struct bgp_route *route);
	/* The result is the first argument of the hooks, and of the functions below. */
	void *(*start)(struct bus *bus, struct rib *rib);
	/* True if routes that were unwanted may now be wanted. The policy lasts until the next
	 * call. */
	bool (*configure)(void *family, const Weft__Config *config, struct bgp_identity identity,
			  const struct bgp_policy *policy);
	void (*object_changed)(void *family, const struct bus_change *change);
	void (*stop)(void *family);
};
