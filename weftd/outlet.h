/*
 * weftd/outlet.h - writing lines to a descriptor whose reader may be slow, or asleep.
 *
 * A write never waits. What finds no room is dropped, and a later line says how much that was.
 */
#pragma once

#include "lib/loop.h"

#define OUTLET_BYTES (1U << 20)

struct outlet;

struct outlet *outlet_new(struct loop *loop, int descriptor);
/* Writes what is left, for as long as the reader takes some every second. */
void outlet_free(struct outlet *outlet);
void outlet_write(struct outlet *outlet, const char *lines, size_t size);
