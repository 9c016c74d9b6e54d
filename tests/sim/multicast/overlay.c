/*
 * Tenant routed multicast in layer 3 mode, with each of the three places for the RP.
 */
#include "tests/sim/multicast/tenant.h"

#define MVPN_ROUTES "bgp $ipv mvpn vrf blue"
#define HOP_LIMIT   64

static struct multicast_host *source, *beside, *same_subnet, *other_subnet, *outside;

static void begin(int variant)
{
	tenant_begin(variant);
	source = tenant_add_host(2, 21, 100);
	beside = tenant_add_host(2, 31, 101);
	same_subnet = tenant_add_host(3, 21, 102);
	other_subnet = tenant_add_host(BORDER, 31, 103);
	outside = tenant_add_host(OUTSIDE, 21, 104);
}

static void stream(struct multicast_host *from, const char *group)
{
	routers_stream(blue.net, from, group, 50, MILLISECONDS(500));
}

#define ASSERT_ROUTED(host, routers)                                              \
	do {                                                                      \
		ASSERT_GOT(host, 50);                                             \
		ck_assert_uint_eq((host)->last_hop_limit, HOP_LIMIT - (routers)); \
	} while (0)

TEST_LOOP(a_silent_source_reaches_each_listener_once_through_two_routers, VARIANTS)
{
	begin(_i);
	tenant_start("");
	host_join(beside, blue.group, NULL);
	host_join(same_subnet, blue.group, NULL);
	host_join(other_subnet, blue.group, NULL);
	tenant_prime(source, blue.group);
	stream(source, blue.group);
	ASSERT_ROUTED(beside, 1);
	ASSERT_ROUTED(same_subnet, 2);
	ASSERT_ROUTED(other_subnet, 2);
	ASSERT_GOT(source, 0);
	ASSERT_SHOWS(3, MVPN_ROUTES, "[5]:[");
	ASSERT_SHOWS(2, MVPN_ROUTES, "i[7]:[");
	ASSERT_LACKS(5, MVPN_ROUTES, "[7]:[");
	ASSERT_LACKS(1, "bgp $ipv mvpn", "[6]:[");
	ASSERT_SHOWS(3, "fabric multicast $ipv mroute vrf blue", "Joined at: %2\n");
	ASSERT_SHOWS(5, "fabric multicast $ipv sa-ad-route vrf all", "Nodes:\n    %2, uptime");
	ASSERT_SHOWS(2, "fabric multicast", "Peers: %3 %4 %5\n");
	ck_assert_uint_eq(tenant_load(source, blue.group, 2), blue.has_default_tree ? 100 : 200);
	ck_assert_uint_eq(tenant_load(source, blue.group, 5), blue.has_default_tree ? 100 : 0);

	host_leave(same_subnet, blue.group, NULL);
	routers_run(blue.net, SECONDS(4));
	stream(source, blue.group);
	ASSERT_GOT(same_subnet, 0);
	ASSERT_ROUTED(other_subnet, 2);
	host_leave(other_subnet, blue.group, NULL);
	host_leave(beside, blue.group, NULL);
	routers_run(blue.net, SECONDS(4));
	ck_assert_uint_eq(tenant_load(source, blue.group, 2), 0);

	routers_run(blue.net, SECONDS(220));
	for (size_t leaf = 2; leaf < OUTSIDE; leaf++)
		ASSERT_LACKS(leaf, "$ip mroute vrf blue", "Incoming");
	ASSERT_LACKS(1, "bgp $ipv mvpn", blue.group);
	tenant_end();
}

TEST_LOOP(a_source_specific_join_brings_only_its_source_and_follows_it, VARIANTS)
{
	begin(_i);

	struct multicast_host *rival = tenant_add_host(5, 22, 110),
			      *moved = tenant_add_host(5, 21, 100);

	moved->mac = source->mac;
	tenant_start("");
	host_join(other_subnet, blue.ssm_group, tenant_address(source));
	tenant_prime(source, blue.ssm_group);
	stream(source, blue.ssm_group);
	ASSERT_ROUTED(other_subnet, 2);
	stream(rival, blue.ssm_group);
	ASSERT_GOT(other_subnet, 0);
	ASSERT_LACKS(1, "bgp $ipv mvpn", "[5]:[");

	tenant_prime(moved, blue.ssm_group);
	stream(moved, blue.ssm_group);
	ASSERT_ROUTED(other_subnet, 2);
	ASSERT_SHOWS(BORDER, "fabric multicast $ipv mroute vrf blue", "Joined at: %5\n");
	ASSERT_LACKS(2, MVPN_ROUTES, "[7]:[");
	tenant_end();
}

TEST_LOOP(a_source_that_moves_is_announced_by_its_new_leaf_alone, 2)
{
	begin(_i * (VARIANTS - 1));

	struct multicast_host *moved = tenant_add_host(3, 22, 100),
			      *left = tenant_add_host(2, 22, 111);

	moved->mac = source->mac;
	tenant_start("");
	host_join(left, blue.group, NULL);
	host_join(other_subnet, blue.group, NULL);
	tenant_prime(source, blue.group);
	stream(source, blue.group);
	ASSERT_ROUTED(left, 0);
	tenant_prime(moved, blue.group);
	stream(moved, blue.group);
	ASSERT_ROUTED(left, 2);
	ASSERT_ROUTED(other_subnet, 2);
	ASSERT_SHOWS(5, "fabric multicast $ipv sa-ad-route vrf blue", "%3, uptime");
	ASSERT_LACKS(5, "fabric multicast $ipv sa-ad-route vrf blue", "%2, uptime");
	tenant_end();
}

