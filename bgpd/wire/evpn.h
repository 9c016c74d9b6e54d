/*
 * bgpd/wire/evpn.h - EVPN routes (RFC 7432, 8365, 9136, 9251) and their PMSI attribute.
 *
 * A key is the distinguisher, the type, and the other fields that name the route, so that keys
 * sort by distinguisher. With VXLAN a label is a VNI, in all its 24 bits.
 */
#pragma once

#include "bgpd/wire/nlri.h"
#include "lib/address.h"
#include "lib/text.h"

enum evpn_type {
	EVPN_AUTO_DISCOVERY = 1,
	EVPN_MAC_IP,
	EVPN_INCLUSIVE_MULTICAST,
	EVPN_SEGMENT,
	EVPN_PREFIX,
	EVPN_SELECTIVE_MULTICAST,
	EVPN_REPORT_SYNC,
	EVPN_LEAVE_SYNC,
	EVPN_TYPE_END,
};

#define EVPN_ESI_SIZE 10

/* The fields of a route. Those that its type lacks are zero. */
struct evpn_route {
	enum evpn_type type;
	uint64_t distinguisher;
	uint8_t esi[EVPN_ESI_SIZE];
	uint32_t tag;
	struct mac_address mac;
	struct ip_address address; /* The host's, the prefix's, or the originating router's. */
	uint8_t prefix_length;
	struct ip_address source;
	struct ip_address group;
	struct ip_address gateway;
	uint32_t label;
	uint32_t routed_label; /* The second of a MAC/IP route. */
};

extern const struct nlri_codec evpn_codec;

/* These take what the codec made. */
enum evpn_type evpn_key_type(struct cursor key);
struct evpn_route evpn_route_read(struct cursor key, struct cursor data);
/* The host of a MAC/IP route, or the prefix of a prefix route. Zero for any other. */
struct ip_prefix evpn_route_prefix(const struct evpn_route *route);
/* As NX-OS prints it: [2]:[0]:[0]:[48]:[0200.0000.0a02]:[0]:[0.0.0.0]/216. */
void evpn_route_print(struct text *out, const struct evpn_route *route);

struct nlri evpn_mac_route(uint64_t distinguisher, const struct mac_address *mac, uint32_t vni);
/* A `routed_vni` of zero is left out. */
struct nlri evpn_host_route(uint64_t distinguisher, const struct mac_address *mac,
			    const struct ip_address *address, uint32_t vni, uint32_t routed_vni);
/* The gateway is of the prefix's family, or zeroed. */
struct nlri evpn_prefix_route(uint64_t distinguisher, const struct ip_prefix *prefix,
			      const struct ip_address *gateway, uint32_t vni);
/* Type 6. A source or a group that is none stands for any. */
struct nlri evpn_listener_route(uint64_t distinguisher, const struct ip_address *source,
				const struct ip_address *group,
				const struct ip_address *originator);
struct nlri evpn_multicast_route(uint64_t distinguisher, const struct ip_address *originator);

#define PMSI_SOURCE_SPECIFIC	 3
#define PMSI_SPARSE		 4
#define PMSI_BIDIRECTIONAL	 5
#define PMSI_INGRESS_REPLICATION 6
#define PMSI_SIZE_LIMIT		 37

/* RFC 6514, section 5. */
struct pmsi_tunnel {
	uint8_t type;
	uint32_t label;
	struct ip_address endpoint; /* Of a PIM tree, its sender. */
	struct ip_address group;    /* None but for a PIM tree. */
	bool wants_leaves;
};

struct pmsi_tunnel pmsi_tunnel_decode(struct cursor value);
void pmsi_tunnel_encode(struct writer *writer, const struct pmsi_tunnel *tunnel);
