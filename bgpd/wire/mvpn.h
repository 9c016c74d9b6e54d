/*
 * bgpd/wire/mvpn.h - MCAST-VPN routes (RFC 6514, section 4; RFC 6515; RFC 6625).
 *
 * A route has no data. Its key is the route as it is on the wire, behind a copy of its
 * distinguisher, so that keys sort by that.
 */
#pragma once

#include "bgpd/wire/nlri.h"
#include "lib/address.h"
#include "lib/text.h"

enum mvpn_type {
	MVPN_MEMBER = 1, /* Intra-AS I-PMSI */
	MVPN_INTER_AS,
	MVPN_SELECTIVE,
	MVPN_LEAF,
	MVPN_ACTIVE,
	MVPN_SHARED_JOIN,
	MVPN_SOURCE_JOIN,
	MVPN_TYPE_END,
};

/* Those fields that its type lacks are zero. A leaf route has those of the route that it answers.
 */
struct mvpn_route {
	enum mvpn_type type;
	uint64_t distinguisher;
	uint32_t source_as;
	struct ip_address source; /* In a shared tree's join, the RP. None is a wildcard. */
	struct ip_address group;
	struct ip_address originator;
	enum mvpn_type answered_type;
	struct ip_address leaf;
};

extern const struct nlri_codec ipv4_mvpn_codec, ipv6_mvpn_codec;

/* A type of 0 if the bytes are no key. */
struct mvpn_route mvpn_route_read(struct cursor key);
struct nlri mvpn_route_write(const struct mvpn_route *route);
/* [7]:[10.1.1.1]:[239.1.1.1]:[65000] */
void mvpn_route_print(struct text *out, const struct mvpn_route *route);
