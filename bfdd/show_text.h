/*
 * bfdd/show_text.h - the results of proto/show/bfd.proto, laid out as on NX-OS.
 */
#pragma once

#include "lib/text.h"

void bfd_print_neighbors(struct text *out, const void *part, const void *previous);
void bfd_print_neighbor_details(struct text *out, const void *part, const void *previous);
void bfd_print_statistics(struct text *out, const void *part, const void *previous);
