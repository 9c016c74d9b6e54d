/*
 * tests/unit/datapath/zones.h - random contracts for the two VRFs of tenant.h.
 */
#pragma once

#include "tests/unit/datapath/tenant.h"

#define ZONE_RULE_IDS 8

/* Replaces each VRF's zone with a new one. */
void disturb_zones(struct leaf *leaf, struct random *random);
/* As random_tenant_frame(), with TCP flags, and with tags in VXLAN. */
struct test_frame random_zoned_frame(struct random *random, uint32_t *port);
