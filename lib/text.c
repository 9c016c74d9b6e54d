#include "lib/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "lib/vector.h"

/* Make room for `size` more bytes and the final zero. */
static char *make_room(struct text *text, size_t size)
{
	text->bytes = vector_reserve(text->bytes, &text->capacity, text->length + size + 1, 1);
	return text->bytes + text->length;
}

void text_append_bytes(struct text *text, const void *bytes, size_t size)
{
	if (size == 0)
		return;
	memcpy(make_room(text, size), bytes, size);
	text->length += size;
	text->bytes[text->length] = '\0';
}

void text_append(struct text *text, const char *string)
{
	text_append_bytes(text, string, strlen(string));
}

void text_vprintf(struct text *text, const char *format, va_list arguments)
{
	char *end = make_room(text, 0);
	size_t room = text->capacity - text->length;
	va_list first_try;

	va_copy(first_try, arguments);
	int size = vsnprintf(end, room, format, first_try);
	va_end(first_try);

	if (size < 0) {
		*end = '\0';
		return;
	}
	if ((size_t)size >= room)
		vsnprintf(make_room(text, size), (size_t)size + 1, format, arguments);
	text->length += size;
}

void text_printf(struct text *text, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	text_vprintf(text, format, arguments);
	va_end(arguments);
}

size_t utf8_character_size(const char *string)
{
	static const uint32_t lowest[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	const uint8_t *bytes = (const uint8_t *)string;

	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
		return 0;
	size_t size = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
	uint32_t code = bytes[0] & (0x7f >> size);

	for (size_t i = 1; i < size; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3f);
	}
	bool is_surrogate = code >= 0xd800 && code <= 0xdfff;

	return code < lowest[size] || code > 0x10ffff || is_surrogate ? 0 : size;
}

/* C0, DEL and C1: a terminal acts on all three. */
static bool is_control(const uint8_t *character)
{
	return character[0] < 0x20 || character[0] == 0x7f ||
	       (character[0] == 0xc2 && character[1] < 0xa0);
}

void text_append_printable(struct text *text, const char *string)
{
	while (*string) {
		size_t size = utf8_character_size(string);

		if (size == 0 || is_control((const uint8_t *)string)) {
			text_printf(text, "\\x%02x", (uint8_t)*string++);
		} else {
			text_append_bytes(text, string, size);
			string += size;
		}
	}
}

const char *text_string(const struct text *text)
{
	return text->bytes ? text->bytes : "";
}

void text_truncate(struct text *text, size_t length)
{
	if (length < text->length) {
		text->length = length;
		text->bytes[length] = '\0';
	}
}

void text_free(struct text *text)
{
	free(text->bytes);
	*text = (struct text){ 0 };
}

bool number_parse(const char *string, uint64_t maximum, uint64_t *number)
{
	uint64_t value = 0;

	do {
		if (*string < '0' || *string > '9' || __builtin_mul_overflow(value, 10, &value) ||
		    __builtin_add_overflow(value, *string - '0', &value) || value > maximum)
			return false;
	} while (*++string);
	*number = value;
	return true;
}

struct uptime_text uptime_format(uint64_t seconds)
{
	uint64_t days = seconds / 86400;
	unsigned int hours = seconds / 3600 % 24;
	struct uptime_text out;

	if (days == 0)
		snprintf(out.text, sizeof(out.text), "%02u:%02u:%02u", hours,
			 (unsigned int)(seconds / 60 % 60), (unsigned int)(seconds % 60));
	else if (days < 7)
		snprintf(out.text, sizeof(out.text), "%" PRIu64 "d%02uh", days, hours);
	else if (days < 365)
		snprintf(out.text, sizeof(out.text), "%" PRIu64 "w%" PRIu64 "d", days / 7,
			 days % 7);
	else
		snprintf(out.text, sizeof(out.text), "%" PRIu64 "y%" PRIu64 "w", days / 365,
			 days % 365 / 7);
	return out;
}
