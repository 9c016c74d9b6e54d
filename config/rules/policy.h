/*
 * config/rules/policy.h - what makes prefix lists and route maps valid.
 */
#pragma once

#include "config/validation.h"
#include "lib/address.h"

bool prefix_list_is_defined(const Weft__Config *config, enum ip_family family, const char *name);
/* Report a field that names a route map that is not defined. `name` may be NULL. */
void validate_map_name(struct validation *validation, const Weft__Config *config,
		       const ProtobufCMessage *message, const char *field, const char *name);
void policy_validate(struct validation *validation, const Weft__Config *config);