TEST_LOOP(no_datagram_is_lost_when_bgpd_and_pimd_are_killed, VARIANTS)
{
	begin(_i);
	tenant_start("");
	host_join(same_subnet, blue.group, NULL);
	tenant_prime(source, blue.group);
	routers_run(blue.net, SECONDS(2));
	for (size_t turn = 0; turn < 4; turn++) {
		(turn < 2 ? sim_switch_crash_bgpd
			  : sim_switch_crash_pimd)(blue.net->at[2 + turn % 2]);
		routers_stream(blue.net, source, blue.group, 600, SECONDS(12));
		ASSERT_GOT(same_subnet, 600);
	}
	tenant_end();
}

TEST_LOOP(a_stream_goes_on_after_fwdd_is_killed_at_either_end, 2)
{
	begin(_i * (VARIANTS - 1));
	tenant_start("");
	host_join(same_subnet, blue.group, NULL);
	tenant_prime(source, blue.group);
	for (size_t leaf = 2; leaf <= 3; leaf++) {
		sim_switch_crash_fwdd(blue.net->at[leaf]);
		tenant_prime(source, blue.group);
		routers_stream(blue.net, source, blue.group, 200, SECONDS(20));
		ASSERT_GOT(same_subnet, 200);
	}
	tenant_end();
}

static void assert_both_directions(void)
{
	host_join(same_subnet, blue.group, NULL);
	host_join(outside, blue.group, NULL);
	host_join(beside, blue.other_group, NULL);
	tenant_prime(source, blue.group);
	stream(source, blue.group);
	ASSERT_ROUTED(same_subnet, 2);
	ASSERT_ROUTED(outside, 3);
	tenant_prime(outside, blue.other_group);
	stream(outside, blue.other_group);
	ASSERT_ROUTED(beside, 3);
}

TEST_LOOP(an_rp_outside_is_joined_through_the_border, VARIANTS)
{
	static const char rp[] = "vrf context blue\n $ip pim rp-address $O\n";

	begin(_i);
	tenant_configure(1, false, "");
	tenant_configure(0, true, rp);
	tenant_configure(OUTSIDE, false, rp);
	routers_run(blue.net, SETTLING_TIME);
	assert_both_directions();
	ASSERT_SHOWS(BORDER, MVPN_ROUTES, "i[6]:[$O]:[");
	ASSERT_LACKS(5, MVPN_ROUTES, "[6]:[");
	/* The border takes the stream once, and does not bring it back from the RP. */
	ck_assert_uint_eq(tenant_load(source, blue.group, BORDER), 100);

	/* The source trees do without the RP. */
	sim_set_carrier(routers_cable(blue.net, BORDER, OUTSIDE), false);
	stream(source, blue.group);
	ASSERT_ROUTED(same_subnet, 2);
	ASSERT_LACKS(1, "bgp $ipv mvpn", "[6]:[");
	tenant_end();
}

TEST_LOOP(the_shared_tree_brings_an_outside_source_s_first_datagram, 2)
{
	static const char rp[] = "vrf context blue\n $ip pim rp-address $O\n";

	begin(_i * (VARIANTS - 1));
	tenant_configure(1, false, "");
	tenant_configure(0, true, rp);
	tenant_configure(OUTSIDE, false, rp);
	routers_run(blue.net, SETTLING_TIME);
	host_join(beside, blue.group, NULL);
	routers_run(blue.net, SECONDS(1));
	stream(outside, blue.group);
	ASSERT_ROUTED(beside, 3);
	tenant_end();
}

#define ANYCAST_SET "vrf context blue\n $ip pim anycast-rp $R $4\n $ip pim anycast-rp $R $O\n"

TEST_LOOP(a_border_leaf_joins_the_rps_inside_to_one_outside, VARIANTS)
{
	begin(_i);
	tenant_start("");
	tenant_configure(OUTSIDE, false, RP_ON_EVERY_LEAF ANYCAST_SET);
	tenant_configure(BORDER, true, RP_ON_EVERY_LEAF ANYCAST_SET);
	routers_run(blue.net, SECONDS(5));
	host_join(outside, blue.group, NULL);
	tenant_prime(source, blue.group);
	ASSERT_GOT(outside, 0);

	tenant_configure(BORDER, true, RP_ON_EVERY_LEAF ANYCAST_SET "$ip pim evpn-border-leaf\n");
	assert_both_directions();
	ASSERT_LACKS(1, "bgp $ipv mvpn", "[6]:[");
	tenant_end();
}

TEST_LOOP(a_tenant_that_is_taken_away_leaves_nothing_behind, 2)
{
	begin(_i * (VARIANTS - 1));
	tenant_start("");
	host_join(same_subnet, blue.group, NULL);
	tenant_prime(source, blue.group);
	tenant_configure(0, false, "");
	routers_run(blue.net, SECONDS(500));
	ck_assert(routers_have_no_routes(blue.net));
	ASSERT_LACKS(1, "bgp $ipv mvpn", "Route Distinguisher");
	stream(source, blue.group);
	ASSERT_ROUTED(same_subnet, 0);
	tenant_end();
}
