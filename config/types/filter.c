/*
 * config/types/filter.c - what a filter's entries match besides numbers.
 */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/types/type.h"
#include "lib/tenant.h"

/* Lower numbers in that field are lengths. */
#define FIRST_ETHERTYPE 0x0600

static bool parse_ethertype(UNUSED const struct argument *argument, const char *text,
			    struct values *values)
{
	if (strncasecmp(text, "0x", 2) != 0 || strlen(text) > strlen("0xffff") ||
	    text[2 + strspn(text + 2, "0123456789abcdefABCDEF")])
		return false;

	uint64_t number = strtoul(text, NULL, 16);

	return number >= FIRST_ETHERTYPE && values_add_number(values, number);
}

static bool format_ethertype(UNUSED const struct argument *argument, const struct value *value,
			     struct text *out)
{
	text_printf(out, "0x%04x", (unsigned int)value->number);
	return value->number >= FIRST_ETHERTYPE;
}

static bool parse_flags(UNUSED const struct argument *argument, const char *text,
			struct values *values)
{
	char *rest = arena_string(values->arena, text);
	uint64_t flags = 0;

	while (rest) {
		const char *name = strsep(&rest, ",");
		size_t bit = 0;

		while (bit < TCP_FLAG_COUNT && strcasecmp(name, tcp_flag_names[bit]) != 0)
			bit++;
		if (bit == TCP_FLAG_COUNT)
			return false;
		flags |= 1U << bit;
	}
	return values_add_number(values, flags);
}

static bool format_flags(UNUSED const struct argument *argument, const struct value *value,
			 struct text *out)
{
	tcp_flags_print(out, value->number);
	return value->number;
}

const struct value_type filter_types[] = {
	{ "ethertype",
	  "<0x0600-0xffff>",
	  "An EtherType",
	  { "0x8847", "0x88b5", "0x8906" },
	  .parse = parse_ethertype,
	  .format = format_ethertype },
	{ "tcp-flags",
	  "FLAG,...",
	  "Of fin, syn, rst, psh, ack and urg",
	  { "syn", "syn,ack", "fin,psh,urg" },
	  .parse = parse_flags,
	  .format = format_flags },
	{ 0 },
};
