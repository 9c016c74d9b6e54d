/*
 * config/rules/tenant.h - a host is in one EPG, and an EPG in one VRF.
 */
#pragma once

#include "config/validation.h"

void tenant_validate(struct validation *validation, const Weft__Config *config);
