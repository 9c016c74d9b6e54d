/*
 * bgpd/vrf/configure.h - a speaker for each `vrf context`, while there is a `router bgp`.
 */
#pragma once

#include "bgpd/vrf/vrf.h"

/* After the default VRF's speaker has its identity and its policy, and before its families. */
void tenants_configure(struct tenants *vrfs, const Weft__Config *config);
