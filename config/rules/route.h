/*
 * config/rules/route.h - what must hold of static routes in a whole configuration.
 */
#pragma once

#include "config/validation.h"

void route_validate(struct validation *validation, const Weft__Config *config);
