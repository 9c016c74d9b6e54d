/*
 * lib/cursor.h - bounds-checked reading of wire formats.
 *
 * Only cursor_take() checks bounds. A failure sticks and later reads give zero, so a decoder
 * reads like its format and tests `failed` once, at the end.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct cursor {
	const uint8_t *at;
	size_t left;
	bool failed;
};

static inline struct cursor cursor_over(const void *bytes, size_t size)
{
	return (struct cursor){ .at = bytes, .left = size };
}

/* Declare the input bad. Nothing more can be read from it. */
static inline void cursor_fail(struct cursor *cursor)
{
	*cursor = (struct cursor){ .failed = true };
}

/* Split off the next `size` bytes. If there are fewer, both cursors fail. */
static inline struct cursor cursor_take(struct cursor *cursor, size_t size)
{
	if (cursor->failed || size > cursor->left) {
		cursor_fail(cursor);
		return *cursor;
	}
	struct cursor part = cursor_over(cursor->at, size);

	if (size > 0) {
		cursor->at += size;
		cursor->left -= size;
	}
	return part;
}

/* A big-endian number of up to eight bytes. */
static inline uint64_t cursor_uint(struct cursor *cursor, size_t size)
{
	struct cursor field = cursor_take(cursor, size);
	uint64_t number = 0;

	for (size_t i = 0; i < field.left; i++)
		number = number << 8 | field.at[i];
	return number;
}

/* Copy the next `size` bytes, or zeros after a failure. */
static inline void cursor_copy(struct cursor *cursor, void *destination, size_t size)
{
	struct cursor field = cursor_take(cursor, size);

	if (field.left > 0)
		memcpy(destination, field.at, size);
	else
		memset(destination, 0, size);
}

/* Whether the input was well formed and has been read to its last byte. */
static inline bool cursor_finished(const struct cursor *cursor)
{
	return !cursor->failed && cursor->left == 0;
}
