/*
 * isisd/fabricpath/prune.h - the branches of each tree that a VLAN or a group needs.
 *
 * It reads the GM-LSPs and the trees that the last decision left, and computes no paths.
 */
#pragma once

#include "isisd/fabricpath/topology.h"

#define FABRICPATH_PRUNED_KINDS (BUS_KIND(FABRICPATH_FLOOD) | BUS_KIND(FABRICPATH_GROUP))

void fabricpath_prune(struct fabricpath_domain *domain);
/* The fault for VLANs that would have to cross this switch, and are not configured on it. */
void fabricpath_clear_missing_vlans(const struct fabricpath_domain *domain,
				    const struct fabricpath_topology *topology);
