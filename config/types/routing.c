/*
 * config/types/routing.c - the identifiers of routing protocols.
 */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "config/types/type.h"

/* Plain, or asdot (RFC 5396). */
static bool scan_as_number(const char **text, uint64_t *number)
{
	uint64_t low;

	if (!scan_number(text, UINT32_MAX, number))
		return false;
	if (**text != '.')
		return true;
	(*text)++;
	if (*number > UINT16_MAX || !scan_number(text, UINT16_MAX, &low))
		return false;
	*number = *number << 16 | low;
	return true;
}

static bool parse_as_number(const struct argument *argument UNUSED, const char *text,
			    struct values *values)
{
	uint64_t number;

	return scan_as_number(&text, &number) && !*text && number &&
	       values_add_number(values, number);
}

static bool format_as_number(const struct argument *argument UNUSED, const struct value *value,
			     struct text *out)
{
	text_printf(out, "%" PRIu64, value->number);
	return true;
}

/*
 * Distinguishers (RFC 4364, section 4.2) and targets (RFC 4360, RFC 5668) share three layouts of
 * their last six bytes. A distinguisher names the layout in its first two bytes; a target names it
 * in its first, and has a subtype in its second.
 */
enum layout { LAYOUT_AS2, LAYOUT_IPV4, LAYOUT_AS4 };
enum { DISTINGUISHER, TARGET };
#define TARGET_SUBTYPE 2

static bool read_administrator(const char *text, uint64_t *number, enum layout *layout)
{
	struct ip_address address;

	if (ip_parse(text, &address) && address.family == IP_V4) {
		*number = ip_to_number(&address);
		*layout = LAYOUT_IPV4;
		return true;
	}
	if (!scan_as_number(&text, number) || *text)
		return false;
	*layout = *number > UINT16_MAX ? LAYOUT_AS4 : LAYOUT_AS2;
	return true;
}

static unsigned int assigned_bits(enum layout layout)
{
	return layout == LAYOUT_AS2 ? 32 : 16;
}

static bool parse_pair(const struct argument *argument, const char *text, struct values *values)
{
	char *left = arena_string(values->arena, text), *right = strchr(left, ':');
	uint64_t administrator, assigned, head;
	enum layout layout;

	if (!right)
		return false;
	*right++ = '\0';
	if (!read_administrator(left, &administrator, &layout) ||
	    !number_parse(right, (UINT64_C(1) << assigned_bits(layout)) - 1, &assigned))
		return false;
	head = argument->type->variant == TARGET ? layout << 8 | TARGET_SUBTYPE : layout;
	return values_add_number(values,
				 head << 48 | administrator << assigned_bits(layout) | assigned);
}

static bool format_pair(const struct argument *argument, const struct value *value,
			struct text *out)
{
	enum layout layout = value->number >> (argument->type->variant == TARGET ? 56 : 48);
	unsigned int bits = assigned_bits(layout);
	uint32_t administrator = (value->number & ((UINT64_C(1) << 48) - 1)) >> bits;
	struct ip_address address = ip_from_number(administrator);

	if (layout == LAYOUT_IPV4)
		text_append(out, ip_format(&address).text);
	else
		text_printf(out, "%" PRIu32, administrator);
	text_printf(out, ":%" PRIu64, value->number & ((UINT64_C(1) << bits) - 1));
	return true;
}

/* A cluster ID is 32 bits, written as a number or as an address. */
static bool parse_cluster_id(const struct argument *argument UNUSED, const char *text,
			     struct values *values)
{
	struct ip_address address;
	uint64_t number = 0;

	if (!number_parse(text, UINT32_MAX, &number) && ip_parse(text, &address) &&
	    address.family == IP_V4)
		number = ip_to_number(&address);
	return number && number <= UINT32_MAX && values_add_number(values, number);
}

static bool format_cluster_id(const struct argument *argument UNUSED, const struct value *value,
			      struct text *out)
{
	struct ip_address address = ip_from_number(value->number);

	text_append(out, ip_format(&address).text);
	return true;
}

/* An area of 1 to 13 bytes, a system ID of 6, and a selector. */
#define NET_SHORTEST 8
#define NET_LONGEST  20
#define NET_TAIL     7

static uint8_t hex_digit(char digit)
{
	return isdigit((unsigned char)digit) ? digit - '0' : tolower(digit) - 'a' + 10;
}

static bool parse_net(const struct argument *argument UNUSED, const char *text,
		      struct values *values)
{
	uint8_t bytes[NET_LONGEST];
	size_t size = 0;

	for (; *text; text += 2) {
		if (*text == '.' && size)
			text++;
		if (size == NET_LONGEST || !isxdigit((unsigned char)text[0]) ||
		    !isxdigit((unsigned char)text[1]))
			return false;
		bytes[size++] = hex_digit(text[0]) << 4 | hex_digit(text[1]);
	}
	return size >= NET_SHORTEST && bytes[size - 1] == 0 &&
	       values_add_bytes(values, bytes, size);
}

static bool format_net(const struct argument *argument UNUSED, const struct value *value,
		       struct text *out)
{
	const uint8_t *bytes = value->bytes;
	size_t area = value->size - NET_TAIL;

	for (size_t i = 0; i < value->size; i++) {
		bool starts_group = i < area ? i % 2 == 1 : (i - area) % 2 == 0;

		text_printf(out, "%s%02x", starts_group ? "." : "", bytes[i]);
	}
	return true;
}

const struct value_type routing_types[] = {
	{ "asn",
	  "ASN",
	  "An AS number from 1 to 4294967295, plain or as 1.10",
	  { "65000", "64512", "4200000001" },
	  parse_as_number,
	  format_as_number },
	{ "rd",
	  "RD",
	  "A route distinguisher: ASN:NN or A.B.C.D:NN",
	  { "65000:100000", "10.0.0.1:10", "4200000001:7" },
	  parse_pair,
	  format_pair,
	  .variant = DISTINGUISHER },
	{ "target",
	  "TARGET",
	  "A route target: ASN:NN or A.B.C.D:NN",
	  { "65000:100000", "10.0.0.1:10", "4200000001:7" },
	  parse_pair,
	  format_pair,
	  .variant = TARGET },
	{ "cluster-id",
	  "CLUSTER",
	  "A number from 1 to 4294967295, or A.B.C.D",
	  { "10.0.0.1", "0.0.0.7", "192.0.2.3" },
	  parse_cluster_id,
	  format_cluster_id },
	{ "net",
	  "NET",
	  "An area, a system ID and 00, such as 49.0001.0000.0000.0001.00",
	  { "49.0001.0000.0000.0001.00", "49.0002.0000.0000.0001.00", "49.0000.0000.0001.00" },
	  parse_net,
	  format_net },
	{ 0 },
};
