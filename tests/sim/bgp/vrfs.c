/*
 * tests/sim/bgp/vrfs.c - tenants' routes: through EVPN, between VRFs, and to the outside.
 */
#include "tests/sim/bgp/tenants.h"

#define NET  "10.1.0.0/24"
#define HOST "10.1.0.1"

static struct mesh *mesh;
static struct router *spine, *left, *right, *third;

/* Each leaf has RED and BLUE, and VNI 10010 in RED. */
static void begin(void)
{
	mesh = mesh_new(1);
	mesh_build_fabric(mesh, 1, 3);
	spine = mesh->routers[1];
	left = mesh->routers[11];
	right = mesh->routers[12];
	third = mesh->routers[13];
	for (unsigned int leaf = 11; leaf <= 13; leaf++) {
		struct router *router = mesh->routers[leaf];

		router_add_tenant(router, "RED", 50001);
		router_add_tenant(router, "BLUE", 50002);
		router_set_l3_vni(router, "RED", 50001, true);
		router_set_l3_vni(router, "BLUE", 50002, true);
		router_set_svi(router, "RED", 10010);
	}
	mesh_apply(mesh);
}

static const char *way(struct router *router, const char *vrf, const char *prefix)
{
	mesh_run(mesh, SECONDS(1));
	return router_way(router, vrf, prefix);
}

static const char *state(struct router *router)
{
	mesh_run(mesh, SECONDS(1));
	return router_tenant_state(router);
}

static const char *show(struct router *router, const char *command)
{
	mesh_run(mesh, SECONDS(1));
	return router_show(router, command, false);
}

static void change(struct router *router, const char *lines)
{
	router_say(router, "%s", lines);
	mesh_apply(mesh);
}

#define IN_CONTEXT(vrf) "vrf context " vrf "\naddress-family ipv4 unicast\n"
#define IN_BGP(vrf)	"router bgp 65000\nvrf " vrf "\naddress-family ipv4 unicast\n"

TEST(a_host_is_bridged_and_routed_to_with_both_labels)
{
	begin();
	router_bind(left, 10010, 1, HOST, 0);
	router_bind(left, 10010, 1, "2001:db8::1", 0);
	router_bind(left, 10010, 1, "fe80::1", 0);
	ck_assert_str_eq(state(right), "10010 10.1.0.1 is 1 at 11 seq 0; "
				       "10010 2001:db8::1 is 1 at 11 seq 0; "
				       "10010 fe80::1 is 1 at 11 seq 0; "
				       "RED 10.1.0.1/32: 11 vni 50001 mac 11.1; "
				       "RED 2001:db8::1/128: 11 vni 50001 mac 11.1; ");
	ck_assert_str_eq(state(left), "");
	ASSERT_CONTAINS(
		show(right, "show bgp l2vpn evpn " HOST),
		"      Label 10010, import: imported\n"
		"      Second label 50001, import: imported\n"
		"      Imported to VRF: RED\n"
		"      Extcommunity: RT:65000:50001 Router MAC:0200.0001.0b01 RT:65000:10010 "
		"ENCAP:8\n");
	ASSERT_CONTAINS(show(right, "show bgp vrf RED ipv4 unicast " HOST),
			"Imported from RD 10.0.0.11:32777, VNI 50001, router MAC 0200.0001.0b01");

	change(right, "interface nve1\nno member vni 10010");
	router_unbind(left, 10010, 1, "2001:db8::1");
	ck_assert_str_eq(state(right), "RED 10.1.0.1/32: 11 vni 50001 mac 11.1; ");
	mesh_free(mesh);
}

TEST(a_host_route_follows_the_svi_and_the_l3_vni)
{
	begin();
	router_bind(left, 10010, 1, HOST, 0);
	router_set_l3_vni(left, "RED", 50001, false);
	ck_assert_str_eq(state(right), "10010 10.1.0.1 is 1 at 11 seq 0; ");
	router_set_l3_vni(left, "RED", 50001, true);
	ck_assert_str_eq(way(right, "RED", HOST "/32"), "11 vni 50001 mac 11.1");
	router_set_svi(left, "BLUE", 10010);
	ck_assert_str_eq(state(right), "10010 10.1.0.1 is 1 at 11 seq 0; "
				       "BLUE 10.1.0.1/32: 11 vni 50002 mac 11.2; ");
	mesh_free(mesh);
}

