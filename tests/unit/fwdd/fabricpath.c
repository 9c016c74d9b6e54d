/*
 * From isisd's and pimd's objects to FabricPath's tables, remote MACs, and the core ports' MTU.
 */
#include "tests/unit/fwdd/rig.h"

static struct rig *edge_switch(void)
{
	struct rig *rig = rig_new("feature-set fabricpath\n"
				  "vlan 10\n mode fabricpath\n"
				  "vlan 20\n"
				  "interface Ethernet1/1-2\n switchport mode fabricpath\n"
				  "interface Ethernet1/3\n switchport access vlan 10\n"
				  "interface Ethernet1/4\n switchport access vlan 20\n");

	rig_identity(rig, 100, false);
	rig_topology(rig, 0, 10, "123");
	rig_switch(rig, 0, 300, 3, "12");
	return rig;
}

TEST(objects_become_tables_on_core_ports_only)
{
	struct rig *rig = edge_switch();

	rig_tree(rig, 2, 300, "2");
	rig_tree(rig, 1, 300, "1");
	rig_switch(rig, 0, 200, 2, "32");
	rig_group(rig, 10, 1, NULL, "13");
	rig_group(rig, 10, 0, "239.1.1.1", "13");
	ck_assert_str_eq(table_text(rig, TABLE_TOPOLOGY), "ftag 1 as 100, trees 1 2, on eth1 eth2");
	ck_assert_str_eq(table_text(rig, TABLE_SWITCH), "1/200 by eth2\n1/300 by eth1 eth2");
	ck_assert_str_eq(table_text(rig, TABLE_TREE),
			 "1/300 arrives on eth1\n2/300 arrives on eth2");
	ck_assert_str_eq(table_text(rig, TABLE_LOCAL), "local ID 3 is eth3\nlocal ID 4 is eth4");
	assert_holds(table_text(rig, TABLE_GROUP), "vlan 10 ftag 1 (,): eth1\n");
	assert_holds(table_text(rig, TABLE_GROUP), "vlan 10 ftag 0 (,239.1.1.1): eth3\n");
	assert_lacks(table_text(rig, TABLE_MEMBER), "eth1");
	rig_identity(rig, 100, true);
	ck_assert_str_eq(table_text(rig, TABLE_TOPOLOGY), "");
	rig_free(rig);
}
END_TEST

TEST(a_classic_vlan_stays_off_the_fabric_whatever_isisd_says)
{
	struct rig *rig = edge_switch();

	assert_holds(table_text(rig, TABLE_MEMBER), "vlan 10 has 0.0.0/1");
	rig_topology(rig, 0, 20, "12");
	assert_lacks(table_text(rig, TABLE_MEMBER), "0.0.0");
	rig_free(rig);
}
END_TEST

TEST(a_remote_mac_lasts_while_its_switch_id_means_the_same_switch)
{
	struct rig *rig = edge_switch();

	rig_hear(rig, 10, 1, "eth3");
	rig_hear_far(rig, 10, 2, 300);
	rig_hear_far(rig, 10, 3, 999);
	rig_hear_far(rig, 20, 4, 300);
	assert_holds(rig_show(rig, "show mac address-table"),
		     "\n    10     0200.0000.0002   dynamic  0         F      F    300.0.64\n");
	assert_holds(rig_show(rig, "show mac address-table count json"),
		     "\"local\":1,\"remote\":1");
	rig_switch(rig, 0, 300, 3, "2");
	ck_assert_str_eq(way_to_host(rig, 10, 2), "300.0.64");
	rig_switch(rig, 0, 300, 4, "2");
	ck_assert_str_eq(way_to_host(rig, 10, 2), "none");
	rig_hear_far(rig, 10, 1, 300);
	ck_assert_str_eq(way_to_host(rig, 10, 1), "300.0.64");
	rig_switch(rig, 0, 300, 4, NULL);
	ck_assert_str_eq(table_text(rig, TABLE_MAC), "");
	rig_free(rig);
}
END_TEST

TEST(a_silent_remote_mac_ages)
{
	struct rig *rig = edge_switch();

	rig_hear_far(rig, 10, 2, 300);
	clock_advance(rig->clock, SECONDS(1799));
	ck_assert_str_eq(way_to_host(rig, 10, 2), "300.0.64");
	clock_advance(rig->clock, SECONDS(901));
	ck_assert_str_eq(way_to_host(rig, 10, 2), "none");
	rig_free(rig);
}
END_TEST

