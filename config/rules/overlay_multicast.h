/*
 * config/rules/overlay_multicast.h - what must hold of tenants' multicast.
 */
#pragma once

#include "config/validation.h"

void overlay_multicast_validate(struct validation *validation, const Weft__Config *config);
