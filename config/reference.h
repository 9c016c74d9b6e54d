/*
 * config/reference.h - the command reference, doc/commands.md, written from the grammar.
 */
#pragma once

#include "lib/text.h"

void config_reference(struct text *out);
