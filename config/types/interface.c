/*
 * config/types/interface.c - interface names and ranges: e1/1-4, lo 0, po1, swp1.
 *
 * A word that is none of NX-OS's names is a Linux device's own. `variant` is the set of families
 * that a type takes.
 */
#include <ctype.h>
#include <inttypes.h>
#include <net/if.h>
#include <string.h>

#include "config/types/type.h"

enum family {
	ETHERNET = 1 << 0,
	DEVICE = 1 << 1,
	LOOPBACK = 1 << 2,
	NVE = 1 << 3,
	MANAGEMENT = 1 << 4,
	SVI = 1 << 5,
	PORT_CHANNEL = 1 << 6,
	TUNNEL = 1 << 7,
	SUBINTERFACE = 1 << 8,
	BREAKOUT = 1 << 9,
};

static const struct spelling {
	const char *name;
	size_t shortest;
	enum family family;
	uint64_t lowest;
	uint64_t highest;
} spellings[] = {
	{ "Ethernet", 1, ETHERNET, 1, 9999 },
	{ "loopback", 1, LOOPBACK, 0, 1023 },
	{ "nve", 2, NVE, 1, 1 },
	{ "mgmt", 2, MANAGEMENT, 0, 0 },
	{ "Vlan", 2, SVI, 1, 4094 },
	{ "port-channel", 2, PORT_CHANNEL, 1, 4096 },
	{ "Tunnel", 6, TUNNEL, 0, 9999 },
};

/* Names that differ only in their last number. */
struct span {
	enum family family;
	const char *stem;
	uint64_t first;
	uint64_t last;
};

/* Without a slash, eth1 and Ethernet0 are devices. */
static const struct spelling *scan_spelling(const char **text)
{
	size_t length = strcspn(*text, "0123456789 ,");
	const char *number = *text + length + ((*text)[length] == ' ');
	bool has_slash = number[strspn(number, "0123456789")] == '/';

	for (const struct spelling *each = spellings; each < spellings + ARRAY_SIZE(spellings);
	     each++) {
		if (length < each->shortest || strncasecmp(*text, each->name, length) != 0 ||
		    has_slash != (each->family == ETHERNET))
			continue;
		if (!isdigit((unsigned char)*number) && length < strlen(each->name))
			continue;
		*text = number;
		return each;
	}
	return NULL;
}

/* The number just read turns out to be part of the stem, as the 1 of Ethernet1/2 is. */
static bool extend_stem(struct arena *arena, const char **text, struct span *span)
{
	span->stem = arena_printf(arena, "%s%" PRIu64 "%c", span->stem, span->first, **text);
	(*text)++;
	return scan_number(text, 9999, &span->first);
}

static bool scan_span(struct arena *arena, const char **text, const struct spelling *spelling,
		      struct span *span)
{
	*span = (struct span){ .family = spelling->family, .stem = spelling->name };
	if (!scan_number(text, spelling->highest, &span->first) || span->first < spelling->lowest)
		return false;
	if (span->family == ETHERNET) {
		if (!extend_stem(arena, text, span) || !span->first)
			return false;
		if (**text == '/' && extend_stem(arena, text, span))
			span->family = BREAKOUT;
	}
	if (**text == '.' && span->family & (ETHERNET | BREAKOUT | PORT_CHANNEL)) {
		if (!extend_stem(arena, text, span))
			return false;
		span->family = SUBINTERFACE;
	}
	span->last = span->first;
	if (scan_mark(text, '-') && !scan_number(text, spelling->highest, &span->last))
		return false;
	return span->first <= span->last;
}

static bool scan_device(const char **text, struct values *values)
{
	const char *name = *text;
	size_t length = 0;

	while (isalnum((unsigned char)name[length]) ||
	       (name[length] && strchr("-_.", name[length])))
		length++;
	*text += length;
	if (length == strlen("lo") && !strncmp(name, "lo", length))
		return false;
	return isalpha((unsigned char)*name) && length < IFNAMSIZ &&
	       values_add_bytes(values, name, length);
}

static bool scan_item(const char **text, unsigned int families, struct values *values)
{
	const struct spelling *spelling = scan_spelling(text);
	struct span span;

	if (!spelling)
		return families & DEVICE && scan_device(text, values);
	if (!scan_span(values->arena, text, spelling, &span) || !(span.family & families))
		return false;
	for (uint64_t number = span.first; number <= span.last; number++) {
		const char *name = arena_printf(values->arena, "%s%" PRIu64, span.stem, number);

		if (!values_add_bytes(values, name, strlen(name)))
			return false;
	}
	return true;
}

static bool parse_interfaces(const struct argument *argument, const char *text,
			     struct values *values)
{
	do {
		if (!scan_item(&text, argument->type->variant, values))
			return false;
	} while (scan_mark(&text, ','));
	return !*text && (argument->is_list || values->count == 1);
}

static bool format_interface(const struct argument *argument, const struct value *value,
			     struct text *out)
{
	struct arena arena = { 0 };
	bool suits = parse_interfaces(argument, value->bytes, &(struct values){ .arena = &arena });

	arena_free(&arena);
	text_append(out, value->bytes);
	return suits;
}

#define NAMES(families)                                                               \
	parse_interfaces, format_interface, .extra_words = 64, .variant = (families), \
					    .is_interface = true

const struct value_type interface_types[] = {
	{ "interface",
	  "INTERFACE",
	  "Any interface",
	  { "loopback0", "Ethernet1/2", "swp1" },
	  NAMES(~0U) },
	{ "port",
	  "PORT",
	  "Ethernet1/N, or a Linux device's own name",
	  { "Ethernet1/2", "Ethernet1/10", "swp1" },
	  NAMES(ETHERNET | DEVICE) },
	{ "link",
	  "INTERFACE",
	  "A port, a subinterface or an SVI",
	  { "Ethernet1/2", "Vlan10", "swp1" },
	  NAMES(ETHERNET | DEVICE | SUBINTERFACE | SVI) },
	{ "loopback",
	  "loopback<0-1023>",
	  "A loopback",
	  { "loopback0", "loopback1", "loopback10" },
	  NAMES(LOOPBACK) },
	{ "nve", "nve1", "The VXLAN tunnel endpoint", { "nve1" }, NAMES(NVE) },
	{ "management", "mgmt0", "The management port", { "mgmt0" }, NAMES(MANAGEMENT) },
	{ "svi",
	  "Vlan<1-4094>",
	  "A VLAN's routed interface",
	  { "Vlan10", "Vlan20", "Vlan100" },
	  NAMES(SVI) },
	{ "port-channel",
	  "port-channel<1-4096>",
	  "A bundle of ports",
	  { "port-channel1", "port-channel2", "port-channel10" },
	  NAMES(PORT_CHANNEL) },
	{ "subinterface",
	  "PORT.N",
	  "One VLAN of a routed port",
	  { "Ethernet1/2.10", "Ethernet1/2.20", "port-channel1.10" },
	  NAMES(SUBINTERFACE) },
	{ "breakout", "Ethernet1/N/N", "One lane of a port", { "Ethernet1/2/1" }, NAMES(BREAKOUT) },
	{ "tunnel", "Tunnel<0-9999>", "An IP tunnel", { "Tunnel1" }, NAMES(TUNNEL) },
	{ 0 },
};
