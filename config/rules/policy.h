/*
 * config/rules/policy.h - what makes prefix lists and route maps valid.
 */
#pragma once

#include "config/validation.h"

void policy_validate(struct validation *validation, const Weft__Config *config);
