/*
 * config/rules/bgp_vrf.h - what a VRF's block under `router bgp` cannot have.
 */
#pragma once

#include "config/validation.h"

void bgp_vrf_validate(struct validation *validation, const Weft__Config *config);
