#include "tests/support/hex.h"

#include <assert.h>
#include <ctype.h>
#include <stdio.h>

struct cursor hex_parse(struct arena *arena, const char *hex)
{
	size_t digits = 0;

	for (const char *at = hex; *at; at++)
		digits += *at != ' ';
	assert(digits % 2 == 0);

	/* The exact size lets ASan see a read past the end. */
	uint8_t *bytes = arena_allocate(arena, digits / 2);

	for (size_t i = 0; i < digits / 2; i++, hex += 2) {
		hex += strspn(hex, " ");
		assert(isxdigit(hex[0]) && isxdigit(hex[1]));
		bytes[i] = strtoul((char[]){ hex[0], hex[1], '\0' }, NULL, 16);
	}
	return cursor_over(bytes, digits / 2);
}

const char *hex_format(struct arena *arena, struct cursor bytes)
{
	char *hex = arena_allocate(arena, 2 * bytes.left + 1);

	for (size_t i = 0; i < bytes.left; i++)
		snprintf(hex + 2 * i, 3, "%02x", bytes.at[i]);
	return hex;
}

const char *hex_tidy(struct arena *arena, const char *hex)
{
	return hex_format(arena, hex_parse(arena, hex));
}
