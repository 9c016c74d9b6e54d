/*
 * tests/unit/datapath/coop.h - the tenants' router as a COOP leaf and, at OUR_PROXY, an oracle.
 *
 * VLAN 10 and RED are in the fabric. The directory has HOST_UNKNOWN and 10.10.0.99 at the first
 * VTEP, and bounces HOST_MOVED and 10.10.0.98 to the second.
 */
#pragma once

#include "tests/unit/datapath/tenant.h"

struct leaf *coop_switch_new(const struct table_profile *profile);

/* As in chance.h. */
void disturb_directory(struct leaf *leaf, struct random *random);
struct test_frame random_coop_frame(struct random *random, uint32_t *port);
