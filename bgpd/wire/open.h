/*
 * bgpd/wire/open.h - the OPEN message and its capabilities (RFC 4271, 5492, 9072).
 */
#pragma once

#include "bgpd/wire/message.h"

/* Further families in a neighbour's offer are ignored. */
#define BGP_OPEN_FAMILY_LIMIT 64

struct bgp_open {
	uint32_t as_number;
	uint32_t router_id;
	uint16_t hold_seconds;
	bool four_byte_as;
	bool route_refresh;
	bool extended_next_hop; /* IPv4 routes may have IPv6 next hops (RFC 8950). */
	/* The graceful restart capability, which even without families promises End-of-RIB. */
	bool marks_end_of_rib;
	size_t family_count;
	uint32_t families[BGP_OPEN_FAMILY_LIMIT];
};

/* Checks all that can be checked without knowing who was expected. */
struct bgp_error bgp_open_decode(struct cursor body, struct bgp_open *open);
void bgp_open_encode(struct writer *writer, const struct bgp_open *open);

void bgp_open_add_family(struct bgp_open *open, uint32_t family);
bool bgp_open_has_family(const struct bgp_open *open, uint32_t family);
