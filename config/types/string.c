/*
 * config/types/string.c - names, free text and secrets. Case is kept, and matters.
 */
#include <ctype.h>
#include <string.h>

#include "config/types/type.h"
#include "lib/interface.h"

/* For these types, `variant` is the greatest length in bytes. */
static bool parse_text(const struct argument *argument, const char *text, struct values *values)
{
	size_t length = strlen(text);

	return length <= argument->type->variant && values_add_bytes(values, text, length);
}

/* A word that starts like a comment is taken for one. */
static bool parse_word(const struct argument *argument, const char *text, struct values *values)
{
	return *text != '!' && *text != '#' && parse_text(argument, text, values);
}

static bool parse_name(const struct argument *argument, const char *text, struct values *values)
{
	for (const char *at = text; *at; at++)
		if (!isalnum((unsigned char)*at) && (at == text || !strchr("-_.", *at)))
			return false;
	return parse_text(argument, text, values);
}

/* The commands that take a VRF give these words meanings of their own. */
static bool parse_vrf(const struct argument *argument, const char *text, struct values *values)
{
	return strcasecmp(text, "all") != 0 && strcasecmp(text, "default") != 0 &&
	       strcasecmp(text, "management") != 0 && parse_name(argument, text, values);
}

static bool format_string(const struct argument *argument UNUSED, const struct value *value,
			  struct text *out)
{
	text_append_bytes(out, value->bytes, value->size);
	return true;
}

const struct value_type string_types[] = {
	{ "name",
	  "NAME",
	  "Up to 63 letters, digits, '-', '_' and '.', from a letter or digit",
	  { "CORE", "pod-2", "west_1" },
	  parse_name,
	  format_string,
	  .variant = 63 },
	{ "vrf",
	  "VRF",
	  "A name of up to 32 characters, other than all, default and management",
	  { "RED", "tenant-2", "west_1" },
	  parse_vrf,
	  format_string,
	  .variant = VRF_NAME_LIMIT },
	{ "word",
	  "WORD",
	  "Up to 1,024 bytes without a space",
	  { "web", "R&D", "floor/2" },
	  parse_word,
	  format_string,
	  .variant = 1024 },
	{ "text",
	  "TEXT",
	  "The rest of the line, up to 254 bytes",
	  { "uplink", "to spine 1, port #4", "Zürich \"west\"" },
	  parse_text,
	  format_string,
	  .variant = 254,
	  .is_rest_of_line = true },
	{ "secret",
	  "SECRET",
	  "Up to 255 bytes without a space; never logged",
	  { "hunter2", "!s3cret", "example-only-secret" },
	  parse_text,
	  format_string,
	  .variant = 255,
	  .is_secret = true },
	{ 0 },
};
