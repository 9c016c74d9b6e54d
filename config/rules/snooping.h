/*
 * config/rules/snooping.h - what must hold of IGMP and MLD snooping in a whole configuration.
 */
#pragma once

#include "config/validation.h"

/* False if it is refused. */
bool validate_static_group(struct validation *validation,
			   const Weft__MembershipConfig__StaticGroup *entry);
void snooping_validate(struct validation *validation, const Weft__Config *config);
