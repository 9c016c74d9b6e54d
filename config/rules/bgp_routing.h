/*
 * config/rules/bgp_routing.h - what must hold of the settings that choose BGP's routes.
 */
#pragma once

#include "config/validation.h"

void bgp_routing_validate(struct validation *validation, const Weft__Config *config);
/* `name` may be NULL. */
void bgp_validate_map_name(struct validation *validation, const Weft__Config *config,
			   const ProtobufCMessage *message, const char *field, const char *name);