TEST(a_move_wins_by_its_sequence_and_the_late_withdrawal_removes_nothing)
{
	begin();
	change(third, IN_BGP("RED") "maximum-paths ibgp 4");
	router_bind(left, 10010, 1, HOST, 0);
	mesh_run(mesh, SECONDS(1));
	router_bind(right, 10010, 1, HOST, 1);
	ck_assert_str_eq(way(third, "RED", HOST "/32"), "12 vni 50001 mac 12.1");
	ASSERT_CONTAINS(show(third, "show ip bgp " HOST " vrf RED"), "reason: mac-mobility");
	router_unbind(left, 10010, 1, HOST);
	mesh_run(mesh, SECONDS(1));

	size_t removals = third->removals;

	/* The address takes a new MAC on the same leaf, so both routes have one distinguisher. */
	router_learn(right, 10010, 1, 1, false);
	router_bind(right, 10010, 2, HOST, 2);
	mesh_run(mesh, SECONDS(1));
	router_unbind(right, 10010, 1, HOST);
	ck_assert_str_eq(state(third), "10010 10.1.0.1 is 2 at 12 seq 2; "
				       "RED 10.1.0.1/32: 12 vni 50001 mac 12.1; ");
	ck_assert_uint_eq(third->removals, removals);
	mesh_free(mesh);
}

TEST(overlapping_tenants_stay_apart)
{
	begin();
	router_select(left, "RED", NET, "Vlan10", NULL);
	router_select(right, "BLUE", NET, "Vlan20", NULL);
	router_select(right, "BLUE", "2001:db8:1::/64", "Vlan20", NULL);
	ck_assert_str_eq(state(third), "BLUE 10.1.0.0/24: 12 vni 50002 mac 12.2; "
				       "BLUE 2001:db8:1::/64: 12 vni 50002 mac 12.2; "
				       "RED 10.1.0.0/24: 11 vni 50001 mac 11.1; ");
	ASSERT_CONTAINS(show(left, "show bgp l2vpn evpn route-type 5"),
			"Route Distinguisher: 10.0.0.11:20001    (L3VNI 50001)\n"
			"*>l[5]:[0]:[0]:[24]:[10.1.0.0]/224\n");
	ASSERT_CONTAINS(show(left, "show bgp evi"), "L3VNI 50002 is up\n"
						    "  RD                  : 10.0.0.11:20002\n");
	ASSERT_CONTAINS(show(third, "show ip bgp vrf all"), "for VRF BLUE,");
	ASSERT_CONTAINS(show(third, "show ip bgp vrf all"), "for VRF RED,");
	ASSERT_CONTAINS(router_show(third, "show ip bgp vrf all", true), "\"vrf\":\"RED\"");
	ASSERT_CONTAINS(router_show(third, "show ip bgp vrf all", true), "\"routes\":[\n{");
	ASSERT_CONTAINS(router_show(spine, "show ip bgp vrf all", true), "\"routes\":[]}");
	ASSERT_LACKS(show(third, "show ip bgp"), NET);

	change(left, IN_BGP("RED") "no advertise l2vpn evpn");
	ck_assert_str_eq(way(third, "RED", NET), "none");
	mesh_free(mesh);
}

TEST_LOOP(a_withdrawal_takes_its_next_hop_from_a_shared_route, 2)
{
	begin();
	change(third, IN_BGP("RED") "maximum-paths ibgp 4");
	if (_i) { /* The reflector can pass on both only with add-path. */
		change(left, "vrf context RED\nrd 1:1");
		change(right, "vrf context RED\nrd 1:1");
		change(spine, "router bgp 65000\naddress-family l2vpn evpn\nadditional-paths send");
		change(third, "router bgp 65000\naddress-family l2vpn evpn\n"
			      "additional-paths receive\nmaximum-paths ibgp 2");
		mesh_run(mesh, SECONDS(5));
	}
	router_select(right, "RED", NET, "Vlan10", NULL);
	router_select(left, "RED", NET, "Vlan10", NULL);
	ck_assert_str_eq(way(third, "RED", NET), "11 vni 50001 mac 11.1, 12 vni 50001 mac 12.1");
	router_select(right, "RED", NET, NULL, NULL);
	ck_assert_str_eq(way(third, "RED", NET), "11 vni 50001 mac 11.1");
	mesh_isolate(mesh, 11, true);
	ck_assert_str_eq(way(third, "RED", NET), "none");
	mesh_free(mesh);
}

