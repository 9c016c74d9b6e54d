/*
 * bgpd/wire/open.h - the OPEN message and its capabilities (RFC 4271, 5492, 9072).
 */
#pragma once

#include "bgpd/wire/message.h"

/* Further families in a neighbour's offer are ignored. */
#define BGP_OPEN_FAMILY_LIMIT 64

/* What the capabilities can say of one family. */
enum family_offer {
	OFFER_ROUTES = 1 << 0,
	OFFER_RESTART = 1 << 1, /* RFC 4724 */
	OFFER_FORWARDING_KEPT = 1 << 2,
	OFFER_TO_RECEIVE_PATHS = 1 << 3, /* RFC 7911 */
	OFFER_TO_SEND_PATHS = 1 << 4,
};

struct bgp_open {
	uint32_t as_number;
	uint32_t router_id;
	uint16_t hold_seconds;
	bool four_byte_as;
	bool route_refresh;
	bool enhanced_refresh;
	bool extended_messages;
	bool extended_next_hop; /* IPv4 unicast routes may have IPv6 next hops (RFC 8950). */
	/* The graceful restart capability, which even without families promises End-of-RIB. */
	bool marks_end_of_rib;
	bool restarting;
	uint16_t restart_seconds;
	size_t family_count;
	struct open_family {
		uint32_t code;
		unsigned int offers;
	} families[BGP_OPEN_FAMILY_LIMIT];
};

/* Checks all that can be checked without knowing who was expected. */
struct bgp_error bgp_open_decode(struct cursor body, struct bgp_open *open);
void bgp_open_encode(struct writer *writer, const struct bgp_open *open);

void bgp_open_add_offers(struct bgp_open *open, uint32_t family, unsigned int offers);
/* Whether it makes all of these offers. */
bool bgp_open_offers(const struct bgp_open *open, uint32_t family, unsigned int offers);

static inline bool bgp_open_has_family(const struct bgp_open *open, uint32_t family)
{
	return bgp_open_offers(open, family, OFFER_ROUTES);
}
