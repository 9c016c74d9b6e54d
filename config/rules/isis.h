/*
 * config/rules/isis.h - what must hold of IS-IS in a whole configuration.
 */
#pragma once

#include "config/validation.h"

void isis_validate(struct validation *validation, const Weft__Config *config);
/* The level may be NULL. */
void isis_validate_key_chain(struct validation *validation, const Weft__Config *config,
			     const Weft__IsisLevelConfig *level);