TEST(a_gateway_address_is_looked_up_in_the_vrf)
{
	begin();
	change(left, IN_BGP("RED") "export-gateway-ip");
	router_select(left, "RED", "172.16.0.0/16", "Vlan10", "10.1.0.9");
	router_select(left, "RED", "172.17.0.0/16", "Vlan10", "10.1.0.200"); /* Out of reach. */
	router_select(left, "RED", NET, "Vlan10", NULL);
	ck_assert_str_eq(state(right),
			 "RED 10.1.0.0/24: 11 vni 50001 mac 11.1; RED 172.16.0.0/16: 9; ");
	ASSERT_CONTAINS(show(right, "show bgp l2vpn evpn 172.16.0.0"), "Gateway IP: 10.1.0.9\n");
	ASSERT_CONTAINS(show(right, "show ip bgp 172.17.0.0/16 vrf RED"),
			"next hop is unreachable");
	mesh_free(mesh);
}

TEST(targets_leak_across_the_fabric_and_on_one_leaf)
{
	begin();
	router_select(left, "RED", NET, "Vlan10", NULL);
	router_select(right, "RED", NET, "Vlan10", NULL);
	router_select(right, "RED", "10.2.0.0/24", "Vlan11", NULL);
	router_bind(right, 10010, 1, HOST, 0);
	change(left, IN_CONTEXT("BLUE") "route-target import 65000:50001 evpn");
	ck_assert_str_eq(way(left, "BLUE", NET), "Vlan10");
	ck_assert_str_eq(way(left, "BLUE", "10.2.0.0/24"), "12 vni 50001 mac 12.1");
	ck_assert_str_eq(way(left, "BLUE", HOST "/32"), "12 vni 50001 mac 12.1");
	ASSERT_CONTAINS(show(left, "show ip bgp vrf BLUE " NET), "Imported from VRF RED\n");
	ck_assert_str_eq(way(third, "BLUE", NET), "none"); /* What is borrowed is not lent. */

	router_select(left, "RED", NET, "Vlan12", NULL);
	ck_assert_str_eq(way(left, "BLUE", NET), "Vlan12");
	router_select(left, "RED", NET, NULL, NULL);
	ck_assert_str_eq(way(left, "BLUE", NET), "12 vni 50001 mac 12.1");

	/* Without the word evpn, a target reaches only this leaf's own routes. */
	change(right, IN_CONTEXT("BLUE") "route-target import 65000:50001");
	router_select(left, "RED", "10.3.0.0/24", "Vlan10", NULL);
	ck_assert_str_eq(way(right, "BLUE", NET), "Vlan10");
	ck_assert_str_eq(way(right, "BLUE", "10.3.0.0/24"), "none");
	change(right, "no vrf context RED\nrouter bgp 65000\nno vrf RED\n"
		      "interface nve1\nno member vni 50001 associate-vrf");
	ck_assert_str_eq(state(right), "");
	ck_assert_str_eq(way(left, "BLUE", NET), "none");
	mesh_free(mesh);
}

TEST(two_vrfs_that_leak_one_prefix_to_each_other_keep_their_own)
{
	begin();
	router_select(left, "RED", NET, "Vlan10", NULL);
	router_select(left, "BLUE", NET, "Vlan20", NULL);
	change(left, "route-map HEAVY permit 10\nset weight 65000\n"	     //
	       IN_CONTEXT("RED") "route-target both 1:1\nimport map HEAVY\n" //
	       IN_CONTEXT("BLUE") "route-target both 1:1\nimport map HEAVY");
	ck_assert_str_eq(state(left), "");
	ASSERT_CONTAINS(show(left, "show ip bgp vrf RED " NET), "reason: own-over-leaked");
	router_select(left, "RED", NET, NULL, NULL);
	ck_assert_str_eq(state(left), "RED 10.1.0.0/24: Vlan20; ");
	mesh_free(mesh);
}

