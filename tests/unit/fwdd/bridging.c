/*
 * VLANs, tunnels, and the learning, ageing and moving of MACs.
 */
#include "tests/unit/fwdd/rig.h"

#define LOWER  "10.0.1.2"
#define HIGHER "10.0.1.9"

static struct rig *leaf_with_peers(void)
{
	struct rig *rig = rig_new(leaf_config);

	rig_route(rig, ISISD, "10.0.1.0/24", "Ethernet1/1=10.1.1.1");
	return rig;
}

static const char *local_macs(struct rig *rig)
{
	return objects_text(rig, BUS_KIND(LOCAL_MAC));
}

TEST(ports_carry_the_vlans_that_exist_and_are_allowed)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "interface Ethernet1/4\n switchport trunk allowed vlan 10-30\n"
			   " switchport trunk native vlan 20");
	ck_assert_str_eq(table_text(rig, TABLE_SEGMENT),
			 "eth3/0 is vlan 10\neth4/0 is vlan 20\neth4/10 is vlan 10\n"
			 "eth4/20 is vlan 20\nvni/10010 is vlan 10");
	ck_assert_str_eq(table_text(rig, TABLE_MEMBER),
			 "vlan 10 has eth3/0\nvlan 10 has eth4/10\nvlan 20 has eth4/0");
	ck_assert_str_eq(table_text(rig, TABLE_REPLICATION), "list 10: eth3 eth4\nlist 20: eth4");
	rig_free(rig);
}

TEST(floods_go_to_vteps_only_with_ingress_replication)
{
	struct rig *rig = leaf_with_peers();

	rig_vtep(rig, 10010, LOWER, true);
	rig_configure(rig,
		      "interface nve1\n member vni 10010\n  no ingress-replication protocol bgp");
	assert_holds(table_text(rig, TABLE_REPLICATION), "list 10: eth3 eth4");
	assert_holds(table_text(rig, TABLE_MEMBER), "vlan 10 has " LOWER "(eth1>01)/10010");
	rig_configure(rig, "interface nve1\n member vni 10010\n  ingress-replication protocol bgp");
	assert_holds(table_text(rig, TABLE_REPLICATION), "list 10: " LOWER "(eth1>01) eth3 eth4");
	rig_free(rig);
}

TEST(a_vtep_is_a_member_by_either_route_but_gets_floods_only_on_request)
{
	struct rig *rig = leaf_with_peers();

	rig_vtep(rig, 10010, LOWER, true);
	rig_vtep(rig, 10010, "10.0.1.5", true); /* Our own. */
	rig_claim(rig, (struct claim){ BGPD, 10010, 1, .vtep = HIGHER });
	assert_holds(table_text(rig, TABLE_REPLICATION), "list 10: " LOWER "(eth1>01) eth3 eth4");
	assert_holds(table_text(rig, TABLE_MEMBER), "vlan 10 has " HIGHER "(eth1>01)/10010");
	rig_claim(rig, (struct claim){ BGPD, 10010, .host = 1 });
	ck_assert_str_eq(table_text(rig, TABLE_TUNNEL), LOWER " is " LOWER "(eth1>01)");
	rig_free(rig);
}

TEST(a_vtep_on_our_subnet_is_its_own_next_hop)
{
	struct rig *rig = rig_new(leaf_config);

	rig_claim(rig, (struct claim){ BGPD, 10010, 1, .vtep = "10.1.2.7" });
	ck_assert_str_eq(way_to_host(rig, 10, 1), "10.1.2.7(eth2>07)");
	rig_free(rig);
}

TEST(claims_wait_for_their_vni)
{
	struct rig *rig = leaf_with_peers();

	rig_claim(rig, (struct claim){ BGPD, 10020, 1, .vtep = LOWER });
	rig_hear(rig, 20, 2, "eth4");
	ck_assert_str_eq(local_macs(rig), "");
	rig_configure(rig, "vlan 20\n vn-segment 10020\ninterface nve1\n member vni 10020");
	ck_assert_str_eq(way_to_host(rig, 20, 1), LOWER "(eth1>01)");
	assert_holds(local_macs(rig), "10020");

	rig_configure(rig, "interface loopback0\n shutdown");
	ck_assert_str_eq(table_text(rig, TABLE_MAC), "vlan 20 0200.0000.0002 at eth4");
	ck_assert_str_eq(objects_text(rig, BUS_KIND(LOCAL_MAC) | BUS_KIND(LOCAL_VNI)), "");
	rig_free(rig);
}

