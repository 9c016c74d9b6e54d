/*
 * config/rules/interface.h - what must hold of interfaces in a whole configuration.
 */
#pragma once

#include "config/validation.h"

void interface_validate(struct validation *validation, const Weft__Config *config);
