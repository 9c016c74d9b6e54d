/*
 * isisd/fabricpath/fabricpath.h - the user of the core that routes switch IDs, as isisd sees it.
 *
 * It runs while the feature is on, from the moment that a port's MAC gives it a system ID.
 * isis->fabricpath is NULL otherwise, and these functions allow for that.
 */
#pragma once

#include "isisd/state.h"

#define FABRICPATH_INTEREST_KINDS \
	(BUS_KIND(ACTIVE_VLAN) | BUS_KIND(SNOOPED_VLAN) | BUS_KIND(SNOOPED_GROUP))

/* Start, stop or change, to match isis->config. */
void isis_fabricpath_configure(struct isis *isis);
void isis_fabricpath_stop(struct isis *isis);

/* The bus has told of every interface. */
void isis_fabricpath_interfaces_known(struct isis *isis);
void isis_fabricpath_note(struct isis *isis, const struct bus_change *change);
/* False if the frame is not FabricPath's. */
bool isis_fabricpath_receive(struct isis *isis, uint32_t ifindex, struct cursor bytes);
bool isis_fabricpath_has_converged(const struct isis *isis);
