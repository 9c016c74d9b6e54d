/*
 * config/secret.h - keeping passwords and keys out of logs and history.
 *
 * A row marks a secret with the argument type `secret`. Whatever follows the keyword before such
 * an argument is hidden in any line, since a mistyped command must not give its password away.
 */
#pragma once

#include "lib/text.h"

/* Append the line, printable, with "<hidden>" in place of its secret. True if it had one. */
bool config_mask_secrets(const char *line, struct text *out);
