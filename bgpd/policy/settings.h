/*
 * bgpd/policy/settings.h - the configuration's policy, and each neighbour's share of it.
 */
#pragma once

#include "bgpd/export.h"
#include "bgpd/family.h"
#include "bgpd/policy/inbound.h"
#include "lib/prefix_tree.h"

/*
 * It is replaced only when it changes, and the old one is freed last. So two pointers into
 * policies are equal just if they mean the same.
 */
struct bgp_policy {
	struct arena arena;
	Weft__Config *config; /* The parts that `maps` and `summaries` are made of. */
	struct policy *maps;
	bool shares_maps;			    /* A tenant uses those of the default VRF. */
	struct prefix_tree summaries[FAMILY_COUNT]; /* Aggregates that hide what lies within. */
};

struct bgp;

/* What is done to the routes of one family, from and to one neighbour. */
struct route_settings {
	struct inbound_rules inbound;
	struct export_profile outbound; /* Less what only a session can tell. */
};

/*
 * Read what all neighbours share: the policy, the cluster ID and the decision process's options.
 * Returns the policy that was replaced, or NULL. Free it once nothing points into it.
 */
struct bgp_policy *routing_configure(struct bgp *bgp, const Weft__Config *config);
void routing_free(struct bgp *bgp);
/* NULL is allowed. */
void bgp_policy_free(struct bgp_policy *policy);

/* The neighbour must have the family. */
struct route_settings route_settings_read(const struct bgp *bgp, enum family_index family,
					  const Weft__BgpNeighborConfig *neighbor);
