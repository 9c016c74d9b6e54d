/*
 * lib/writer.h - bounds-checked writing of wire formats into the caller's buffer.
 *
 * As with a cursor, a failure sticks. A writer is a plain value: to try whether something
 * fits, save a copy and assign it back on failure.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct writer {
	uint8_t *start;
	size_t length;
	size_t capacity;
	bool failed;
};

/* A length field that is filled in once its contents have been written. */
struct length_field {
	size_t offset;
	size_t size;
};

static inline struct writer writer_over(void *buffer, size_t capacity)
{
	return (struct writer){ .start = buffer, .capacity = capacity };
}

static inline size_t writer_room(const struct writer *writer)
{
	return writer->failed ? 0 : writer->capacity - writer->length;
}

/* Claim the next `size` bytes. NULL if they do not fit. */
static inline uint8_t *writer_claim(struct writer *writer, size_t size)
{
	if (writer->failed || size > writer_room(writer)) {
		writer->failed = true;
		return NULL;
	}
	writer->length += size;
	return writer->start + writer->length - size;
}

/* Overwrite a big-endian number that was written earlier. */
static inline void writer_patch(struct writer *writer, size_t offset, size_t size, uint64_t number)
{
	if (offset + size > writer->length || (size < 8 && number >> (8 * size) != 0))
		writer->failed = true;
	if (writer->failed)
		return;
	for (size_t i = size; i-- > 0; number >>= 8)
		writer->start[offset + i] = (uint8_t)number;
}

/* A big-endian number of up to eight bytes. One that is too large fails the writer. */
static inline void writer_uint(struct writer *writer, size_t size, uint64_t number)
{
	if (writer_claim(writer, size))
		writer_patch(writer, writer->length - size, size, number);
}

static inline void writer_bytes(struct writer *writer, const void *bytes, size_t size)
{
	uint8_t *place = writer_claim(writer, size);

	if (place && size > 0)
		memcpy(place, bytes, size);
}

static inline void writer_zeros(struct writer *writer, size_t size)
{
	uint8_t *place = writer_claim(writer, size);

	if (place)
		memset(place, 0, size);
}

static inline struct length_field writer_open_length(struct writer *writer, size_t size)
{
	struct length_field field = { .offset = writer->length, .size = size };

	writer_zeros(writer, size);
	return field;
}

/* Fill the field with the number of bytes that follow it. */
static inline void writer_close_length(struct writer *writer, struct length_field field)
{
	writer_patch(writer, field.offset, field.size, writer->length - field.offset - field.size);
}
