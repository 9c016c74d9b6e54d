#include "config/engine/source.h"

#include <ctype.h>
#include <iconv.h>
#include <string.h>

#include "config/config.h"
#include "config/engine/terminal.h"
#include "config/engine/words.h"

/* By its byte-order mark, or by the zeros in its first ASCII character. NULL for UTF-8. */
static const char *wide_encoding(const uint8_t *bytes, size_t size)
{
	if (size >= 4 && (!memcmp(bytes, "\xff\xfe\0\0", 4) || !memcmp(bytes, "\0\0\xfe\xff", 4)))
		return "UTF-32";
	if (size < 2)
		return NULL;
	if (!memcmp(bytes, "\xff\xfe", 2) || (bytes[0] && !bytes[1]))
		return "UTF-16LE";
	if (!memcmp(bytes, "\xfe\xff", 2) || (!bytes[0] && bytes[1]))
		return "UTF-16BE";
	return NULL;
}

static bool convert(struct source *source, const char *encoding, const void *bytes, size_t *size)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t left = *size, room = *size / 2 * 3;
	char *in = (char *)bytes, *out;
	bool converted;

	out = source->text = xcalloc(room + 1, 1);
	if ((intptr_t)converter == -1)
		return false;
	converted = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
	iconv_close(converter);
	*size = out - source->text;
	return converted;
}

static bool decode(struct source *source, const void *bytes, size_t size, struct findings *findings)
{
	const char *encoding = wide_encoding(bytes, size);

	if (!encoding) {
		source->text = xcalloc(size + 1, 1);
		if (size)
			memcpy(source->text, bytes, size);
	} else if (!convert(source, encoding, bytes, &size)) {
		findings_add(findings, LINE_ERROR, "the file starts as %s, but does not go on so",
			     encoding);
		return false;
	}
	/* DOS editors end a file with Ctrl-Z, and a copy from flash may be padded with zeros. */
	while (size && (source->text[size - 1] == '\x1a' || !source->text[size - 1]))
		source->text[--size] = '\0';
	if (strlen(source->text) < size) {
		findings_add(findings, LINE_ERROR, "the file holds zero bytes, so it is not text");
		return false;
	}
	return true;
}

/* End the line, and return the next. Any run of CRs before a LF belongs to that LF. */
static char *cut_line(char *line, size_t *pending_returns)
{
	char *end = line + strcspn(line, "\r\n"), *next = end;

	if (*end == '\r' && !*pending_returns) {
		size_t returns = strspn(end, "\r");

		if (end[returns] == '\n')
			next += returns;
		else
			*pending_returns = returns;
	}
	if (*pending_returns)
		(*pending_returns)--;
	if (*next)
		next++;
	*end = '\0';
	return next;
}

/* "leaf1#" or "leaf1(config-if)#", after any indentation. Returns its length, or 0. */
static size_t prompt_length(const char *line)
{
	const char *at = words_start(line);

	if (!isalnum((unsigned char)*at))
		return 0;
	while (isalnum((unsigned char)*at) || (*at && strchr("-_.", *at)))
		at++;
	if (*at == '(') {
		at += strcspn(at, ") ");
		at += *at == ')';
	}
	return *at == '#' ? at + 1 - line : 0;
}

/* What a switch prints between the commands of a pasted session. */
static const char *const remarks[] = {
	"Building configuration",
	"Copy complete",
	"Current configuration",
	"Enter configuration commands",
	"[####",
	"```",
	NULL,
};

/* How what it prints at login starts. That runs to the first prompt. */
static const char *const greetings[] = {
	"Cisco Nexus Operating System",
	"Cisco NX-OS Software",
	"Last login",
	"User Access Verification",
	NULL,
};

static bool starts_with_any(const char *line, const char *const *openings)
{
	for (line = words_start(line); *openings; openings++)
		if (!strncmp(line, *openings, strlen(*openings)))
			return true;
	return false;
}

struct banner {
	char delimiter[3]; /* Empty unless a `banner` command is open. */
	bool is_greeting;
	unsigned int line;
};

static bool banner_is_open(const struct banner *banner)
{
	return banner->delimiter[0] || banner->is_greeting;
}

/* `banner motd ^` opens text that runs to the next ^. IOS prints its delimiter as ^C. */
static void open_banner(struct banner *banner, const struct words *words)
{
	const char *start;
	size_t length;

	if (words->count < 3 || words->items[0].length < strlen("ban") ||
	    !word_abbreviates(&words->items[0], "banner"))
		return;
	start = words->items[2].text;
	length = strncmp(start, "^C", 2) ? 1 : 2;
	memcpy(banner->delimiter, start, length);
	banner->delimiter[length] = '\0';
	for (size_t i = 2; i < words->count; i++)
		if (strstr(words->items[i].text + (i == 2 ? length : 0), banner->delimiter))
			banner->delimiter[0] = '\0';
}

static void take_line(struct source *source, struct arena *arena, const char *text,
		      unsigned int number, struct banner *banner)
{
	struct words words;

	if (banner->delimiter[0]) {
		if (strstr(text + prompt_length(text), banner->delimiter))
			banner->delimiter[0] = '\0';
		return;
	}
	if (banner->is_greeting && !prompt_length(text))
		return;
	banner->line = number;
	banner->is_greeting = starts_with_any(text, greetings);
	words = words_of_line(arena, text + prompt_length(text));
	if (banner->is_greeting || words_end_at(&words, 0) || starts_with_any(text, remarks))
		return;
	VECTOR_APPEND(&source->lines, (struct source_line){ number, text - source->text });
	open_banner(banner, &words);
}

static bool split(struct source *source, struct findings *findings)
{
	struct arena arena = { 0 };
	struct banner banner = { 0 };
	size_t pending_returns = 0;
	char *next = source->text;
	bool fits = true;

	if (!strncmp(next, "\ufeff", strlen("\ufeff")))
		next += strlen("\ufeff");
	for (unsigned int number = 1; fits && *next; number++) {
		char *line = next;

		next = cut_line(line, &pending_returns);
		fits = strlen(line) <= CONFIG_LINE_LIMIT;
		terminal_clean_line(line);
		if (fits)
			take_line(source, &arena, line, number, &banner);
		else
			findings_add(findings, LINE_ERROR, CONFIG_LINE_TOO_LONG)->line = number;
		arena_reset(&arena);
	}
	arena_free(&arena);
	if (fits && banner_is_open(&banner))
		findings_add(findings, LINE_ERROR, "the banner that starts here never ends")->line =
			banner.line;
	return fits && !banner_is_open(&banner);
}

bool source_read(struct source *source, const void *bytes, size_t size, struct findings *findings)
{
	*source = (struct source){ 0 };
	if (size > CONFIG_FILE_LIMIT) {
		findings_add(findings, LINE_ERROR, CONFIG_FILE_TOO_LARGE);
		return false;
	}
	return decode(source, bytes, size, findings) && split(source, findings);
}

void source_free(struct source *source)
{
	free(source->text);
	VECTOR_FREE(&source->lines);
}

const char *source_command(const struct source *source, const struct source_line *line,
			   unsigned int *prompt_width)
{
	const char *text = source->text + line->offset;

	*prompt_width = prompt_length(text);
	if (*prompt_width && text[*prompt_width] == ' ')
		(*prompt_width)++;
	return text + *prompt_width;
}
