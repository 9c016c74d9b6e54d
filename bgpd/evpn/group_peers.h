/*
 * bgpd/evpn/group_peers.h - the GroupPolicyPeer objects.
 *
 * A leaf that enforces contracts gives every route of its own a class, if only 0. So a VTEP takes
 * tags for as long as any of its routes has one.
 */
#pragma once

#include "bgpd/rib/rib.h"

struct group_peers {
	struct bus *bus;
	struct hash_table by_vtep;
	struct hash_table witnesses; /* The routes that say so, by destination. */
};

void group_peers_init(struct group_peers *peers, struct bus *bus);
/* Withdraws nothing. */
void group_peers_free(struct group_peers *peers);
/* Follow a destination's best path, which may be NULL. */
void group_peers_follow(struct group_peers *peers, const struct destination *destination,
			const struct attribute_set *best);
