/*
 * config/types/address.c - IP addresses, prefixes and MAC addresses.
 *
 * `variant` is the family that a type takes, or IP_NONE for either.
 */
#include <stdio.h>
#include <string.h>

#include "config/types/type.h"

static bool suits(const struct argument *argument, const struct ip_address *address)
{
	return !argument->type->variant || argument->type->variant == address->family;
}

static bool parse_address(const struct argument *argument, const char *text, struct values *values)
{
	struct ip_address address;

	return ip_parse(text, &address) && suits(argument, &address) &&
	       values_add_bytes(values, address.bytes, ip_size(&address));
}

static bool format_address(const struct argument *argument, const struct value *value,
			   struct text *out)
{
	struct ip_address address = ip_from_bytes(value->bytes, value->size);

	text_append(out, ip_format(&address).text);
	return suits(argument, &address);
}

static bool parse_group(const struct argument *argument, const char *text, struct values *values)
{
	struct ip_address group;

	return ip_parse(text, &group) && ip_is_multicast(&group) &&
	       parse_address(argument, text, values);
}

/* 10.0.0.1 255.255.255.0 */
static bool read_address_and_mask(const char *text, struct ip_prefix *prefix)
{
	char address_word[16], mask_word[17];
	struct ip_address mask;
	uint32_t host_bits;

	if (sscanf(text, "%15[0-9.]%*[ ]%16s", address_word, mask_word) != 2 ||
	    !ip_parse(address_word, &prefix->address) || !ip_parse(mask_word, &mask) ||
	    mask.family != IP_V4)
		return false;
	host_bits = ~ip_to_number(&mask);
	prefix->length = 32 - __builtin_popcount(host_bits);
	return (host_bits & (host_bits + 1)) == 0;
}

static bool read_prefix(const struct argument *argument, const char *text, struct ip_prefix *prefix)
{
	return (prefix_parse(text, prefix) || read_address_and_mask(text, prefix)) &&
	       suits(argument, &prefix->address);
}

static bool add_prefix(struct values *values, const struct ip_prefix *prefix)
{
	Weft__Prefix field = prefix_to_field(prefix);

	return values_add_message(values, &field.base);
}

static bool parse_prefix(const struct argument *argument, const char *text, struct values *values)
{
	struct ip_prefix prefix;

	return read_prefix(argument, text, &prefix) && add_prefix(values, &prefix);
}

static bool parse_network(const struct argument *argument, const char *text, struct values *values)
{
	struct ip_prefix prefix;

	if (!read_prefix(argument, text, &prefix))
		return false;
	prefix = prefix_network(&prefix);
	return add_prefix(values, &prefix);
}

static bool format_prefix(const struct argument *argument, const struct value *value,
			  struct text *out)
{
	Weft__Prefix *field = must_allocate(weft__prefix__unpack(NULL, value->size, value->bytes));
	struct ip_prefix prefix = prefix_from_field(field);

	weft__prefix__free_unpacked(field, NULL);
	text_append(out, prefix_format(&prefix).text);
	return suits(argument, &prefix.address);
}

static bool parse_mac(const struct argument *argument UNUSED, const char *text,
		      struct values *values)
{
	struct mac_address mac;

	return mac_parse(text, &mac) && values_add_bytes(values, mac.bytes, sizeof(mac.bytes));
}

static bool format_mac(const struct argument *argument UNUSED, const struct value *value,
		       struct text *out)
{
	struct mac_address mac;

	if (value->size != sizeof(mac.bytes))
		return false;
	memcpy(mac.bytes, value->bytes, sizeof(mac.bytes));
	text_append(out, mac_format(&mac).text);
	return true;
}

const struct value_type address_types[] = {
	{ "ipv4",
	  "A.B.C.D",
	  "An IPv4 address",
	  { "10.0.0.1", "10.0.0.20", "192.0.2.3" },
	  parse_address,
	  format_address,
	  .variant = IP_V4 },
	{ "ipv6",
	  "A:B::C:D",
	  "An IPv6 address",
	  { "2001:db8::1", "2001:db8::20", "fd00::3" },
	  parse_address,
	  format_address,
	  .variant = IP_V6 },
	{ "ip",
	  "ADDRESS",
	  "An IPv4 or IPv6 address",
	  { "10.0.0.1", "192.0.2.3", "2001:db8::1" },
	  parse_address,
	  format_address },
	{ "ipv4-group",
	  "GROUP",
	  "An IPv4 multicast group",
	  { "225.0.0.1", "232.1.1.20", "239.1.1.3" },
	  parse_group,
	  format_address,
	  .variant = IP_V4 },
	{ "ipv6-group",
	  "FFXX::GROUP",
	  "An IPv6 multicast group",
	  { "ff05::1:3", "ff0e::20", "ff3e::8000:1" },
	  parse_group,
	  format_address,
	  .variant = IP_V6 },
	{ "prefix",
	  "A.B.C.D/LEN",
	  "An IPv4 address with its prefix length, or a space and its mask",
	  { "10.1.1.1/31", "10.2.0.1/24", "192.0.2.9/32" },
	  parse_prefix,
	  format_prefix,
	  .extra_words = 1,
	  .variant = IP_V4 },
	{ "ipv6-prefix",
	  "A:B::C:D/LEN",
	  "An IPv6 address with its prefix length",
	  { "2001:db8:1::1/127", "2001:db8:2::1/64", "fd00::9/128" },
	  parse_prefix,
	  format_prefix,
	  .variant = IP_V6 },
	{ "network",
	  "A.B.C.0/LEN",
	  "An IPv4 network, by length or mask; host bits are cleared",
	  { "10.0.0.0/8", "172.16.0.0/12", "192.0.2.0/24" },
	  parse_network,
	  format_prefix,
	  .extra_words = 1,
	  .variant = IP_V4 },
	{ "ipv6-network",
	  "A:B::/LEN",
	  "An IPv6 network; host bits are cleared",
	  { "2001:db8::/32", "2001:db8:1::/48", "fd00::/8" },
	  parse_network,
	  format_prefix,
	  .variant = IP_V6 },
	{ "ip-network",
	  "NETWORK/LEN",
	  "An IPv4 or IPv6 network; host bits are cleared",
	  { "10.0.0.0/8", "192.0.2.0/24", "2001:db8::/32" },
	  parse_network,
	  format_prefix,
	  .extra_words = 1 },
	{ "mac",
	  "MAC",
	  "A MAC address, with dots, colons or dashes",
	  { "0200.0000.0a01", "0200.0000.0b02", "0a00.2700.00ff" },
	  parse_mac,
	  format_mac },
	{ 0 },
};
