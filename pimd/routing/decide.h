/*
 * pimd/routing/decide.h - from a route's state to its joins, its prunes and its forwarding.
 */
#pragma once

#include "pimd/routing/route.h"

/* Decide all routes that have been touched, and free the empty ones. It waits while resuming. */
void routes_decide(struct pim_router *router);
/* For route_free(). */
void route_withdraw(struct mroute *route);
/* We are the designated router of a source that is active. */
bool route_is_first_hop(const struct mroute *route);
