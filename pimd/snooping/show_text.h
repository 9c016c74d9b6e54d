/*
 * pimd/snooping/show_text.h - the text forms of snooping's results, laid out as NX-OS's.
 */
#pragma once

#include "lib/text.h"

void snooping_print_summary(struct text *out, const void *part, const void *previous);
void snooping_print_groups(struct text *out, const void *part, const void *previous);
void snooping_print_routers(struct text *out, const void *part, const void *previous);
void snooping_print_queriers(struct text *out, const void *part, const void *previous);
void snooping_print_statistics(struct text *out, const void *part, const void *previous);
