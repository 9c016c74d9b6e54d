/*
 * VRFs, links and L3 VNIs, from the configuration and the bus to the tables.
 */
#include "tests/unit/fwdd/rig.h"

#include "fwdd/routing.h"

#define assert_way(rig, vrf, address, way) ck_assert_str_eq(way_in(rig, vrf, address), way)
#define VIA_2				   "50001>02@10.0.1.2(eth1>01)"
#define VIA_3				   "50001>03@10.0.1.3(eth2>02)"

static const char tenants[] = "fabric forwarding anycast-gateway-mac 0200.0000.00aa\n"
			      "vrf context red\n vni 50001 l3\n"
			      "vrf context blue\n vni 50002\n"
			      "vlan 902\n vn-segment 50002\n"
			      "interface Vlan902\n vrf member blue\n ip forward\n"
			      "interface Vlan10\n vrf member red\n ip address 10.10.0.1/24 tag 7\n"
			      " ipv6 address 2001:db8:10::1/64\n"
			      " fabric forwarding mode anycast-gateway\n"
			      "interface Vlan20\n vrf member blue\n ip address 10.10.0.1/24\n"
			      "interface loopback1\n vrf member red\n ip address 10.255.0.1/32\n"
			      "interface Ethernet1/2.7\n encapsulation dot1q 7\n vrf member red\n"
			      " ip address 10.7.0.0/31\n"
			      "interface nve1\n member vni 50001-50002 associate-vrf\n";

static struct rig *start(void)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, tenants);
	rig_route(rig, ISISD, "10.0.1.2/32", "Ethernet1/1=10.1.1.1");
	rig_route(rig, ISISD, "10.0.1.3/32", "Ethernet1/2=10.1.2.2");
	return rig;
}

static void attach(struct rig *rig, uint32_t vlan, const char *address, uint8_t host)
{
	struct ip_address parsed = ip(address);

	host_attach(rig->core, vlan, &parsed, &(struct mac_address){ { 2, 0, 0, 0, 0, host } });
}

TEST(each_vrf_has_its_own_connected_routes)
{
	struct rig *rig = start();

	assert_way(rig, "red", "10.10.0.5", "vlan 10");
	assert_way(rig, "red", "2001:db8:10::5", "vlan 10");
	assert_way(rig, "red", "10.7.0.1", "Ethernet1/2.7");
	assert_way(rig, "red", "10.255.0.1", "own");
	assert_way(rig, "blue", "10.10.0.5", "vlan 20");
	assert_way(rig, "blue", "10.255.0.1", "none");
	assert_way(rig, "", "10.10.0.5", "none");
	rig_carrier(rig, "eth2", false);
	assert_way(rig, "red", "10.7.0.1", "none");
	rig_configure(rig, "vrf context red\n shutdown");
	assert_way(rig, "red", "10.10.0.1", "none");
	assert_lacks(table_text(rig, TABLE_DOMAIN), "red");
	rig_free(rig);
}

TEST(a_tenants_port_is_kept_from_linux)
{
	struct rig *rig = start();

	rig_configure(rig, "no interface Ethernet1/3\n"
			   "interface Ethernet1/3\n vrf member red\n ip address 10.3.0.1/24");
	assert_holds(table_text(rig, TABLE_SEGMENT), "eth3/0 is Ethernet1/3");
	assert_holds(table_text(rig, TABLE_PORT), "eth3 tenant up");
	ck_assert_uint_eq(fake_kernel_device(rig->kernel, "eth3")->addresses.count, 0);
	rig_configure(rig, "no interface Ethernet1/3\n"
			   "interface Ethernet1/3\n switchport access vlan 10");
	assert_holds(table_text(rig, TABLE_SEGMENT), "eth3/0 is vlan 10");
	rig_free(rig);
}

