/*
 * bgpd/wire/as_path.h - the value of AS_PATH (RFC 4271, 6793).
 *
 * Inside the daemon every AS number takes four bytes. A path is narrow, with two, only on its
 * way from or to a neighbour that lacks the capability. New values are made in the arena.
 */
#pragma once

#include "lib/arena.h"
#include "lib/cursor.h"
#include "lib/text.h"

/* Stands in for an AS number that does not fit in two bytes. */
#define AS_TRANS 23456

static inline uint16_t as_number_narrow(uint32_t as_number)
{
	return as_number > UINT16_MAX ? AS_TRANS : as_number;
}

/* The other functions take only valid paths. */
bool as_path_is_valid(struct cursor path, size_t as_size);
/* As the decision process counts: a set is one. */
uint32_t as_path_length(struct cursor path);
/* The AS that the route came from, or zero if the path does not begin with a sequence. */
uint32_t as_path_first(struct cursor path);
/* How often the path holds this AS. */
uint32_t as_path_count(struct cursor path, uint32_t as_number);
void as_path_print(struct text *out, struct cursor path);

struct cursor as_path_prepend(struct arena *arena, struct cursor path, uint32_t as_number);
struct cursor as_path_replace(struct arena *arena, struct cursor path, uint32_t old, uint32_t new);
struct cursor as_path_widen(struct arena *arena, struct cursor narrow);
struct cursor as_path_narrow(struct arena *arena, struct cursor path);
/* Restore the numbers that a narrow speaker hid: `tail`, from AS4_PATH, replaces the end. */
struct cursor as_path_merge(struct arena *arena, struct cursor path, struct cursor tail);

/* The ASes of several paths, sorted, as far as one segment holds them. A zeroed one is empty. */
struct as_set {
	size_t count;
	bool overflowed;
	uint32_t numbers[UINT8_MAX];
};

void as_set_add(struct as_set *set, struct cursor path);
struct cursor as_set_path(struct arena *arena, const struct as_set *set);
