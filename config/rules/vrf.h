/*
 * config/rules/vrf.h - what must hold among VRFs, their VNIs and their interfaces.
 */
#pragma once

#include "config/validation.h"

void vrf_validate(struct validation *validation, const Weft__Config *config);
