/*
 * lib/text.h - a string that grows. A zeroed text is empty.
 */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

#include "lib/memory.h"

struct text {
	char *bytes;
	size_t length;
	size_t capacity;
};

void text_append(struct text *text, const char *string);
void text_append_bytes(struct text *text, const void *bytes, size_t size);
void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vprintf(struct text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
/* Append untrusted words with their control characters and invalid UTF-8 written as \xNN. */
void text_append_printable(struct text *text, const char *string);

/* Never NULL. Valid until the text changes. */
const char *text_string(const struct text *text);
/* Shorten to `length` bytes, keeping the memory. */
void text_truncate(struct text *text, size_t length);
void text_free(struct text *text);

/* The length of the valid UTF-8 character at the start of a string, or 0 if there is none. */
size_t utf8_character_size(const char *string);

/* A whole string of decimal digits that is no greater than `maximum`. */
bool number_parse(const char *string, uint64_t maximum, uint64_t *number);

struct uptime_text {
	char text[32];
};

/* As NX-OS prints an age: 01:02:03, 3d11h, 5w2d or 2y11w. */
struct uptime_text uptime_format(uint64_t seconds);
