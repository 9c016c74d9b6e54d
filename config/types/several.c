/*
 * config/types/several.c - values parted by spaces, as in `match tag 10 20`.
 *
 * They are for repeated fields, which print a line for each value.
 */
#include <string.h>

#include "config/types/type.h"

enum item { NAME, INTERFACE, NUMBER };

static struct argument item_of(const struct argument *several)
{
	static const char *const declarations[] = {
		[NAME] = "name",
		[INTERFACE] = "interface",
		[NUMBER] = "0-4294967295",
	};
	struct argument item = { 0 };

	argument_declare(&item, declarations[several->type->variant]);
	return item;
}

static bool add_one(const struct argument *item, const char *text, struct values *values)
{
	struct values one = { .arena = values->arena };

	if (!item->type->parse(item, text, &one))
		return false;
	return one.items->bytes ? values_add_bytes(values, one.items->bytes, one.items->size)
				: values_add_number(values, one.items->number);
}

static bool parse_several(const struct argument *argument, const char *text, struct values *values)
{
	struct argument item = item_of(argument);
	char *rest = arena_string(values->arena, text);

	/* One value can hold a space, as "loopback 0" does. */
	if (add_one(&item, text, values))
		return true;
	while (rest)
		if (!add_one(&item, strsep(&rest, " "), values))
			return false;
	return true;
}

/* The word that may follow a list's name is no name itself. */
static bool parse_lists(const struct argument *argument, const char *text, struct values *values)
{
	return !strstr(text, " exact-match") && parse_several(argument, text, values);
}

static bool format_one(const struct argument *argument, const struct value *value, struct text *out)
{
	struct argument item = item_of(argument);

	return argument_format(&item, value, out);
}

#define SEVERAL(item) parse_several, format_one, .variant = (item), .is_rest_of_line = true

const struct value_type several_types[] = {
	{ "names", "NAME...", "One or more names", { "CORE", "pod-2", "west_1" }, SEVERAL(NAME) },
	{ "lists",
	  "LIST...",
	  "The names of one or more lists",
	  { "CORE", "pod-2", "west_1" },
	  parse_lists,
	  format_one,
	  .variant = NAME,
	  .is_rest_of_line = true },
	{ "interfaces",
	  "INTERFACE...",
	  "One or more interfaces",
	  { "loopback0", "Ethernet1/2", "swp1" },
	  SEVERAL(INTERFACE) },
	{ "numbers",
	  "NUMBER...",
	  "One or more numbers from 0 to 4294967295",
	  { "10", "200", "4294967295" },
	  SEVERAL(NUMBER) },
	{ 0 },
};