TEST(a_new_path_or_group_rewrites_only_its_own_entry)
{
	struct rig *rig = edge_switch();
	const size_t expected[TABLE_COUNT] = {
		[TABLE_SWITCH] = 1, [TABLE_GROUP] = 1, [TABLE_REPLICATION] = 1
	};

	rig_hear_far(rig, 10, 2, 300);
	memset(rig->writes, 0, sizeof(rig->writes));
	rig_switch(rig, 0, 300, 3, "1");
	rig_group(rig, 10, 1, "ff0e::1", "2");
	ck_assert_mem_eq(rig->writes, expected, sizeof(expected));
	rig_free(rig);
}
END_TEST

TEST(core_ports_get_room_for_the_header_or_a_fault)
{
	struct rig *rig = edge_switch();

	fake_kernel_device(rig->kernel, "eth2")->largest_mtu = 9000;
	rig_configure(rig, "interface Ethernet1/4\n mtu 9216\n");
	assert_holds(table_text(rig, TABLE_PORT), "eth1 core up mtu 9520");
	assert_holds(table_text(rig, TABLE_PORT), "eth2 core up mtu 9000");
	ck_assert_str_eq(objects_text(rig, BUS_KIND(FAULT)), "");
	rig_configure(rig, "interface Ethernet1/1\n mtu 1500\ninterface Ethernet1/3\n mtu 9000\n");
	assert_holds(objects_text(rig, BUS_KIND(FAULT)),
		     "MTU of 9020 here, but the device is set to 1520");
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "the device allows only 9000");
	rig_configure(rig, "interface Ethernet1/3\n no mtu\n");
	ck_assert_str_eq(objects_text(rig, BUS_KIND(FAULT)), "");
	rig_free(rig);
}
END_TEST

TEST(a_vlan_is_active_while_an_edge_port_forwards)
{
	struct rig *rig = edge_switch();

	ck_assert_str_eq(objects_text(rig, BUS_KIND(ACTIVE_VLAN)),
			 "{\"active_vlan\":{\"key\":{\"vlan\":10}}}");
	rig_carrier(rig, "eth3", false);
	ck_assert_str_eq(objects_text(rig, BUS_KIND(ACTIVE_VLAN)), "");
	rig_free(rig);
}
END_TEST

TEST(objects_out_of_range_are_ignored_with_a_fault)
{
	struct rig *rig = edge_switch();
	const char *before = table_text(rig, TABLE_GROUP);

	rig_topology(rig, 64, 10, "1");
	rig_topology(rig, 1, 4095, "1");
	rig_switch(rig, 0, 4096, 1, "1");
	rig_tree(rig, 1, 65536 + 300, "1");
	rig_group(rig, 4095, 1, NULL, "1");
	rig_group(rig, 10, 1024, NULL, "1");
	rig_group(rig, 10, 0, "10.0.0.1", "3");
	rig_configure(rig, "vlan 30\n");
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "object-ignored");
	ck_assert_str_eq(table_text(rig, TABLE_TOPOLOGY), "ftag 1 as 100, trees 0 0, on eth1 eth2");
	ck_assert_str_eq(table_text(rig, TABLE_SWITCH), "1/300 by eth1 eth2");
	ck_assert_str_eq(table_text(rig, TABLE_GROUP), before);
	rig_free(rig);
}
END_TEST

TEST(hash_settings_reach_the_tables_and_each_switch_rotates_differently)
{
	struct rig *rig = edge_switch();
	const struct topology_entry *entry =
		tables_find(rig->tables, TABLE_TOPOLOGY, &(uint32_t){ 1 });
	uint32_t rotation = entry->path_hash.rotation;

	rig_identity(rig, 101, false);
	ck_assert_uint_ne(entry->path_hash.rotation, rotation);
	rig_configure(rig,
		      "fabricpath load-balance unicast xor layer-4 rotate-amount 3 exclude-vlan\n"
		      "fabricpath load-balance multicast source rotate-amount 0\n");
	ck_assert_mem_eq(&entry->path_hash,
			 &((struct hash_recipe){ 3, HASH_XOR, false, true, false }),
			 sizeof(struct hash_recipe));
	ck_assert_mem_eq(&entry->tree_hash,
			 &((struct hash_recipe){ 0, HASH_SOURCE, true, true, true }),
			 sizeof(struct hash_recipe));
	assert_holds(rig_show(rig, "show fabricpath load-balance"),
		     "layer-4\n  Hash Control: xor\n  Rotate amount: 3\n  Use VLAN: FALSE\nFtag");
	rig_free(rig);
}
END_TEST
