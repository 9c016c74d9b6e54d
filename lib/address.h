/*
 * lib/address.h - IP addresses, prefixes and MAC addresses.
 *
 * The structures have no padding and unused bytes are zero, so they serve as hash keys.
 * Formatting returns a value, for use within one expression: printf("%s", ip_format(&a).text).
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum ip_family { IP_NONE = 0, IP_V4 = 4, IP_V6 = 6 };

struct ip_address {
	uint8_t family;	   /* enum ip_family */
	uint8_t bytes[16]; /* Network order. IPv4 takes the first four. */
};

struct ip_prefix {
	struct ip_address address;
	uint8_t length;
};

struct mac_address {
	uint8_t bytes[6];
};

struct address_text {
	char text[56];
};

/* 4, 16, or 0 for no address. */
size_t ip_size(const struct ip_address *address);
/* Any size but 4 or 16 gives IP_NONE. */
struct ip_address ip_from_bytes(const void *bytes, size_t size);
/* To and from an IPv4 address as a number in host order. */
struct ip_address ip_from_number(uint32_t number);
uint32_t ip_to_number(const struct ip_address *address);
int ip_compare(const struct ip_address *left, const struct ip_address *right);
bool ip_equal(const struct ip_address *left, const struct ip_address *right);
/* False for no address, and for unspecified, loopback, multicast and broadcast ones. */
bool ip_is_unicast(const struct ip_address *address);
bool ip_is_multicast(const struct ip_address *address);
bool ip_is_link_local(const struct ip_address *address);
bool ip_parse(const char *string, struct ip_address *address);
/* No address is the empty string. */
struct address_text ip_format(const struct ip_address *address);

/* The prefix that holds just this address. */
struct ip_prefix prefix_of_host(const struct ip_address *address);
/* A prefix keeps its host bits, as an interface address needs. This clears them. */
struct ip_prefix prefix_network(const struct ip_prefix *prefix);
bool prefix_contains(const struct ip_prefix *prefix, const struct ip_address *address);
int prefix_compare(const struct ip_prefix *left, const struct ip_prefix *right);
/* ADDRESS/LENGTH */
bool prefix_parse(const char *string, struct ip_prefix *prefix);
struct address_text prefix_format(const struct ip_prefix *prefix);

bool mac_equal(const struct mac_address *left, const struct mac_address *right);
/* Neither a group address nor all zeros. */
bool mac_is_unicast(const struct mac_address *mac);
/* 0200.0000.0a01, 02:00:00:00:0a:01 or 02-00-00-00-0a-01; leading zeros are optional. */
bool mac_parse(const char *string, struct mac_address *mac);
/* Dotted, as NX-OS prints it. */
struct address_text mac_format(const struct mac_address *mac);
/* The IPv6 link-local address that is made from it (RFC 4291, appendix A). */
struct ip_address mac_link_local(const struct mac_address *mac);
