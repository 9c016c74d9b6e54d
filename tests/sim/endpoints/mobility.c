/*
 * MACs and addresses that move, that may not, and that move too often.
 */
#include "lib/random.h"
#include "tests/sim/endpoints/site.h"

#define STATIC_MAC "mac address-table static 0200.0000.0001 vlan 10"

/* Every leaf has the host's address with its MAC, at that leaf. */
static void expect_at(struct site *site, const struct ip_host *host, unsigned int home)
{
	for (unsigned int leaf = 1; leaf <= LEAVES; leaf++) {
		const char *place = leaf == home ? "Ethernet1/1"
						 : arena_printf(&site->arena, "10.0.0.%u", home);

		assert_holds(
			site_owner(site, leaf, host->address),
			arena_printf(&site->arena, "%s %s", mac_format(&host->mac).text, place));
	}
}

TEST_FAMILIES(routed_traffic_follows_each_move_with_the_next_sequence_number)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *sender = site_add_known_host(site, 3, 13, 9);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);

	host->mute = true; /* So gleaning cannot cover for a route that has not followed. */
	for (unsigned int move = 1; move <= 4; move++) {
		site_move(site, host, move % LEAVES + 1, 11);
		expect_at(site, host, move % LEAVES + 1);
		ck_assert(site_routes(site, sender, host));
		assert_holds(site_show(site, 3, "show l2route evpn mac-ip evi 10 json"),
			     arena_printf(&site->arena, "\"sequence\":%u", move));
	}
	site_move(site, host, 2, 12);
	ck_assert(site_routes(site, sender, host));
	assert_holds(site_show(site, 3, "show l2route evpn mac evi 10 json"), "\"sequence\":4");
	site_free(site);
}

TEST_FAMILIES(all_addresses_follow_a_mac_that_names_none_of_them)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *sender = site_add_known_host(site, 3, 13, 99);
	struct ip_host *host = site_add_host(site, 1, 11, 1);

	host->mute = true;
	for (unsigned int number = 1; number <= 40; number++) {
		host->address = site_address(site, 10, number);
		ip_host_announce(host);
	}
	site_settle(site);
	ip_host_plug(host, site_port(site, 2, 11)->wire);
	ip_host_send_udp(host, &sender->mac, sender->address);
	site_settle(site);
	for (unsigned int number = 1; number <= 40; number++) {
		host->address = site_address(site, 10, number);
		expect_at(site, host, 2);
		ck_assert(site_routes(site, sender, host));
	}
	site_free(site);
}

TEST_FAMILIES(an_address_moves_to_a_new_mac_at_any_leaf)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *sender = site_add_known_host(site, 3, 13, 9);
	struct ip_host *holder = site_add_known_host(site, 1, 11, 1);
	static const unsigned int places[][2] = { { 2, 11 }, { 2, 12 }, { 3, 11 }, { 1, 12 } };

	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		struct ip_host *heir = site_add_host(site, places[i][0], places[i][1], 2 + i);

		heir->address = holder->address;
		holder->address = site_address(site, 10, 100);
		heir->mute = true;
		site_move(site, heir, places[i][0], places[i][1]);
		expect_at(site, heir, places[i][0]);
		ck_assert(site_routes(site, sender, heir));
		holder = heir;
	}
	assert_holds(site_show(site, 3, "show mac address-table"), "0200.0000.0001");
	site_free(site);
}

TEST(the_fifth_move_in_180_seconds_is_refused_until_it_is_cleared)
{
	struct site *site = site_new(IP_V4, GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);

	for (unsigned int move = 1; move <= 4; move++) {
		site_move(site, host, move % 2 + 1, 11);
		site_wait(site, SECONDS(44));
	}
	ck_assert_str_eq(site_faults(site, 2), "");
	for (int attempt = 0; attempt < 3; attempt++) {
		site_move(site, host, 2, 11);
		expect_at(site, host, 1);
		ck_assert_str_eq(site_faults(site, 2), "duplicate-mac vlan 10 0200.0000.0001\n");
		site_wait(site, SECONDS(100));
	}
	assert_holds(site_show(site, 2, "show endpoint duplicate"), "0200.0000.0001");
	site_show(site, 2, "clear endpoint duplicate");
	ck_assert_str_eq(site_faults(site, 2), "");
	site_move(site, host, 2, 11);
	expect_at(site, host, 2);
	site_free(site);
}

TEST(slower_moves_are_never_refused)
{
	struct site *site = site_new(IP_V4, GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);

	for (unsigned int move = 1; move <= 10; move++) {
		site_move(site, host, move % 2 + 1, 11);
		expect_at(site, host, move % 2 + 1);
		site_wait(site, SECONDS(46));
	}
	site_free(site);
}

TEST(a_held_mac_is_let_in_when_its_double_has_gone)
{
	struct site *site = site_new(IP_V4, "l2rib dup-host-mac-detection 3 60");
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);

	for (unsigned int move = 1; move <= 3; move++)
		site_move(site, host, move % 2 + 1, 11);
	assert_holds(site_faults(site, 2), "duplicate-mac");
	site_configure(site, 1, "interface Ethernet1/11\n shutdown");
	ck_assert_str_eq(site_faults(site, 2), "");
	assert_holds(site_show(site, 3, "show mac address-table"), "nve1(10.0.0.2)");
	site_free(site);
}

