/*
 * coopd/show_text.h - the results of `show coop`, as text.
 */
#pragma once

#include "lib/text.h"

void coop_print_oracles(struct text *out, const void *part, const void *previous);
void coop_print_leaves(struct text *out, const void *part, const void *previous);
void coop_print_database(struct text *out, const void *part, const void *previous);
void coop_print_dampening(struct text *out, const void *part, const void *previous);
void coop_print_statistics(struct text *out, const void *part, const void *previous);
