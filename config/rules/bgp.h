/*
 * config/rules/bgp.h - what must hold of BGP in a whole configuration.
 */
#pragma once

#include "config/validation.h"

/* Fill in each neighbour from the templates that it inherits. */
void bgp_resolve_templates(Weft__Config *config);
void bgp_validate(struct validation *validation, const Weft__Config *config);
