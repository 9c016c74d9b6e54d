/*
 * bgpd/session/admission.h - who may call us: a neighbour, or anyone in a range of addresses.
 *
 * A caller from a range becomes a dynamic neighbour, with the settings of the narrowest range that
 * holds it. It is never called, and is forgotten when it has gone.
 */
#pragma once

#include "bgpd/neighbor.h"

struct neighbor_range {
	struct ip_prefix prefix;
	struct neighbor_settings settings;
	char *description;
	size_t limit;
	size_t members;
};

void admission_add_range(struct bgp *bgp, const Weft__BgpNeighborConfig *entry,
			 const struct neighbor_settings *settings);
/* Leaves the dynamic neighbours in no range. */
void admission_clear_ranges(struct bgp *bgp);
/* NULL if none holds the address. */
struct neighbor_range *admission_find_range(const struct bgp *bgp,
					    const struct ip_address *address);
/* Tell the transport which callers must sign their segments. */
void admission_require_keys(struct bgp *bgp);
