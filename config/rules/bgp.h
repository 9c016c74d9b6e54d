/*
 * config/rules/bgp.h - what must hold of BGP in a whole configuration.
 */
#pragma once

#include "config/validation.h"

/* Fill in each neighbour from the templates that it inherits. */
void bgp_resolve_templates(Weft__Config *config);
void bgp_validate(struct validation *validation, const Weft__Config *config);
void bgp_validate_auto_target(struct validation *validation, const Weft__BgpConfig *bgp,
			      const ProtobufCMessage *owner, const char *field, uint32_t vni);

/* The router's own settings, and then each VRF's. NULL past the last. */
Weft__BgpConfig *bgp_scope(Weft__BgpConfig *bgp, size_t index);
