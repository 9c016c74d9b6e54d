/*
 * tests/unit/fwdd/zoned.h - a leaf with two VRFs, whose tables are put to real frames.
 *
 *     blue  VLAN 10  10.10.0.0/24, 2001:db8:10::/64  A on Ethernet1/3, B on the trunk Ethernet1/4
 *           VLAN 20  10.20.0.0/24                    C on the trunk
 *           VLAN 30  10.30.0.0/24                    SERVICE on the trunk
 *           the default route leads to ROUTER, by tag 7 on Ethernet1/2
 *     red   VLAN 40  10.40.0.0/24                    D on the trunk
 *
 * A host's number ends its MAC and its address. In VLAN 10, FAR is behind TAGGING_VTEP, and PLAIN
 * behind PLAIN_VTEP, which takes no tags. 10.50.0.0/16 is routed to the first.
 */
#pragma once

#include "tests/unit/datapath/frames.h"
#include "tests/unit/fwdd/rig.h"

enum { A = 10, B, FAR, PLAIN, C = 20, SERVICE = 30, D = 40, ROUTER = 70 };
enum { UPLINK = 1, BORDER, ACCESS, TRUNK };

#define MAC(host)    (0x020000000000 + (host))
#define GATEWAY	     MAC(0xaa)
#define TAGGING_VTEP "10.0.1.2"
#define PLAIN_VTEP   "10.0.1.3"
/* Where the VXLAN header and the tenant's frame begin. */
#define VXLAN_AT 42
#define INNER_AT 50

struct fate {
	uint32_t ports; /* That frames left by, as bits. */
	struct test_frame last;
	bool denied;
};

#define ON(port) (1U << (port))

struct rig *zoned_new(const char *tenants);
/* The whole configuration, with these tenants and no others. */
const char *zoned_config(struct rig *rig, const char *tenants);
/* Learn the hosts and the routes again. */
void zoned_populate(struct rig *rig);
struct fate zoned_receive(struct rig *rig, uint32_t port, struct test_frame frame);
/* `tag` is the first four bytes of the VXLAN header, or 0 for a plain one. */
struct test_frame zoned_tunnel(const char *vtep, uint32_t vni, uint32_t tag,
			       struct test_frame inner);
/* A TCP frame without a VLAN tag, or with one, gets these flags. */
struct test_frame with_flags(struct test_frame frame, uint8_t flags);
