/*
 * config/rules/forwarding.h - what must hold of VLANs in a whole configuration.
 */
#pragma once

#include "config/validation.h"

void forwarding_validate(struct validation *validation, const Weft__Config *config);
