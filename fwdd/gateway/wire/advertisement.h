/*
 * fwdd/gateway/wire/advertisement.h - router advertisements (RFC 4861, section 4.2).
 */
#pragma once

#include "fwdd/gateway/wire/discovery.h"

/* So many prefixes fit in the smallest MTU. Any further ones are left out. */
#define ADVERTISED_PREFIX_LIMIT 36

struct advertisement {
	struct mac_address mac;
	struct ip_address source;
	uint16_t lifetime_seconds;
	bool managed;
	bool other_configuration;
	bool autonomous;
	uint32_t mtu; /* 0 to leave it out. */
	/* Those of IPv4 are passed over. */
	const struct ip_prefix *prefixes;
	size_t prefix_count;
};

/* For all nodes, in a frame to one MAC (RFC 6085) or, with NULL, to their group's. */
void advertisement_encode(struct writer *frame, const struct advertisement *advertisement,
			  const struct mac_address *to);
