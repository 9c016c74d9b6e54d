/*
 * bgpd/wire/unicast.h - IPv4 and IPv6 prefixes as routes (RFC 4271, section 4.3; RFC 4760).
 *
 * A key is the whole address, without host bits, and then the length, so that keys sort as
 * prefixes do. These routes have no data.
 */
#pragma once

#include "bgpd/wire/nlri.h"
#include "lib/address.h"

extern const struct nlri_codec ipv4_unicast_codec;
extern const struct nlri_codec ipv6_unicast_codec;

struct nlri unicast_route(const struct ip_prefix *prefix);
struct ip_prefix unicast_key_prefix(struct cursor key);

/* A route-target membership (RFC 4684) is a prefix too, of an AS number and a target. */
#define MEMBERSHIP_SIZE 12

extern const struct nlri_codec membership_codec;

struct nlri membership_route(uint32_t origin_as, uint64_t target);
