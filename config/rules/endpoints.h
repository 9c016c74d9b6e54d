/*
 * config/rules/endpoints.h - static MACs and neighbours, and the shorthand for suppression.
 */
#pragma once

#include "config/validation.h"

void endpoints_resolve(Weft__Config *config);
void endpoints_validate(struct validation *validation, const Weft__Config *config);
