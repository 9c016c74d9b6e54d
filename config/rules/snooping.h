/*
 * config/rules/snooping.h - what must hold of IGMP and MLD snooping in a whole configuration.
 */
#pragma once

#include "config/validation.h"

void snooping_validate(struct validation *validation, const Weft__Config *config);
