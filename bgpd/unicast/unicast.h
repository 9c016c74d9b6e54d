/*
 * bgpd/unicast/unicast.h - the IPv4 and IPv6 unicast families, of which each has one of these.
 *
 * Routes enter the table from fwdd (redistribute.h) and as aggregates of others (aggregate.h).
 * The best paths leave it as Route objects (install.h).
 */
#pragma once

#include "bgpd/family.h"
#include "bgpd/policy/route.h"
#include "bgpd/rejection.h"
#include "lib/prefix_tree.h"

extern const struct bgp_family ipv4_unicast_family;
extern const struct bgp_family ipv6_unicast_family;

/* Hears of each new best path, and with `best` NULL also of what fwdd has selected. */
struct unicast_listener {
	void (*changed)(void *context, const struct ip_prefix *prefix,
			const struct attribute_set *best);
	void *context;
};

struct unicast {
	char *vrf;
	struct unicast_listener listener; /* Only in a tenant's. */
	enum ip_family addresses;
	struct bus *bus;
	struct rib *rib;
	struct arena scratch;

	struct bgp_identity identity;
	const struct policy *maps;
	struct arena settings; /* Holds `config`. */
	const Weft__BgpUnicastConfig *config;

	struct bgp_source *redistributed;
	struct hash_table selected;  /* Copies of the SelectedRoute objects. */
	struct prefix_tree networks; /* Of their entries in `config`. */

	struct bgp_source *aggregated;
	struct prefix_tree aggregates;
	struct timer aggregation;

	struct bgp_source *default_origin;
	bool has_installed; /* Any route, ever. */
};

/* One of this switch's own routes. */
struct own_route {
	struct bgp_source *source;
	struct policy_route facts; /* The prefix, and what else a route map may match. */
	const char *route_map;	   /* NULL for none. */
	struct bgp_attributes attributes;
	struct cursor data;
	enum rejection restriction;
};

void unicast_tell_listener(const struct unicast *unicast, const struct ip_prefix *prefix,
			   const struct attribute_set *best);
/* Add the route to the table; or withdraw it, if its route map denies it. */
void unicast_announce(struct unicast *unicast, struct own_route *own);
void unicast_withdraw(struct unicast *unicast, const struct ip_prefix *prefix,
		      const struct bgp_source *source);
