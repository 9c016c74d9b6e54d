/*
 * config/rules/coop.h - what must hold of COOP in a whole configuration.
 */
#pragma once

#include "config/validation.h"

void coop_validate(struct validation *validation, const Weft__Config *config);
