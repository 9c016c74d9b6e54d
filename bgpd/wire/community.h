/*
 * bgpd/wire/community.h - communities, and route distinguishers, which look like targets.
 *
 * An extended community or a distinguisher is its eight bytes, read as a big-endian number.
 */
#pragma once

#include "bgpd/wire/attributes.h"
#include "lib/address.h"
#include "lib/cursor.h"
#include "lib/text.h"

/* RFC 1997 */
#define COMMUNITY_NO_EXPORT	      0xffffff01
#define COMMUNITY_NO_ADVERTISE	      0xffffff02
#define COMMUNITY_NO_EXPORT_SUBCONFED 0xffffff03
/* RFC 8326 */
#define COMMUNITY_GRACEFUL_SHUTDOWN 0xffff0000

#define COMMUNITY_NON_TRANSITIVE (UINT64_C(0x40) << 56)
/* The encapsulation community (RFC 9012) that names VXLAN. */
#define COMMUNITY_VXLAN UINT64_C(0x030c000000000008)
/* The ARP/ND community (RFC 9047) of a host that is an IPv6 router. */
#define COMMUNITY_ROUTER UINT64_C(0x0608010000000000)

/* RFC 7432, section 7.7. A route without the community has zeros. */
struct mac_mobility {
	uint32_t sequence;
	bool sticky;
};

uint64_t target_of_narrow_as(uint16_t as_number, uint32_t number);
uint64_t target_of_wide_as(uint32_t as_number, uint16_t number);
uint64_t distinguisher_of_address(uint32_t address, uint16_t number);
bool community_is_target(uint64_t community);
/* A target of the old AS, in any automatic form, as one of the new. Others are left alone. */
uint64_t target_replace_as(uint64_t community, uint32_t old, uint32_t new);

uint64_t community_of_mobility(struct mac_mobility mobility);
struct mac_mobility communities_mobility(struct cursor communities);
uint64_t community_of_router_mac(const struct mac_address *mac);
/* All zeros if there is none. */
struct mac_address communities_router_mac(struct cursor communities);
bool communities_mark_router(struct cursor communities);
/* The group policy ID, which is an EPG's class. A route without one has 0. */
uint64_t community_of_class(uint16_t class);
bool communities_have_class(struct cursor communities);
uint16_t communities_class(struct cursor communities);
/* False if the list names encapsulations and VXLAN is not among them. */
bool communities_allow_vxlan(struct cursor communities);

/* RFC 6514, sections 6 and 7: where the joins for a unicast route go. */
struct upstream_marks {
	uint64_t
		target; /* The VRF Route Import community, as a route target. 0 if there is none. */
	uint32_t as_number;
};

uint64_t target_of_address(uint32_t address, uint16_t number);
struct upstream_marks communities_upstream(struct cursor communities);
/* Replace those that the route has. With no target, it is left without. */
void attributes_put_upstream(struct bgp_attributes *attributes, struct upstream_marks marks,
			     struct arena *arena);

/* RFC 9251, section 9.4: the families whose listeners a VTEP advertises. */
enum proxy_flag { PROXY_IGMP = 1 << 0, PROXY_MLD = 1 << 1 };

uint64_t community_of_proxy_flags(uint16_t flags);
uint16_t communities_proxy_flags(struct cursor communities);

void attributes_add_extended(struct bgp_attributes *attributes, const uint64_t *communities,
			     size_t count, struct arena *arena);
/* Remove what has a meaning only in EVPN, or only among the reflectors of one table. */
void attributes_leave_fabric(struct bgp_attributes *attributes, bool keeps_targets,
			     struct arena *arena);

/* 65000:10 or 10.0.0.1:10 */
struct address_text distinguisher_format(uint64_t distinguisher);
struct address_text target_format(uint64_t target);
/* As NX-OS prints it: RT:65000:10, ENCAP:8. */
struct address_text community_format(uint64_t community);
void extended_communities_print(struct text *out, struct cursor list);
