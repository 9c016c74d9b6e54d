/*
 * bgpd/vrf/settings.h - a VRF's distinguisher, targets and maps, with the automatic ones worked
 * out.
 */
#pragma once

#include "bgpd/vrf/vrf.h"

/* As on NX-OS, the automatic distinguishers from here on are those of VLANs. */
#define VRF_DISTINGUISHER_LIMIT 32768

/* What the settings of all VRFs are read against. */
struct tenant_reading {
	const struct bgp *bgp;
	const Weft__Config *config;
	const Weft__NveConfig *nve; /* NULL unless it learns by BGP. */
	bool numbers_taken[VRF_DISTINGUISHER_LIMIT];
	bool import_numbers_taken[VRF_DISTINGUISHER_LIMIT];
};

/* The configuration has `router bgp`. Free the result with free(). */
struct tenant_reading *tenant_reading_new(const struct bgp *bgp, const Weft__Config *config);
/* Read the VRFs in the configuration's order. `router` is the VRF's block under `router bgp`. */
struct tenant_settings tenant_settings_read(struct tenant_reading *reading,
					    const Weft__VrfConfig *context,
					    const Weft__BgpConfig *router);
bool tenant_settings_equal(const struct tenant_settings *left, const struct tenant_settings *right);
