/*
 * tests/unit/datapath/tenant.h - the FabricPath edge as the router of two VRFs.
 *
 *     RED   VLAN 10  10.10.0.0/24, 2001:db8:10::/64  HOST_A is .10, HOST_B .11, HOST_REMOTE .12
 *           VLAN 30  10.30.0.0/24                    HOST_A is .10, and HOST_REMOTE .12
 *           OUTSIDE  tag 7 on UPLINK_2               the router BORDER, which is fe80::1
 *           L3_VNI   10.50.0.0/16 and 2001:db8:50::/48 behind both VTEPs; 10.10.0.13 at the first
 *     BLUE  VLAN 20  10.10.0.0/24                    HOST_UNKNOWN is .11; 10.30.0.0/24 leaks in
 *
 * 10.60.0.0/16 lies behind BORDER, and 10.70.0.0/16 behind 10.10.0.13.
 */
#pragma once

#include "tests/unit/datapath/edge.h"

enum { RED = 1, BLUE };
enum { OUTSIDE = FIRST_PRIVATE_DOMAIN, RED_VNI_DOMAIN };
enum { VIA_VTEP_1 = ON_LINK + 1, VIA_VTEP_2, VIA_VTEPS, VIA_BORDER, VIA_GATEWAY };

#define L3_VNI	    50001
#define ANYCAST_MAC 0x0200000000aa
#define OUR_ROUTER  0x02000a000101
#define ROUTER_1    0x02000a000102
#define ROUTER_2    0x02000a000103
#define BORDER	    0x0200000000bb
#define OUTSIDE_TAG 7
#define OUTSIDE_MTU 1000

struct leaf *tenant_new(const struct table_profile *profile);
/* In the host table, or with a length in the route table. */
void set_address(struct leaf *leaf, uint32_t vrf, const char *text, struct address_entry entry);
void attach(struct leaf *leaf, uint32_t vrf, const char *address, uint16_t domain, uint64_t mac);
/* A packet from HOST_A, on ACCESS, for the gateway to route. */
struct test_frame from_host_a(struct shape shape);

/* As in chance.h. */
void disturb_tenants(struct leaf *leaf, struct random *random);
struct test_frame random_tenant_frame(struct random *random, uint32_t *port);
