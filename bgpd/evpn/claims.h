/*
 * bgpd/evpn/claims.h - the RemoteMac, RemoteMacIp and RemoteVtep objects.
 *
 * Many routes can speak of one MAC: with and without IP addresses, and from each VTEP that it has
 * been behind. Each is a claim on it, and on the address that it names. What we publish is the
 * firmest claim that stands, so a withdrawal takes away only what its own route gave.
 */
#pragma once

#include "bgpd/rib/rib.h"
#include "bgpd/wire/community.h"
#include "bgpd/wire/evpn.h"

/* Where a host is said to be, and how firmly. */
struct location {
	struct mac_mobility mobility;
	struct ip_address vtep;
	struct mac_address mac;
	bool is_router;
	uint16_t class;
};

struct claims {
	struct bus *bus;
	struct slab slab;
	struct hash_table by_destination;
	struct hash_table remotes; /* The MACs, addresses and VTEPs that are claimed. */
};

void claims_init(struct claims *claims, struct bus *bus);
/* Withdraws nothing. */
void claims_free(struct claims *claims);

/* RFC 7432, section 15. Negative if the left has the better claim to a MAC. */
int location_compare(const struct location *left, const struct location *right);

/* For a route of type 2 or 3. It replaces what the destination claimed before. */
void claims_make(struct claims *claims, const struct destination *destination, uint32_t vni,
		 const struct evpn_route *route, const struct location *location);
void claims_drop(struct claims *claims, const struct destination *destination);
