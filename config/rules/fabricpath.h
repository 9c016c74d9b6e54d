/*
 * config/rules/fabricpath.h - what must hold across FabricPath's commands.
 */
#pragma once

#include "config/validation.h"

void fabricpath_validate(struct validation *validation, const Weft__Config *config);
