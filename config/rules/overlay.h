/*
 * config/rules/overlay.h - what must hold of VXLAN and EVPN in a whole configuration.
 */
#pragma once

#include "config/validation.h"

void overlay_resolve(Weft__Config *config);
void overlay_validate(struct validation *validation, const Weft__Config *config);
