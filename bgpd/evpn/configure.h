/*
 * bgpd/evpn/configure.h - the VNIs, distinguishers and targets that a configuration asks for.
 */
#pragma once

#include "bgpd/family.h"

bool evpn_configure(void *family, const Weft__Config *config, struct bgp_identity identity,
		    const struct bgp_policy *policy);
