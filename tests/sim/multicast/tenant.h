/*
 * tests/sim/multicast/tenant.h - the VRF blue on a fabric, with a router outside.
 *
 *     spine 1 --- leaves 2, 3, 4 and 5        leaf 4 --- router 6
 *
 * The spine reflects, and is the underlay's RP. On each leaf, ports up to 29 are in VLAN 10, and
 * those from 30 in VLAN 20. In any text, `$ip` and the like are as in routers.h, but for the
 * tenant's family: `$R` is the RP that every leaf has, `$O` the one outside, and `$N` router N's
 * own address in the VRF.
 */
#pragma once

#include "tests/sim/multicast/routers.h"
#include "tests/support/test.h"

#define BORDER	4
#define OUTSIDE 6
/* Bit 0 is for an IPv6 tenant, and bit 1 for the default tree. The last has IPv6 VTEPs. */
#define VARIANTS      4
#define SETTLING_TIME SECONDS(30)
#define RP_ON_EVERY_LEAF                                                                             \
	"ip multicast overlay-spt-only\ninterface loopback2\n vrf member blue\n $ip address $R/$H\n" \
	"vrf context blue\n $ip pim rp-address $R\n"

struct tenant_fabric {
	struct routers *net;
	bool ipv6;
	bool has_default_tree;
	const char *group, *other_group, *ssm_group;
};

extern struct tenant_fabric blue;

void tenant_begin(int variant);
void tenant_end(void);
/* It has the address that ends in `number`. At the outside router there is room for one host. */
struct multicast_host *tenant_add_host(size_t router, unsigned int port, uint8_t number);
/* As routers_configure(), but 0 stands for the leaves. Without `routes`, a leaf has no SVIs. */
void tenant_configure(size_t router, bool routes, const char *lines);
/* The RP on every leaf, and these further lines there. Then the fabric settles. */
void tenant_start(const char *lines);
const char *tenant_address(const struct multicast_host *host);
/* A command of bgpd's or pimd's. */
const char *tenant_show(size_t router, const char *command);
const char *tenant_expand(const char *text);
/* A few datagrams and a pause, for the trees to be built. */
void tenant_prime(struct multicast_host *source, const char *group);
/* In tens, how many of 100 datagrams pass between the spine and this leaf. */
unsigned int tenant_load(struct multicast_host *source, const char *group, size_t leaf);

#define ASSERT_SHOWS(router, command, part)                                      \
	ck_assert_msg(strstr(tenant_show(router, command), tenant_expand(part)), \
		      "no %s in:\n%.3000s", tenant_expand(part), tenant_show(router, command))
#define ASSERT_LACKS(router, command, part)                                       \
	ck_assert_msg(!strstr(tenant_show(router, command), tenant_expand(part)), \
		      "%s in:\n%.3000s", tenant_expand(part), tenant_show(router, command))