TEST(an_l3_vni_comes_up_in_either_spelling)
{
	struct rig *rig = start();

	assert_holds(table_text(rig, TABLE_SEGMENT), "vni/50001 is red vni\nvni/50002 is blue vni");
	assert_holds(objects_text(rig, BUS_KIND(LOCAL_VNI)), "\"vrf\":\"blue\",\"l3\":true");
	assert_holds(objects_text(rig, BUS_KIND(LOCAL_VNI)), "\"vrf\":\"red\",\"l3\":false");
	rig_configure(rig, "interface Vlan902\n mac-address 0200.0000.0902");
	assert_holds(table_text(rig, TABLE_DOMAIN), "blue vni blue flags 4 mtu 0 0200.0000.0902");
	rig_configure(rig, "interface Vlan902\n no ip forward");
	assert_lacks(table_text(rig, TABLE_SEGMENT), "50002");
	assert_lacks(objects_text(rig, BUS_KIND(LOCAL_VNI)), "50002");
	rig_free(rig);
}

TEST(a_vtep_leaves_a_group_when_it_withdraws_or_the_underlay_loses_it)
{
	struct rig *rig = start();

	rig_route_in(rig, "red", "10.50.0.0/16", "50001@10.0.1.2 50001@10.0.1.3");
	assert_way(rig, "red", "10.50.0.1", VIA_2 " " VIA_3);
	memset(rig->writes, 0, sizeof(rig->writes));
	rig_route(rig, ISISD, "10.0.1.3/32", NULL);
	assert_way(rig, "red", "10.50.0.1", VIA_2);
	ck_assert_uint_eq(rig->writes[TABLE_ROUTE], 0);
	rig_route(rig, ISISD, "10.0.1.3/32", "Ethernet1/2=10.1.2.2");
	rig_route_in(rig, "red", "10.50.0.0/16", "50001@10.0.1.3");
	assert_way(rig, "red", "10.50.0.1", VIA_3);
	assert_lacks(table_text(rig, TABLE_TUNNEL), "10.0.1.2");
	rig_free(rig);
}

TEST(a_local_host_beats_another_vteps_route_but_not_a_static_one)
{
	struct rig *rig = start();
	struct ip_address host = ip("10.10.0.5");

	rig_route_in(rig, "red", "10.10.0.5/32", "50001@10.0.1.2");
	attach(rig, 10, "10.10.0.5", 5);
	assert_way(rig, "red", "10.10.0.5", "vlan 10>05");
	assert_way(rig, "blue", "10.10.0.5", "vlan 20");
	rig_configure(rig, "vrf context red\n ip route 10.10.0.5/32 Null0");
	assert_way(rig, "red", "10.10.0.5", "discard");
	rig_configure(rig, "vrf context red\n no ip route 10.10.0.5/32 Null0");
	assert_way(rig, "red", "10.10.0.5", "vlan 10>05");
	host_detach(rig->core, 10, &host);
	assert_way(rig, "red", "10.10.0.5", VIA_2);
	rig_free(rig);
}

TEST(a_gateway_address_is_found_on_a_link_or_behind_a_vtep)
{
	struct rig *rig = start();

	rig_route_in(rig, "red", "10.70.0.0/16", "10.10.0.9 10.40.0.9");
	assert_way(rig, "red", "10.70.0.1", "vlan 10=10.10.0.9");
	rig_route_in(rig, "red", "10.40.0.9/32", "50001@10.0.1.2");
	assert_way(rig, "red", "10.70.0.1", VIA_2 " vlan 10=10.10.0.9");
	rig_configure(rig, "vrf context red\n ip route 0.0.0.0/0 10.7.0.1");
	assert_way(rig, "red", "9.9.9.9", "Ethernet1/2.7=10.7.0.1");
	assert_way(rig, "", "9.9.9.9", "none");
	rig_free(rig);
}

TEST(routes_leak_between_tenants_but_not_into_the_underlay)
{
	struct rig *rig = start();

	rig_route_in(rig, "blue", "10.7.0.0/31", "Ethernet1/2.7=");
	rig_route_in(rig, "blue", "10.255.0.1/32", "loopback1=");
	rig_route_in(rig, "blue", "10.50.0.0/16", "50001@10.0.1.2");
	rig_route_in(rig, "blue", "10.1.1.0/24", "Ethernet1/1=10.1.1.1");
	rig_route_in(rig, "", "10.7.0.0/31", "Ethernet1/2.7=");
	assert_way(rig, "blue", "10.7.0.1", "Ethernet1/2.7");
	assert_way(rig, "blue", "10.255.0.1", "own");
	assert_way(rig, "blue", "10.50.0.1", VIA_2);
	assert_way(rig, "blue", "10.1.1.1", "none");
	assert_way(rig, "", "10.7.0.1", "none");
	rig_free(rig);
}