TEST(maps_choose_what_crosses_a_vrfs_border)
{
	begin();
	router_select(left, "RED", NET, "Vlan10", NULL);
	router_select(left, "RED", "10.2.0.0/24", "Vlan11", NULL);
	router_bind(left, 10010, 1, HOST, 0);
	change(left,
	       "ip prefix-list SHARED permit " NET " le 32\n"
	       "route-map OUT permit 10\nmatch ip address prefix-list SHARED\n"
	       "set extcommunity rt 65000:50002 additive\n" IN_CONTEXT("RED") "export map OUT");
	ck_assert_str_eq(state(left), "BLUE 10.1.0.0/24: Vlan10; ");
	ck_assert_str_eq(way(right, "BLUE", HOST "/32"), "11 vni 50001 mac 11.1");
	ck_assert_str_eq(way(right, "RED", "10.2.0.0/24"), "none");

	change(right, "route-map IN permit 10\nmatch evpn route-type 2\n" //
	       IN_CONTEXT("RED") "import map IN\n" IN_CONTEXT("BLUE") "import map IN");
	ck_assert_str_eq(way(right, "RED", NET), "none");
	ck_assert_str_eq(way(right, "RED", HOST "/32"), "11 vni 50001 mac 11.1");
	ASSERT_CONTAINS(show(right, "show bgp l2vpn evpn 10.1.0.0"), "import: import-map\n");
	mesh_free(mesh);
}

/* Router 2, in AS 65100, is RED's neighbour on the left leaf. */
static struct router *add_outside_router(void)
{
	struct router *outside = router_new(mesh, 2, 65100);

	router_peer(outside, 11 + TENANT_HOST_OFFSET, MESH_AS, IPV4 "default-originate");
	change(left, "router bgp 65000\ntemplate peer OUTSIDE\nremote-as 65100\n" IPV4
		     "vrf RED\nneighbor 10.0.0.2\ninherit peer OUTSIDE");
	return outside;
}

TEST(a_border_leaf_joins_one_tenant_to_the_outside)
{
	begin();

	struct router *outside = add_outside_router();

	router_bind(right, 10010, 1, HOST, 0);
	router_bind(left, 10010, 2, "10.1.0.2", 0);
	router_select(right, "BLUE", "10.2.0.0/24", "Vlan20", NULL);
	ck_assert_str_eq(way(left, "RED", "0.0.0.0/0"), "2");
	ck_assert_str_eq(way(right, "RED", "0.0.0.0/0"), "11 vni 50001 mac 11.1");
	ck_assert_str_eq(state(outside), " 10.1.0.1/32: 51; ");
	ASSERT_LACKS(router_paths(outside, HOST), "Extcommunity");
	ASSERT_CONTAINS(show(left, "show ip bgp summary vrf all"), "for VRF RED,");
	ASSERT_CONTAINS(show(left, "show bgp vrf RED ipv4 unicast summary"),
			"10.0.0.2        4 65100");
	ASSERT_LACKS(show(left, "show ip bgp summary"), "10.0.0.2 ");
	ASSERT_CONTAINS(show(left, "show ip bgp neighbors 10.0.0.2 advertised-routes vrf RED"),
			HOST);

	change(left, IN_BGP("RED") "redistribute hmm route-map ALL");
	ck_assert_str_eq(state(outside), " 10.1.0.1/32: 51;  10.1.0.2/32: 51; ");
	ASSERT_LACKS(show(spine, "show bgp l2vpn evpn route-type 5"), "10.1.0.2");
	change(left, IN_BGP("RED") "aggregate-address 10.1.0.0/16 summary-only");
	ck_assert_str_eq(state(outside), " 10.1.0.0/16: 51; ");

	change(left, "router bgp 65000\nvrf RED\nno neighbor 10.0.0.2");
	ck_assert_str_eq(way(right, "RED", "0.0.0.0/0"), "none");
	mesh_free(mesh);
}

TEST(an_outside_router_cannot_choose_a_tenant_by_its_target)
{
	begin();

	struct router *outside = add_outside_router();

	router_change(outside, REDISTRIBUTE "set extcommunity rt 65000:50002");
	router_add_static(outside, "192.0.2.0/24", 0);
	ASSERT_CONTAINS(show(left, "show ip bgp 192.0.2.0/24 vrf RED"), "RT:65000:50002");
	ck_assert_str_eq(way(right, "RED", "192.0.2.0/24"), "11 vni 50001 mac 11.1");
	ASSERT_LACKS(state(right), "BLUE");
	mesh_free(mesh);
}

TEST_LOOP(a_summary_stands_alone_after_its_part_and_the_l3_vni_flap, 4)
{
	begin();
	change(left, IN_BGP("RED") "aggregate-address 10.1.0.0/16 summary-only");
	for (int up = 1; up >= -1; up--) {
		router_select(left, "RED", NET, up ? "Vlan10" : NULL, NULL);
		mesh_run(mesh, _i & 1 ? SECONDS(1) : 0);
		router_set_l3_vni(left, "RED", 50001, up);
		mesh_run(mesh, _i & 2 ? SECONDS(1) : 0);
	}
	ck_assert_str_eq(state(right), "RED 10.1.0.0/16: 11 vni 50001 mac 11.1; ");
	ck_assert_str_eq(state(left), "RED 10.1.0.0/16: discard; ");
	mesh_free(mesh);
}

