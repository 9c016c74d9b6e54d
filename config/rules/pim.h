/*
 * config/rules/pim.h - what must hold of multicast routing in a whole configuration.
 */
#pragma once

#include "config/validation.h"

void pim_validate(struct validation *validation, const Weft__Config *config);
