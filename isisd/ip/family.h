/*
 * isisd/ip/family.h - IPv4 and IPv6, as indexes.
 */
#pragma once

#include "isisd/wire/ip.h"

enum isis_family { ISIS_IPV4, ISIS_IPV6, ISIS_FAMILIES };

#define ISIS_FOR_EACH_FAMILY(family) \
	for (enum isis_family family = ISIS_IPV4; family < ISIS_FAMILIES; family++)

static inline enum ip_family isis_ip_family(enum isis_family family)
{
	return family == ISIS_IPV4 ? IP_V4 : IP_V6;
}

static inline enum isis_family isis_family_of(const struct ip_prefix *prefix)
{
	return prefix->address.family == IP_V4 ? ISIS_IPV4 : ISIS_IPV6;
}

static inline uint8_t isis_family_protocol(enum isis_family family)
{
	return family == ISIS_IPV4 ? ISIS_PROTOCOL_IPV4 : ISIS_PROTOCOL_IPV6;
}

static inline struct ip_prefix isis_default_prefix(enum isis_family family)
{
	return (struct ip_prefix){ .address.family = isis_ip_family(family) };
}
