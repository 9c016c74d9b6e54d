/*
 * config/rules/bgp_policy.h - what must hold of AS-path and community lists.
 */
#pragma once

#include "config/validation.h"
#include "lib/policy/attribute_list.h"

/* Report a field that names a list that is not defined. `name` may be NULL. */
void validate_list_name(struct validation *validation, const Weft__Config *config,
			const ProtobufCMessage *message, const char *field, enum list_kind kind,
			const char *name);
void bgp_policy_validate(struct validation *validation, const Weft__Config *config);
