/*
 * config/rules/dhcp.h - the servers and sources of the DHCP relay.
 */
#pragma once

#include "config/validation.h"

void dhcp_validate(struct validation *validation, const Weft__Config *config);
