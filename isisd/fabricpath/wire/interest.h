/*
 * isisd/fabricpath/wire/interest.h - the VLANs and groups of a GM-LSP (RFC 7176, 2.1 and 2.3.6).
 */
#pragma once

#include "isisd/wire/tlv.h"
#include "lib/address.h"

#define FABRICPATH_VLANS 4096

/* The switch wants the floods of these VLANs, both ends included. */
struct fabricpath_vlan_interest {
	uint16_t topology;
	uint16_t first;
	uint16_t last;
	/* And all of their IP multicast. */
	bool ipv4_router;
	bool ipv6_router;
};

struct fabricpath_group_interest {
	uint16_t topology;
	uint16_t vlan;
	struct ip_address group;
};

/* Start it as { .reader.tlvs = list }. */
struct fabricpath_group_reader {
	struct isis_reader reader;
	struct cursor records; /* What is left of the current sub-TLV. */
	size_t address_size;
	struct fabricpath_group_interest interest;
};

/* A malformed record is passed over. VLANs are always below FABRICPATH_VLANS. */
bool fabricpath_vlans_next(struct isis_reader *reader, struct fabricpath_vlan_interest *interest);
struct isis_record fabricpath_vlans_encode(const struct fabricpath_vlan_interest *interest);

/* NULL at the end. A record that lists sources counts as one for any source. */
const struct fabricpath_group_interest *
fabricpath_group_next(struct fabricpath_group_reader *groups);
struct isis_record fabricpath_group_encode(const struct fabricpath_group_interest *interest);
