/*
 * lib/snooping.h - in which VLANs a configuration asks for snooping, and what it makes of a group.
 *
 * A FabricPath VLAN has it unless told otherwise. Any other must ask, so that a switch that never
 * mentions snooping runs no pimd.
 */
#pragma once

#include "lib/address.h"
#include "proto/config/config.pb-c.h"

#define SNOOPING_LAST_VLAN 4094

/* The VLAN's settings, or NULL if it does not exist or is not snooped. */
const Weft__MembershipConfig *snooping_settings(const Weft__Config *config, uint32_t vlan,
						enum ip_family family);
/* Whether a group's scope is the link or less. Hosts need not report these, so they flood. */
bool snooping_exempts(const struct ip_address *group);
/* `config` is for the group's family and VRF, and may be NULL. */
bool group_is_source_specific(const Weft__PimConfig *config, const struct ip_address *group);
