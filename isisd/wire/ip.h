/*
 * isisd/wire/ip.h - the TLVs for IPv4 and IPv6 (RFC 1195, 5120, 5130, 5305 and 5308).
 */
#pragma once

#include "isisd/wire/tlv.h"
#include "lib/address.h"

#define ISIS_PROTOCOL_IPV4 0xcc
#define ISIS_PROTOCOL_IPV6 0x8e
#define ISIS_TOPOLOGY_IPV6 2
/* A prefix with a greater metric is not routed to. */
#define ISIS_PATH_METRIC_LIMIT 0xfe000000U

enum isis_ip_tlv_type {
	ISIS_TLV_NARROW_INTERNAL = 128,
	ISIS_TLV_NARROW_EXTERNAL = 130,
	ISIS_TLV_IPV4_ADDRESSES = 132,
	ISIS_TLV_ROUTER_ID = 134,
	ISIS_TLV_IPV4_PREFIXES = 135,
	ISIS_TLV_IPV6_ADDRESSES = 232,
	ISIS_TLV_MT_IPV4_PREFIXES = 235,
	ISIS_TLV_IPV6_PREFIXES = 236,
	ISIS_TLV_MT_IPV6_PREFIXES = 237,
};

struct isis_prefix {
	struct ip_prefix prefix;
	bool down;     /* Leaked from level 2, and never to go back up. */
	bool external; /* TLV 135 cannot say this. */
	uint16_t topology;
	uint32_t metric;
	uint32_t tag; /* 0 if there is none. */
};

/* From any of the prefix TLVs. A malformed record hides the rest of its TLV. */
bool isis_prefix_next(struct isis_reader *reader, struct isis_prefix *prefix);
struct isis_record isis_prefix_encode(const struct isis_prefix *prefix);

/* The sender's interface addresses of one family. */
bool isis_address_next(struct isis_reader *reader, enum ip_family family,
		       struct ip_address *address);
void isis_address_pack(struct isis_packer *packer, const struct ip_address *address);
