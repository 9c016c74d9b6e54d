/*
 * weftd/shell/show_keys.h - `show key chain`, which reveals no secret. Its subject is a shell.
 */
#pragma once

#include "lib/operation.h"

extern const struct operation key_operations[];
