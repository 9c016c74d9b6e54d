/*
 * config/rules/key_chain.h - what makes key chains valid.
 */
#pragma once

#include "config/validation.h"

void key_chain_validate(struct validation *validation, const Weft__Config *config);
