#include "lib/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "lib/text.h"

size_t ip_size(const struct ip_address *address)
{
	if (address->family == IP_NONE)
		return 0;
	return address->family == IP_V4 ? 4 : 16;
}

struct ip_address ip_from_bytes(const void *bytes, size_t size)
{
	struct ip_address address = { 0 };

	if (size == 4 || size == 16) {
		address.family = size == 4 ? IP_V4 : IP_V6;
		memcpy(address.bytes, bytes, size);
	}
	return address;
}

struct ip_address ip_from_number(uint32_t number)
{
	uint32_t network_order = htonl(number);

	return ip_from_bytes(&network_order, sizeof(network_order));
}

uint32_t ip_to_number(const struct ip_address *address)
{
	uint32_t network_order;

	memcpy(&network_order, address->bytes, sizeof(network_order));
	return ntohl(network_order);
}

int ip_compare(const struct ip_address *left, const struct ip_address *right)
{
	return memcmp(left, right, sizeof(*left));
}

bool ip_equal(const struct ip_address *left, const struct ip_address *right)
{
	return ip_compare(left, right) == 0;
}

bool ip_is_unicast(const struct ip_address *address)
{
	static const uint8_t zeros[15];
	const uint8_t *bytes = address->bytes;

	if (address->family == IP_V4)
		return bytes[0] != 0 && bytes[0] != 127 && bytes[0] < 224;
	bool unspecified_or_loopback = memcmp(bytes, zeros, sizeof(zeros)) == 0 && bytes[15] <= 1;

	return !unspecified_or_loopback && bytes[0] != 0xff;
}

bool ip_is_multicast(const struct ip_address *address)
{
	return address->family == IP_V4 ? address->bytes[0] >> 4 == 0xe : address->bytes[0] == 0xff;
}

bool ip_is_link_local(const struct ip_address *address)
{
	const uint8_t *bytes = address->bytes;

	if (address->family == IP_V4)
		return bytes[0] == 169 && bytes[1] == 254;
	return bytes[0] == 0xfe && (bytes[1] & 0xc0) == 0x80;
}

bool ip_parse(const char *string, struct ip_address *address)
{
	bool is_v6 = strchr(string, ':');

	*address = (struct ip_address){ 0 };
	if (inet_pton(is_v6 ? AF_INET6 : AF_INET, string, address->bytes) != 1)
		return false;
	address->family = is_v6 ? IP_V6 : IP_V4;
	return true;
}

struct address_text ip_format(const struct ip_address *address)
{
	struct address_text out = { "" };

	if (address->family != IP_NONE)
		inet_ntop(address->family == IP_V4 ? AF_INET : AF_INET6, address->bytes, out.text,
			  sizeof(out.text));
	return out;
}

struct ip_prefix prefix_of_host(const struct ip_address *address)
{
	return (struct ip_prefix){ .address = *address, .length = 8 * ip_size(address) };
}

struct ip_prefix prefix_network(const struct ip_prefix *prefix)
{
	struct ip_prefix network = *prefix;
	uint8_t *bytes = network.address.bytes;
	size_t whole_bytes = prefix->length / 8;

	if (whole_bytes < sizeof(network.address.bytes)) {
		bytes[whole_bytes] &= 0xff00 >> (prefix->length % 8);
		memset(bytes + whole_bytes + 1, 0, sizeof(network.address.bytes) - whole_bytes - 1);
	}
	return network;
}

bool prefix_contains(const struct ip_prefix *prefix, const struct ip_address *address)
{
	struct ip_prefix network = prefix_network(prefix);
	struct ip_prefix other = prefix_network(&(struct ip_prefix){ *address, prefix->length });

	return ip_equal(&network.address, &other.address);
}

int prefix_compare(const struct ip_prefix *left, const struct ip_prefix *right)
{
	return memcmp(left, right, sizeof(*left));
}

bool prefix_parse(const char *string, struct ip_prefix *prefix)
{
	const char *slash = strchr(string, '/');
	char address[INET6_ADDRSTRLEN] = "";
	uint64_t length;

	if (!slash || (size_t)(slash - string) >= sizeof(address))
		return false;
	memcpy(address, string, slash - string);
	if (!ip_parse(address, &prefix->address) ||
	    !number_parse(slash + 1, 8 * ip_size(&prefix->address), &length))
		return false;
	prefix->length = length;
	return true;
}

struct address_text prefix_format(const struct ip_prefix *prefix)
{
	struct address_text out = ip_format(&prefix->address);
	size_t used = strlen(out.text);

	snprintf(out.text + used, sizeof(out.text) - used, "/%u", prefix->length);
	return out;
}

bool mac_equal(const struct mac_address *left, const struct mac_address *right)
{
	return memcmp(left, right, sizeof(*left)) == 0;
}

bool mac_is_unicast(const struct mac_address *mac)
{
	return !(mac->bytes[0] & 1) && !mac_equal(mac, &(struct mac_address){ 0 });
}

bool mac_parse(const char *string, struct mac_address *mac)
{
	char separator = string[strcspn(string, ".:-")];
	size_t group_size = separator == '.' ? 2 : 1;

	if (separator == '\0')
		return false;
	for (size_t at = 0; at < sizeof(mac->bytes); at += group_size) {
		size_t digits = strspn(string, "0123456789abcdefABCDEF");
		bool is_last = at + group_size == sizeof(mac->bytes);

		if (digits == 0 || digits > 2 * group_size ||
		    string[digits] != (is_last ? '\0' : separator))
			return false;
		unsigned long group = strtoul(string, NULL, 16);

		for (size_t i = group_size; i-- > 0; group >>= 8)
			mac->bytes[at + i] = (uint8_t)group;
		string += digits + 1;
	}
	return true;
}

struct address_text mac_format(const struct mac_address *mac)
{
	const uint8_t *bytes = mac->bytes;
	struct address_text out;

	snprintf(out.text, sizeof(out.text), "%02x%02x.%02x%02x.%02x%02x", bytes[0], bytes[1],
		 bytes[2], bytes[3], bytes[4], bytes[5]);
	return out;
}

struct ip_address mac_link_local(const struct mac_address *mac)
{
	const uint8_t *bytes = mac->bytes;

	return (struct ip_address){ IP_V6,
				    { 0xfe, 0x80, [8] = bytes[0] ^ 0x02, bytes[1], bytes[2], 0xff,
				      0xfe, bytes[3], bytes[4], bytes[5] } };
}
