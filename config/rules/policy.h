/*
 * config/rules/policy.h - what makes prefix lists and route maps valid.
 */
#pragma once

#include "config/validation.h"
#include "lib/address.h"

bool prefix_list_is_defined(const Weft__Config *config, enum ip_family family, const char *name);
void policy_validate(struct validation *validation, const Weft__Config *config);
