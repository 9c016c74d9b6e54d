#include "config/engine/terminal.h"

#include <string.h>

#define PAGER_PROMPT "--More--"

static const char *past_range(const char *at, char lowest, char highest)
{
	while (*at >= lowest && *at <= highest)
		at++;
	return at;
}

/* Of a whole escape sequence that starts here (ECMA-48, section 5.4), or 0. */
static size_t escape_size(const char *start)
{
	const char *end;

	if (!strncmp(start, "\x1b(B", 3)) /* With which `tput sgr0` ends a colour. */
		return 3;
	if (strncmp(start, "\x1b[", 2) != 0)
		return 0;
	end = past_range(past_range(start + 2, '0', '?'), ' ', '/');
	return *end >= '@' && *end <= '~' ? end + 1 - start : 0;
}

static char *character_before(const char *line, char *at)
{
	while (at > line && (*--at & 0xc0) == 0x80)
		continue;
	return at;
}

void terminal_clean_line(char *line)
{
	char *out = line;

	for (const char *at = line; *at;) {
		size_t escape = escape_size(at);

		if (*at == '\b')
			out = character_before(line, out);
		else if (!escape)
			*out++ = *at;
		at += escape ?: 1;
	}
	*out = '\0';
	out = line + strspn(line, " ");
	if (!strncmp(out, PAGER_PROMPT, strlen(PAGER_PROMPT))) {
		out += strlen(PAGER_PROMPT);
		memmove(line, out, strlen(out) + 1);
	}
}