TEST(a_route_waits_for_its_vrf)
{
	struct rig *rig = start();

	rig_route_in(rig, "green", "10.50.0.0/16", "50001@10.0.1.2");
	assert_way(rig, "green", "10.50.0.1", "none");
	rig_configure(rig, "vrf context green");
	assert_way(rig, "green", "10.50.0.1", VIA_2);
	rig_configure(rig, "no vrf context green");
	rig_route_in(rig, "green", "10.50.0.0/16", NULL);
	ck_assert_ptr_null(vrf_named(&rig->core->vrfs, "green"));
	rig_free(rig);
}

TEST(a_new_profile_moves_entries_between_the_paths)
{
	struct rig *rig = start();

	for (uint32_t i = 0; i < 1100; i++)
		attach(rig, 10, arena_printf(&rig->arena, "2001:db8:10::1:%x", i), 1);
	rig_configure(rig, "hardware profile small");
	ck_assert_uint_eq(tables_usage(rig->tables, TABLE_HOST).used, 1024);
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "table-full");
	assert_way(rig, "red", "2001:db8:10::1:44b", "vlan 10>01");
	rig_configure(rig, "hardware profile large");
	ck_assert_uint_eq(tables_usage(rig->tables, TABLE_HOST).overflow, 0);
	assert_lacks(objects_text(rig, BUS_KIND(FAULT)), "table-full");
	rig_free(rig);
}

static const struct {
	const char *command;
	const char *part;
} samples[] = {
	{ "show vrf", "default                                 1 Up      --\nblue " },
	{ "show vrf red detail", "    VNI: 50001, State: Up\n    Router MAC: 0200.0a00.0105\n" },
	{ "show ip route vrf red",
	  "10.10.0.1/32, ubest/mbest: 1/0, attached\n    *via Vlan10, [0/0], 00:00:00, local\n"
	  "10.10.0.5/32, ubest/mbest: 1/0\n    *via 10.10.0.5, Vlan10, [190/0], 00:00:00, hmm\n"
	  "     via 10.0.1.2%default, [200/41], 00:00:00, bgp-65000, segid: 50001 " },
	{ "show ip route 10.10.0.6 vrf red",
	  "\n\n10.10.0.6/32, ubest/mbest: 1/0\n    *via 10.10.0.6" },
	{ "show ip route 10.10.0.7 vrf red", "    *via Vlan10, [0/0], 00:00:00, direct, tag 7\n" },
	{ "show ip route vrf all", "isis-CORE\n" },
	{ "show ip route vrf all", "\n\nIP Route Table for VRF \"red\"\n" },
	{ "show ip route bgp vrf blue", "*via Eth1/2.7%red, [200/41]" },
	{ "show ipv6 route vrf red", "VRF \"red\"" },
	{ "show ip interface brief vrf red", "Vlan10               10.10.0.1       protocol-up/" },
	{ "show ip interface brief", "Lo0                  10.0.1.5        protocol-up/" },
	{ "show ipv6 interface Vlan10", "  IPv6 link-local address: fe80::ff:fe00:aa\n" },
	{ "show interface brief", "Eth1/2.7     7    routed   up " },
	{ "show nve vni", "nve1      50002    n/a               Up    CP   L3 [blue]\n" },
	{ "show nve peers", "00:00:00 0200.0000.0002 \n" },
};

TEST_LOOP(tenants_are_shown, ARRAY_SIZE(samples))
{
	struct rig *rig = start();

	rig_route_in(rig, "red", "10.10.0.5/32", "50001@10.0.1.2");
	rig_route_in(rig, "blue", "10.7.0.0/31", "Ethernet1/2.7=");
	attach(rig, 10, "10.10.0.5", 5);
	attach(rig, 10, "10.10.0.6", 6);
	assert_holds(rig_show(rig, samples[_i].command), samples[_i].part);
	rig_free(rig);
}
