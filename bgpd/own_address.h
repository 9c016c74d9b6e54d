/*
 * bgpd/own_address.h - our next hop for routes of the family that a session does not run over.
 */
#pragma once

#include "lib/address.h"
#include "proto/config/config.pb-c.h"

/* Each address of an interface, with that interface's first address of the other family. */
struct own_addresses {
	struct address_pair *items;
	size_t count;
	size_t capacity;
};

void own_addresses_read(struct own_addresses *addresses, const Weft__Config *config,
			const char *vrf);
void own_addresses_free(struct own_addresses *addresses);
/* Our address of this family beside `local`, which may be the answer itself. IP_NONE for none. */
struct ip_address own_address_beside(const struct own_addresses *addresses,
				     const struct ip_address *local, enum ip_family family);
