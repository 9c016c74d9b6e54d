/*
 * tests/support/hex.h - wire bytes, written out in a test.
 */
#pragma once

#include "lib/arena.h"
#include "lib/cursor.h"

/* Pairs of hexadecimal digits, with spaces wherever they help. */
struct cursor hex_parse(struct arena *arena, const char *hex);
/* Lower case, with no spaces. */
const char *hex_format(struct arena *arena, struct cursor bytes);
/* As hex_format() would write it. */
const char *hex_tidy(struct arena *arena, const char *hex);
