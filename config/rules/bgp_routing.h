/*
 * config/rules/bgp_routing.h - what must hold of the settings that choose BGP's routes.
 */
#pragma once

#include "config/validation.h"

void bgp_routing_validate(struct validation *validation, const Weft__Config *config);
