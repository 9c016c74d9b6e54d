/*
 * config/rules/encapsulation.h - a VLAN has one name on a port, and a tunnel has two ends.
 */
#pragma once

#include "config/validation.h"

void encapsulation_validate(struct validation *validation, const Weft__Config *config);
