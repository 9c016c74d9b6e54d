/*
 * fwdd/pipeline/wire.h - the headers that the pipeline reads and writes, and their checksum.
 *
 * The structures are laid over frames, which start at even addresses. Their fields are in
 * network order.
 */
#pragma once

#include "lib/address.h"

/* BPF cannot pass a frame's bounds or a map's identity through a call. */
#define PIPELINE_INLINE static inline __attribute__((always_inline))
/*
 * The verifier checks such a function once, not for each way that leads to it. It takes the packet
 * and numbers, and must allow for a packet that is NULL. Linux 6.1 takes no map key from within
 * that packet, so copy one to the stack first.
 */
#ifdef __bpf__
#define PIPELINE_APART __attribute__((noinline))
#else
#define PIPELINE_APART static inline
#endif
#define ON_THE_WIRE __attribute__((packed, aligned(2), may_alias))

#define ETHER_IPV4	   0x0800
#define ETHER_ARP	   0x0806
#define ETHER_BRIDGED	   0x6558
#define ETHER_VLAN	   0x8100
#define ETHER_IPV6	   0x86dd
#define ETHER_SERVICE_VLAN 0x88a8
#define ETHER_FABRICPATH   0x8903
#define ETHER_LAYER_2_ISIS 0x22f4

#define VLAN_TAG_SIZE 4
#define VLAN_ID_MASK  0x0fff

#define PROTOCOL_ICMP	1
#define PROTOCOL_IGMP	2
#define PROTOCOL_TCP	6
#define PROTOCOL_UDP	17
#define PROTOCOL_GRE	47
#define PROTOCOL_ICMPV6 58
#define PROTOCOL_PIM	103
#define PROTOCOL_SCTP	132

#define IPV4_PLAIN	    0x45 /* Version 4, and no options. */
#define IPV4_DONT_FRAGMENT  0x4000
#define IPV4_MORE_FRAGMENTS 0x2000
#define IPV4_OFFSET_MASK    0x1fff
#define DSCP_MASK	    0xfc
#define INITIAL_TTL	    64

#define DHCP_SERVER_PORT   67
#define DHCP_CLIENT_PORT   68
#define DHCPV6_CLIENT_PORT 546
#define DHCPV6_SERVER_PORT 547

#define VXLAN_PORT    4789
#define VXLAN_HAS_VNI 0x08
/* The group policy form: this flag, a class, and these two in `policy_flags`. */
#define VXLAN_HAS_GROUP	 0x80
#define GROUP_DONT_LEARN 0x40
#define GROUP_APPLIED	 0x08
/* Our own two bits beside those, for COOP. A relay has chosen this leaf; a flood has not. */
#define JOURNEY_RELAYED 0x20
#define JOURNEY_FLOODED 0x10

/* NVGRE has a key and nothing else. Bits 6 to 12 are ignored (RFC 2784, section 2.3). */
#define GRE_HAS_KEY    0x2000
#define GRE_FLAGS_MASK 0xfc07

#define FABRIC_TTL_BITS 6
#define FABRIC_TTL_MASK 0x3f
/* In a FabricPath address: the U/L bit of its first byte, and the bit for "do not learn". */
#define FABRIC_LOCAL_BIT  0x02
#define FABRIC_DONT_LEARN 0x10

struct ethernet_header {
	struct mac_address destination;
	struct mac_address source;
	uint16_t type;
} ON_THE_WIRE;

struct ipv4_header {
	uint8_t version_and_words;
	uint8_t traffic_class;
	uint16_t size;
	uint16_t id;
	uint16_t fragment;
	uint8_t ttl;
	uint8_t protocol;
	uint16_t checksum;
	uint32_t source;
	uint32_t destination;
} ON_THE_WIRE;

struct ipv6_header {
	uint32_t version_class_flow;
	uint16_t payload_size;
	uint8_t protocol;
	uint8_t ttl;
	uint32_t source[4];
	uint32_t destination[4];
} ON_THE_WIRE;

struct udp_header {
	uint16_t source_port;
	uint16_t destination_port;
	uint16_t size;
	uint16_t checksum;
} ON_THE_WIRE;

struct tcp_header {
	uint16_t source_port;
	uint16_t destination_port;
	uint32_t sequence;
	uint32_t acknowledgement;
	uint8_t words; /* In the upper four bits. */
	uint8_t flags;
	uint16_t window;
	uint16_t checksum;
	uint16_t urgent;
} ON_THE_WIRE;

struct vxlan_header {
	uint8_t flags;
	uint8_t policy_flags;
	uint16_t class;
	uint32_t vni; /* In the upper 24 bits. */
} ON_THE_WIRE;

/* RFC 7637, section 3.2. */
struct nvgre_header {
	uint16_t flags;
	uint16_t type;
	uint32_t key; /* The virtual subnet in the upper 24 bits, and then a flow's ID. */
} ON_THE_WIRE;

/* All that goes before a tenant's Ethernet header. */
struct tunnel_headers {
	struct ethernet_header ethernet;
	struct ipv4_header ip;
	struct udp_header udp;
	struct vxlan_header vxlan;
} ON_THE_WIRE;

struct tunnel6_headers {
	struct ethernet_header ethernet;
	struct ipv6_header ip;
	struct udp_header udp;
	struct vxlan_header vxlan;
} ON_THE_WIRE;

/* A unicast address has the switch ID in the low 12 bits of bytes 1 and 2, then the sub-switch ID.
 */
struct fabric_header {
	struct ethernet_header ethernet;
	uint16_t ftag_and_ttl;
} ON_THE_WIRE;

/* All that goes before the network header on a core port. The VLAN tag is never absent. */
struct fabric_headers {
	struct fabric_header outer;
	struct ethernet_header inner;
	uint16_t tag;
	uint16_t type;
} ON_THE_WIRE;

#define FABRIC_OVERHEAD (sizeof(struct fabric_headers) - sizeof(struct ethernet_header))

/* Between host and network order, in either direction. */
PIPELINE_INLINE uint16_t network16(uint16_t number)
{
	return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? number : __builtin_bswap16(number);
}

PIPELINE_INLINE uint32_t network32(uint32_t number)
{
	return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? number : __builtin_bswap32(number);
}

/* By the family of its VTEPs. */
PIPELINE_INLINE uint32_t tunnel_size(uint32_t family)
{
	return family == IP_V6 ? sizeof(struct tunnel6_headers) : sizeof(struct tunnel_headers);
}

/* The Internet checksum (RFC 1071) of words that add up to `sum`, in their own byte order. */
PIPELINE_INLINE uint16_t checksum_fold(uint64_t sum)
{
	sum = (sum & 0xffffffff) + (sum >> 32);
	sum = (sum & 0xffff) + (sum >> 16);
	sum = (sum & 0xffff) + (sum >> 16);
	return ~(sum + (sum >> 16));
}

/* Of a header without options. It is zero if the header's own checksum is right. */
PIPELINE_INLINE uint16_t ipv4_checksum(const struct ipv4_header *ip)
{
	const struct {
		uint32_t at[5];
	} ON_THE_WIRE *words = (const void *)ip;

	return checksum_fold((uint64_t)words->at[0] + words->at[1] + words->at[2] + words->at[3] +
			     words->at[4]);
}

PIPELINE_INLINE uint32_t ipv4_header_size(const struct ipv4_header *ip)
{
	return (ip->version_and_words & 0x0f) * 4;
}

PIPELINE_INLINE uint32_t tcp_header_size(const struct tcp_header *tcp)
{
	return (tcp->words >> 4) * 4;
}
