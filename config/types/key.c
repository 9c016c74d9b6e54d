/*
 * config/types/key.c - the secrets of authentication keys, and the dates of their lifetimes.
 */
#include <string.h>
#include <time.h>

#include "config/types/type.h"
#include "lib/key_chain.h"

static bool add_string(struct values *values, const char *string)
{
	return values_add_bytes(values, string, strlen(string));
}

static bool parse_type_7(const struct argument *argument UNUSED, const char *text,
			 struct values *values)
{
	struct key_secret secret;

	return type_7_decode(text, &secret) && add_string(values, text);
}

/* Stored as type 7, so that the configuration never shows it in clear. */
static bool parse_clear(const struct argument *argument UNUSED, const char *text,
			struct values *values)
{
	struct text hidden = { 0 };
	bool fits = strlen(text) <= KEY_SECRET_LIMIT;

	type_7_encode(text, &hidden);
	fits = fits && add_string(values, text_string(&hidden));
	text_free(&hidden);
	return fits;
}

static bool format_clear(const struct argument *argument UNUSED, const struct value *value,
			 struct text *out)
{
	struct key_secret secret;
	bool is_type_7 = type_7_decode(value->bytes, &secret);

	text_append_bytes(out, secret.bytes, secret.size);
	return is_type_7;
}

/* Stored in hexadecimal. For this and the next, `variant` is the greatest size in bytes. */
static bool parse_short(const struct argument *argument, const char *text, struct values *values)
{
	struct text digits = { 0 };
	bool fits = strlen(text) <= argument->type->variant;

	for (; fits && *text; text++)
		text_printf(&digits, "%02x", (unsigned char)*text);
	fits = fits && add_string(values, text_string(&digits));
	text_free(&digits);
	return fits;
}

static bool parse_hex(const struct argument *argument, const char *text, struct values *values)
{
	size_t digits = strspn(text, "0123456789abcdefABCDEF");

	return !text[digits] && digits % 2 == 0 && digits / 2 <= argument->type->variant &&
	       add_string(values, text);
}

static bool format_short(const struct argument *argument UNUSED, const struct value *value,
			 struct text *out)
{
	const char *digits = value->bytes;

	for (size_t i = 0; i + 1 < value->size; i += 2)
		text_printf(out, "%c",
			    (int)strtol((char[]){ digits[i], digits[i + 1], 0 }, NULL, 16));
	return true;
}

static bool format_as_typed(const struct argument *argument UNUSED, const struct value *value,
			    struct text *out)
{
	text_append_bytes(out, value->bytes, value->size);
	return true;
}

static bool parse_date(const struct argument *argument UNUSED, const char *text,
		       struct values *values)
{
	struct tm date = { 0 };
	const char *rest = strptime(text, KEY_DATE_FORMAT, &date);
	int day = date.tm_mday;
	time_t seconds = timegm(&date);

	/* timegm() turns February 30 into a day of March. */
	return rest && !*rest && date.tm_mday == day && seconds >= 0 &&
	       values_add_number(values, seconds);
}

static bool format_date(const struct argument *argument UNUSED, const struct value *value,
			struct text *out)
{
	text_append(out, key_date_format(value->number).text);
	return true;
}

const struct value_type key_types[] = {
	{ "type-7",
	  "TYPE-7",
	  "A secret of up to 63 bytes, as a configuration shows it; never logged",
	  { "070a394d43191509", "071c244f5c0c0d", "071b245f5a" },
	  parse_type_7,
	  format_as_typed,
	  .is_secret = true },
	{ "clear-key",
	  "SECRET",
	  "Up to 63 bytes without a space; never logged",
	  { "hunter2", "!s3cret", "example-only-secret" },
	  parse_clear,
	  format_clear,
	  .is_secret = true },
	{ "sha1-key",
	  "SECRET",
	  "Up to 20 bytes without a space; never logged",
	  { "hunter2", "!s3cret", "example-only-secret" },
	  parse_short,
	  format_short,
	  .variant = 20,
	  .is_secret = true },
	{ "sha1-hex-key",
	  "HEX",
	  "Up to 20 bytes, as two hexadecimal digits each; never logged",
	  { "6578616d706c65", "00ff00ff", "74657374" },
	  parse_hex,
	  format_as_typed,
	  .variant = 20,
	  .is_secret = true },
	{ "date",
	  "HH:MM:SS MONTH DAY YEAR",
	  "A time and a date, such as 01:00:00 Apr 1 2030",
	  { "01:00:00 Apr 01 2030", "23:59:59 Dec 31 2031", "12:30:00 Feb 29 2032" },
	  parse_date,
	  format_date,
	  .fixed_words = 4 },
	{ 0 },
};
