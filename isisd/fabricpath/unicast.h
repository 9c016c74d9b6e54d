/*
 * isisd/fabricpath/unicast.h - the equal paths to every switch ID of a topology.
 */
#pragma once

#include "isisd/fabricpath/decision.h"

/* Fill in the view's exits and paths, and publish the routes. */
void fabricpath_find_routes(struct fabricpath_view *view);
