/*
 * fwdd/endpoints/index.h - from a MAC to its addresses.
 *
 * Pairs are kept in order for each segment, which is a VLAN or a VNI as the owner likes. The index
 * does not own them.
 */
#pragma once

#include <bsd/sys/tree.h>

#include "lib/address.h"
#include "lib/hash.h"

struct mac_ip {
	RB_ENTRY(mac_ip) node;
	struct mac_address mac;
	struct ip_address address;
	uint8_t claims; /* For another VTEP's pair: how many publishers have it. */
};

struct address_index {
	struct hash_table segments;
};

void pairs_init(struct address_index *index);
/* Returns the equal pair that is there already, or else NULL. */
struct mac_ip *pairs_add(struct address_index *index, uint32_t segment, struct mac_ip *pair);
void pairs_remove(struct address_index *index, uint32_t segment, struct mac_ip *pair);
/* Empty it, handing each pair to free(). */
void pairs_free(struct address_index *index);

/* The first pair that is not below this one, or NULL. Only the MAC and the address count. */
struct mac_ip *pairs_from(const struct address_index *index, uint32_t segment,
			  const struct mac_ip *lowest);
struct mac_ip *pairs_next(struct mac_ip *pair);
int mac_ip_compare(const struct mac_ip *left, const struct mac_ip *right);

/* Declares pair. The body must not remove it. */
#define FOR_EACH_ADDRESS_OF(pair, index, segment, owner)                              \
	for (struct mac_ip *pair =                                                    \
		     pairs_from(index, segment, &(struct mac_ip){ .mac = *(owner) }); \
	     pair && mac_equal(&pair->mac, owner); pair = pairs_next(pair))