TEST_LOOP(two_hosts_with_one_address_raise_a_fault_at_one_leaf_or_two, 4)
{
	struct site *site = site_new(_i % 2 ? IP_V6 : IP_V4, GATEWAYS);
	unsigned int second_leaf = 1 + _i / 2;
	struct ip_host *sender = site_add_known_host(site, 3, 13, 9);
	struct ip_host *first = site_add_known_host(site, 1, 11, 1);
	struct ip_host *second = site_add_host(site, second_leaf, 12, 2);

	second->address = first->address;
	for (int move = 1; move <= 9; move++) {
		ip_host_announce(move % 2 ? second : first);
		site_settle(site);
		ck_assert_int_eq(
			!!strstr(site_faults(site, second_leaf), "duplicate-address vlan 10"),
			move >= 5);
	}
	ck_assert(site_routes(site, sender, first));
	site_show(site, second_leaf, "clear endpoint duplicate ip %s",
		  ip_format(&first->address).text);
	ck_assert_str_eq(site_faults(site, second_leaf), "");
	site_move(site, second, second_leaf, 12);
	ck_assert(site_routes(site, sender, second));
	site_free(site);
}

TEST(a_static_endpoint_outlasts_the_withdrawal_of_the_route_that_it_replaced)
{
	struct site *site = site_new(IP_V4, GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);
	struct ip_host *sender = site_add_known_host(site, 3, 13, 9);

	host->mute = true;
	site_move(site, host, 3, 11);
	ip_host_plug(host, site_port(site, 2, 11)->wire);
	site_configure(site, 2,
		       STATIC_MAC " interface Ethernet1/11\n"
				  "interface Vlan10\n ip arp 192.168.10.1 0200.0000.0001");
	expect_at(site, host, 2);
	ck_assert(site_routes(site, sender, host));
	site_free(site);
}

TEST(a_mac_that_a_sticky_route_held_back_is_advertised_whenever_that_goes)
{
	struct site *site = site_new(IP_V4, "");
	struct ip_host *host = site_add_host(site, 2, 11, 1);
	struct sim_port *port = site_port(site, 1, 11);
	struct random dice = { 1 };

	site_configure(site, 1, STATIC_MAC " interface Ethernet1/11");
	for (int round = 0; round < 50; round++) {
		ip_host_announce(host);
		site_wait(site, 1 << random_below(&dice, 17));
		if (round == 0) {
			site_settle(site);
			assert_holds(site_faults(site, 2), "sticky-mac");
		}
		fake_kernel_set_carrier(port->owner->kernel, port->device, false);
		site_settle(site);
		assert_holds(site_show(site, 1, "show mac address-table"), "nve1(10.0.0.2)");
		assert_holds(site_show(site, 3, "show mac address-table"), "nve1(10.0.0.2)");
		ck_assert_str_eq(site_faults(site, 2), "");

		fake_kernel_set_carrier(port->owner->kernel, port->device, true);
		site_settle(site);
		assert_holds(site_show(site, 2, "show mac address-table"), "nve1(10.0.0.1)");
	}
	site_free(site);
}

TEST(two_leaves_that_both_fix_a_mac_keep_it_and_raise_a_fault_until_one_gives_way)
{
	struct site *site = site_new(IP_V4, "");

	site_configure(site, 2, STATIC_MAC " interface Ethernet1/11");
	site_configure(site, 1, STATIC_MAC " interface Ethernet1/11");
	for (unsigned int leaf = 1; leaf <= 2; leaf++) {
		ck_assert_str_eq(site_faults(site, leaf), "sticky-mac vlan 10 0200.0000.0001\n");
		assert_lacks(site_show(site, leaf, "show mac address-table"), "nve1");
	}
	assert_holds(site_show(site, 3, "show mac address-table"), "nve1(10.0.0.1)");
	site_configure(site, 1, "no " STATIC_MAC);
	for (unsigned int leaf = 1; leaf <= LEAVES; leaf++) {
		ck_assert_str_eq(site_faults(site, leaf), "");
		assert_holds(site_show(site, leaf, "show mac address-table"),
			     leaf == 2 ? "Eth" : "nve1(10.0.0.2)");
	}
	site_free(site);
}

/* Hosts move and trade addresses while earlier news is on its way, and bgpd dies meanwhile. */
TEST_LOOP(after_any_history_of_moves_all_leaves_agree, 8)
{
	struct site *site = site_new(_i % 2 ? IP_V6 : IP_V4, GATEWAYS);
	struct ip_host *sender = site_add_known_host(site, 3, 13, 9);
	struct random dice = { _i };
	struct ip_host *hosts[3];
	unsigned int homes[3];

	site_configure(site, 0,
		       "l2rib dup-host-mac-detection 1000 2\n"
		       "fabric forwarding dup-host-ip-addr-detection 1000 2");
	for (unsigned int i = 0; i < 3; i++)
		hosts[i] = site_add_known_host(site, homes[i] = i + 1, 11, i + 1);
	for (int event = 0; event < 60; event++) {
		size_t one = random_below(&dice, 3), other = random_below(&dice, 3);
		struct ip_address address = hosts[one]->address;

		hosts[one]->address = hosts[other]->address;
		hosts[other]->address = address;
		homes[one] = 1 + random_below(&dice, LEAVES);
		ip_host_plug(hosts[one], site_port(site, homes[one], 11 + event % 2)->wire);
		ip_host_announce(hosts[one]);
		if (random_below(&dice, 20) == 0)
			sim_switch_crash_bgpd(site->network->switches.items[other]);
		site_wait(site, 1 << random_below(&dice, 16));
	}
	site_wait(site, SECONDS(30));
	for (size_t i = 0; i < 3; i++) {
		ip_host_announce(hosts[i]);
		site_settle(site);
	}
	for (size_t i = 0; i < 3; i++) {
		expect_at(site, hosts[i], homes[i]);
		ck_assert(site_routes(site, sender, hosts[i]));
	}
	site_free(site);
}
