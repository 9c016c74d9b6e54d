/*
 * VTEPs that only bridge: pruned by type 6 routes, and routed for by an anchor.
 */
#include "tests/sim/multicast/tenant.h"

#define SNOOPING "$igmp snooping vxlan\n"
#define ANCHOR	 RP_ON_EVERY_LEAF "ip multicast overlay-distributed-dr\n"

static const char *querier(void)
{
	return blue.ipv6 ? SNOOPING "vlan configuration 10\n ipv6 mld snooping querier fe80::1\n"
			 : SNOOPING
		       "vlan configuration 10\n ip igmp snooping querier 192.168.10.1\n";
}

static void start_bridging(const char *lines_of_leaf_5)
{
	tenant_configure(1, false, "");
	tenant_configure(OUTSIDE, false, "");
	tenant_configure(0, false, querier());
	tenant_configure(5, false, lines_of_leaf_5);
	routers_run(blue.net, SECONDS(60));
}

TEST_LOOP(only_vteps_with_listeners_or_without_type_6_routes_get_a_group, 2)
{
	tenant_begin(_i);

	struct multicast_host *source = tenant_add_host(2, 21, 100),
			      *rival = tenant_add_host(2, 22, 101);
	struct multicast_host *any = tenant_add_host(3, 21, 102),
			      *choosy = tenant_add_host(4, 21, 103);

	start_bridging("");
	ck_assert_uint_eq(tenant_load(source, blue.group, 3), 0);
	ck_assert_uint_eq(tenant_load(source, blue.group, 5), 100);
	host_join(any, blue.group, NULL);
	host_join(choosy, blue.group, tenant_address(source));
	routers_run(blue.net, MILLISECONDS(50));
	ck_assert_uint_eq(tenant_load(source, blue.group, 4), 100);
	ASSERT_GOT(any, 100);
	ASSERT_GOT(choosy, 100);
	ck_assert_uint_eq(any->last_hop_limit, 64);
	ck_assert_uint_eq(tenant_load(rival, blue.group, 4), 0);
	ASSERT_GOT(any, 100);
	ASSERT_SHOWS(2, "bgp l2vpn evpn route-type 6 detail", "Label 10010, import: imported");

	sim_switch_crash_bgpd(blue.net->at[3]);
	routers_stream(blue.net, source, blue.group, 500, SECONDS(10));
	ASSERT_GOT(any, 500);
	host_leave(any, blue.group, NULL);
	routers_run(blue.net, SECONDS(4));
	ck_assert_uint_eq(tenant_load(source, blue.group, 3), 0);
	tenant_configure(
		3, false,
		arena_printf(&blue.net->arena, "%sno advertise evpn multicast\n", querier()));
	routers_run(blue.net, SECONDS(1));
	ck_assert_uint_eq(tenant_load(source, blue.group, 3), 100);
	ASSERT_GOT(any, 0);
	tenant_end();
}

TEST_LOOP(a_router_behind_a_vtep_gets_every_group_and_every_report, 2)
{
	tenant_begin(_i);

	struct multicast_host *source = tenant_add_host(2, 21, 100),
			      *listener = tenant_add_host(3, 21, 101);
	struct multicast_host *router = tenant_add_host(5, 21, 200);

	start_bridging(querier());
	ck_assert_uint_eq(tenant_load(source, blue.group, 5), 0);
	host_send_query(router, blue.ipv6 ? IP_V6 : IP_V4);
	routers_run(blue.net, MILLISECONDS(50));
	ck_assert_uint_eq(tenant_load(source, blue.group, 4), 0);
	ASSERT_GOT(router, 100);
	host_join(listener, blue.other_group, NULL);
	routers_run(blue.net, MILLISECONDS(50));
	ck_assert_uint_gt(router->reports_heard, 0);
	tenant_end();
}

TEST_LOOP(one_anchor_routes_for_vteps_that_only_bridge_and_another_takes_over, VARIANTS)
{
	tenant_begin(_i);

	struct multicast_host *source = tenant_add_host(3, 21, 100),
			      *same_subnet = tenant_add_host(5, 21, 101);
	struct multicast_host *other_subnet = tenant_add_host(5, 31, 102),
			      *at_anchor = tenant_add_host(BORDER, 31, 103);

	tenant_configure(1, false, "");
	tenant_configure(OUTSIDE, false, "");
	tenant_configure(0, false, SNOOPING);
	tenant_configure(2, true, SNOOPING ANCHOR);
	tenant_configure(BORDER, true, SNOOPING ANCHOR);
	routers_run(blue.net, SECONDS(60));
	host_join(same_subnet, blue.group, NULL);
	host_join(other_subnet, blue.group, NULL);
	host_join(at_anchor, blue.group, NULL);
	for (size_t anchor = 2; anchor <= BORDER; anchor += 2) {
		tenant_prime(source, blue.group);
		routers_stream(blue.net, source, blue.group, 50, MILLISECONDS(500));
		ASSERT_GOT(same_subnet, 50);
		ASSERT_GOT(other_subnet, 50);
		ASSERT_GOT(at_anchor, 50);
		ck_assert(same_subnet->last_hop_limit == 64 && other_subnet->last_hop_limit == 63);
		ASSERT_SHOWS(BORDER, "fabric multicast",
			     anchor == 2 ? "mixed, anchor %2" : "mixed, anchor %4");
		sim_set_carrier(routers_cable(blue.net, 1, 2), false);
		routers_run(blue.net, SECONDS(1));
	}
	tenant_end();
}