TEST(a_route_returns_with_its_l3_vni_and_its_vrf_and_no_reset)
{
	begin();
	router_select(left, "RED", NET, "Vlan10", NULL);

	uint64_t sessions = router_neighbor(right, 1)->sessions_established;

	change(right, "interface nve1\nno member vni 50001 associate-vrf\nvrf context RED\nno vni");
	ck_assert_str_eq(way(right, "RED", NET), "none");
	change(right, "router bgp 65000\nno vrf RED");
	change(right, IN_BGP("RED"));
	change(right,
	       "vrf context RED\nvni 50001 l3\ninterface nve1\nmember vni 50001 associate-vrf");
	ck_assert_str_eq(way(right, "RED", NET), "11 vni 50001 mac 11.1");
	ck_assert_uint_eq(router_neighbor(right, 1)->sessions_established, sessions);
	mesh_free(mesh);
}

TEST(a_new_as_and_a_new_form_of_target_reach_the_tenants)
{
	mesh = mesh_new(1);
	left = router_new(mesh, 11, MESH_AS);
	right = router_new(mesh, 12, MESH_AS);
	for (int wide = 0; wide <= 1; wide++) {
		left->as_number = right->as_number = wide ? 4200000001 : MESH_AS;
		text_truncate(&left->config, 0);
		text_truncate(&right->config, 0);
		routers_link(left, PLAIN, right, PLAIN);
		router_add_tenant(left, "RED", 50001);
		router_add_tenant(right, "RED", 50001);
		router_set_l3_vni(left, "RED", 50001, true);
		router_select(left, "RED", NET, "Vlan10", NULL);
		mesh_apply(mesh);
		ck_assert_str_eq(state(right), "RED 10.1.0.0/24: 11 vni 50001 mac 11.1; ");
	}
	ASSERT_CONTAINS(show(right, "show bgp l2vpn evpn detail"), "RT:23456:50001 ");
	router_change(left, "address-family l2vpn evpn\nauto-route-target low-bits");
	ASSERT_CONTAINS(show(right, "show bgp l2vpn evpn detail"), "RT:59905:50001 ");
	ck_assert_str_eq(state(right), "RED 10.1.0.0/24: 11 vni 50001 mac 11.1; ");
	mesh_free(mesh);
}

TEST_LOOP(a_restart_of_any_bgpd_removes_no_tenant_route, 3)
{
	begin();

	struct router *outside = add_outside_router();
	struct router *victim = (struct router *[]){ left, right, spine }[_i];

	router_select(right, "RED", NET, "Vlan10", NULL);
	router_bind(right, 10010, 1, HOST, 0);
	router_bind(left, 10010, 2, "10.1.0.2", 0);
	change(right, IN_CONTEXT("BLUE") "route-target import 65000:50001 evpn");

	char *before = xstrdup(state(right));
	size_t removals = left->removals + right->removals + outside->removals;

	ASSERT_CONTAINS(before, "BLUE 0.0.0.0/0: 11");
	for (int i = 0; i < 20; i++) {
		router_crash(victim);
		mesh_run(mesh, MILLISECONDS(100));
		router_apply(victim);
		mesh_run(mesh, SECONDS(15));
		ck_assert(victim->bgp->converged);
		ck_assert_str_eq(state(right), before);
	}
	ck_assert_uint_eq(left->removals + right->removals + outside->removals, removals);
	free(before);
	mesh_free(mesh);
}

TEST(the_summary_counts_what_the_attribute_sets_hold)
{
	begin();
	ASSERT_CONTAINS(show(left, "show bgp l2vpn evpn summary"),
			"BGP AS path entries [0/0]\n"
			"BGP community entries [3/48], BGP clusterlist entries [2/8]\n");
	add_outside_router();
	ASSERT_CONTAINS(show(right, "show bgp l2vpn evpn summary"), "BGP AS path entries [1/6]\n");
	change(left, "router bgp 65000\nno vrf RED");
	ASSERT_CONTAINS(show(right, "show bgp l2vpn evpn summary"), "BGP AS path entries [0/0]\n");
	mesh_free(mesh);
}
