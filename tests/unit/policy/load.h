/*
 * tests/unit/policy/load.h - configurations from text.
 */
#pragma once

#include "config/config.h"
#include "lib/address.h"

/* No line may be refused. */
Weft__Config *must_load(const char *text);
void assert_prints_as(const char *text, const char *expected);
/* Just this line is refused, for a reason that holds these words. */
void assert_refuses(const char *text, unsigned int line, const char *reason);
struct ip_prefix prefix_of(const char *text);