TEST(a_host_moves_here_and_away)
{
	struct rig *rig = leaf_with_peers();

	rig_claim(rig, (struct claim){ BGPD, 10010, 1, HIGHER, .sequence = 4 });
	rig_hear(rig, 10, 1, "eth3");
	rig_hear(rig, 10, 1, "eth4");
	ck_assert_str_eq(way_to_host(rig, 10, 1), "eth4");
	assert_holds(local_macs(rig), "\"sequence\":5");

	rig_claim(rig, (struct claim){ BGPD, 10010, 1, HIGHER, .sequence = 5 });
	rig_claim(rig, (struct claim){ BGPD, 10010, .host = 1 });
	ck_assert_str_eq(way_to_host(rig, 10, 1), "eth4");
	rig_claim(rig, (struct claim){ BGPD, 10010, 1, LOWER, .sequence = 5 });
	ck_assert_str_eq(way_to_host(rig, 10, 1), LOWER "(eth1>01)");
	ck_assert_str_eq(local_macs(rig), "");
	rig_free(rig);
}

TEST(a_port_that_flaps_after_a_move_does_not_lower_the_sequence_number)
{
	struct rig *rig = leaf_with_peers();

	rig_claim(rig, (struct claim){ BGPD, 10010, 1, HIGHER, .sequence = 4 });
	rig_hear(rig, 10, 1, "eth3");
	rig_claim(rig, (struct claim){ BGPD, 10010, .host = 1 });
	rig_carrier(rig, "eth3", false);
	ck_assert_str_eq(local_macs(rig), "");
	rig_carrier(rig, "eth3", true);
	rig_hear(rig, 10, 1, "eth3");
	assert_holds(local_macs(rig), "\"sequence\":5");
	rig_free(rig);
}

TEST(a_sticky_claim_holds_a_local_mac_back_until_it_goes)
{
	struct rig *rig = leaf_with_peers();

	rig_claim(rig, (struct claim){ BGPD, 10010, 1, HIGHER, .sticky = true });
	rig_hear(rig, 10, 1, "eth3");
	ck_assert_str_eq(way_to_host(rig, 10, 1), HIGHER "(eth1>01)");
	ck_assert_str_eq(local_macs(rig), "");
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "sticky-mac");

	rig_claim(rig, (struct claim){ BGPD, 10010, .host = 1 });
	ck_assert_str_eq(way_to_host(rig, 10, 1), "eth3");
	assert_holds(local_macs(rig), "020000000001");
	ck_assert_str_eq(objects_text(rig, BUS_KIND(FAULT)), "");
	rig_free(rig);
}

TEST(only_silent_local_macs_age)
{
	struct rig *rig = leaf_with_peers();
	struct mac_key talker = host_key(10, 1);

	rig_hear(rig, 10, 1, "eth3");
	rig_hear(rig, 10, 2, "eth3");
	rig_claim(rig, (struct claim){ BGPD, 10010, 3, .vtep = LOWER });
	rig_configure(rig, "mac address-table aging-time 100");
	for (int second = 10; second <= 400; second += 10) {
		((struct endpoint_entry *)tables_find(rig->tables, TABLE_MAC, &talker))->hit = true;
		clock_advance(rig->clock, SECONDS(10));
		if (second == 90 || second == 130)
			ck_assert_str_eq(way_to_host(rig, 10, 2), second == 90 ? "eth3" : "none");
	}
	assert_holds(local_macs(rig), "020000000001");
	assert_lacks(local_macs(rig), "020000000002");
	ck_assert_str_eq(way_to_host(rig, 10, 3), LOWER "(eth1>01)");

	rig_configure(rig, "mac address-table aging-time 0");
	clock_advance(rig->clock, SECONDS(10000));
	ck_assert_str_eq(way_to_host(rig, 10, 1), "eth3");
	rig_free(rig);
}

TEST(macs_go_with_their_port_or_vlan)
{
	struct rig *rig = rig_new(leaf_config);

	rig_hear(rig, 10, 1, "eth3");
	rig_hear(rig, 10, 2, "eth4");
	rig_hear(rig, 20, 2, "eth4");
	rig_hear(rig, 20, 3, "eth3"); /* A late report: the port is not in that VLAN. */
	rig_carrier(rig, "eth3", false);
	rig_configure(rig, "no vlan 20");
	ck_assert_str_eq(table_text(rig, TABLE_MAC), "vlan 10 0200.0000.0002 at eth4");
	rig_free(rig);
}

TEST(too_many_macs_overflow_and_then_are_not_learnt)
{
	struct rig *rig = rig_new(leaf_config);

	rig->held = true;
	for (uint32_t host = 0; host < 5 * RIG_MAC_CAPACITY; host++)
		rig_hear(rig, 10, host, "eth3");
	rig_run(rig);
	ck_assert_uint_eq(tables_usage(rig->tables, TABLE_MAC).overflow, 3 * RIG_MAC_CAPACITY);
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "table-full");
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "learning-stopped");
	rig_show(rig, "clear mac address-table dynamic");
	ck_assert_str_eq(objects_text(rig, BUS_KIND(FAULT) | BUS_KIND(LOCAL_MAC)), "");
	rig_free(rig);
}
