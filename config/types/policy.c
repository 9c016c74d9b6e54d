/*
 * config/types/policy.c - patterns, and runs of communities or AS numbers.
 *
 * A run is one value, held as it stands in an UPDATE, so its order is kept.
 */
#include <string.h>

#include "config/types/type.h"
#include "lib/policy/attribute_list.h"
#include "lib/policy/community.h"

#define RUN_LIMIT     32
#define PATTERN_LIMIT 254

enum item { STANDARD, LARGE, TARGET, AS_NUMBER };

static size_t number_size(enum item item)
{
	return item == TARGET ? EXTENDED_COMMUNITY_SIZE : sizeof(uint32_t);
}

static struct argument number_argument(enum item item)
{
	struct argument argument = { 0 };

	argument_declare(&argument, item == TARGET ? "target" : "asn");
	return argument;
}

static bool parse_item(enum item item, const char *word, struct arena *arena, struct writer *out)
{
	if (item == STANDARD)
		return standard_community_parse(word, out);
	if (item == LARGE)
		return large_community_parse(word, out);

	struct argument number = number_argument(item);
	struct values one = { .arena = arena };

	if (!number.type->parse(&number, word, &one))
		return false;
	writer_uint(out, number_size(item), one.items->number);
	return !out->failed;
}

static bool parse_run(const struct argument *argument, const char *text, struct values *values)
{
	uint8_t bytes[RUN_LIMIT * LARGE_COMMUNITY_SIZE];
	struct writer out = writer_over(bytes, sizeof(bytes));

	for (char *rest = arena_string(values->arena, text); rest;)
		if (!parse_item(argument->type->variant, strsep(&rest, " "), values->arena, &out))
			return false;
	return values_add_bytes(values, bytes, out.length);
}

static void format_numbers(enum item item, struct cursor run, struct text *out)
{
	struct argument number = number_argument(item);

	while (run.left > 0) {
		struct value value = { .number = cursor_uint(&run, number_size(item)) };

		argument_format(&number, &value, out);
		text_append(out, run.left > 0 ? " " : "");
	}
}

static bool format_run(const struct argument *argument, const struct value *value, struct text *out)
{
	struct cursor run = cursor_over(value->bytes, value->size);

	if (argument->type->variant == STANDARD)
		standard_communities_print(out, run);
	else if (argument->type->variant == LARGE)
		large_communities_print(out, run);
	else
		format_numbers(argument->type->variant, run, out);
	return true;
}

static bool parse_pattern(const struct argument *argument UNUSED, const char *text,
			  struct values *values)
{
	char *pattern = arena_string(values->arena, text);
	size_t length = strlen(pattern);
	regex_t compiled;

	if (length >= 2 && pattern[0] == '"' && pattern[length - 1] == '"') {
		pattern[length - 1] = '\0';
		pattern++;
		length -= 2;
	}
	if (length == 0 || length > PATTERN_LIMIT || strchr(pattern, '"') ||
	    !pattern_compile(&compiled, pattern))
		return false;
	regfree(&compiled);
	return values_add_bytes(values, pattern, length);
}

static bool format_pattern(const struct argument *argument UNUSED, const struct value *value,
			   struct text *out)
{
	text_printf(out, "\"%s\"", (const char *)value->bytes);
	return true;
}

#define RUN(item) \
	parse_run, format_run, .variant = (item), .extra_words = RUN_LIMIT - 1, .is_run = true

const struct value_type policy_types[] = {
	{ "communities",
	  "COMMUNITY...",
	  "Up to 32 of AA:NN, no-export, no-advertise, local-AS, blackhole and graceful-shutdown",
	  { "65000:1", "65000:2 no-export", "no-advertise" },
	  RUN(STANDARD) },
	{ "large-communities",
	  "LARGE-COMMUNITY...",
	  "Up to 32 of ASN:NN:NN",
	  { "65000:1:1", "65000:1:2 65000:1:3", "4200000001:0:7" },
	  RUN(LARGE) },
	{ "targets",
	  "TARGET...",
	  "Up to 32 route targets",
	  { "65000:100000", "10.0.0.1:10 65000:7", "4200000001:7" },
	  RUN(TARGET) },
	{ "as-path",
	  "ASN...",
	  "Up to 32 AS numbers",
	  { "65000", "64512 64512", "4200000001" },
	  RUN(AS_NUMBER) },
	{ "pattern",
	  "PATTERN",
	  "A regular expression of up to 254 bytes, in which _ is a space or either end",
	  { "\"^$\"", "\"_65000_\"", "\"^6500[1-9] 64512$\"" },
	  parse_pattern,
	  format_pattern,
	  .is_rest_of_line = true },
	{ 0 },
};
