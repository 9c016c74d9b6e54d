/*
 * Probes and ageing at their real times, and the entries that never age.
 */
#include "tests/sim/endpoints/site.h"

TEST_LOOP(a_quiet_host_is_probed_three_times_and_goes_after_900_seconds, 4)
{
	struct site *site = site_new(_i % 2 ? IP_V6 : IP_V4, _i / 2 ? SUPPRESSION : GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);
	struct ip_host *bystander = site_add_host(site, 2, 11, 2);

	host->mute = true;
	site_wait(site, SECONDS(599));
	for (size_t probes = 0; probes <= 3; probes++) {
		site_wait(site, SECONDS(75));
		ck_assert_uint_eq(host->questions, probes);
	}
	ck_assert_str_eq(site_owner(site, 2, host->address), "0200.0000.0001 10.0.0.1");
	site_wait(site, SECONDS(2));
	for (unsigned int leaf = 1; leaf <= LEAVES; leaf++)
		assert_lacks(site_show(site, leaf, "show endpoint"), "0200.0000.0001");
	ck_assert_uint_eq(host->questions, 3);
	ck_assert_uint_eq(bystander->other_questions, 0);
	site_free(site);
}

TEST_LOOP(a_host_that_only_answers_outlives_both_timers, 4)
{
	struct site *site = site_new(_i % 2 ? IP_V6 : IP_V4, _i / 2 ? SUPPRESSION : GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);

	site_configure(site, 0,
		       "ip arp timeout 60\nipv6 nd timeout 60\nmac address-table aging-time 10");
	for (int second = 0; second < 200; second += 5) {
		site_wait(site, SECONDS(5));
		ck_assert_str_eq(site_owner(site, 2, host->address), "0200.0000.0001 10.0.0.1");
	}
	ck_assert_uint_eq(host->questions, 200 / 45);
	site_free(site);
}

TEST_FAMILIES(an_address_that_was_given_up_ages_though_its_mac_speaks)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);

	site_configure(site, 1, "ip arp timeout 60\nipv6 nd timeout 60");
	host->address = site_address(site, 10, 50);
	ip_host_announce(host);
	site_wait(site, SECONDS(61));
	ck_assert_str_eq(site_owner(site, 2, site_address(site, 10, 1)), "none");
	ck_assert_str_eq(site_owner(site, 2, host->address), "0200.0000.0001 10.0.0.1");
	site_free(site);
}

TEST_FAMILIES(a_static_endpoint_never_ages_and_is_neither_probed_nor_replaced)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *host = site_add_host(site, 1, 11, 1);
	struct ip_host *usurper = site_add_host(site, 1, 12, 2);
	struct ip_host *sender = site_add_host(site, 2, 13, 3);
	const char *command = _i ? "ipv6 neighbor" : "ip arp";

	site_configure(site, 1,
		       "ip arp timeout 20\nipv6 nd timeout 20\nmac address-table aging-time 10\n"
		       "mac address-table static 0200.0000.0001 vlan 10 interface Ethernet1/11\n"
		       "interface Vlan10\n %s %s 0200.0000.0001",
		       command, ip_format(&host->address).text);
	site_wait(site, SECONDS(100));
	ck_assert_uint_eq(host->questions, 0);
	usurper->address = host->address;
	host->mute = true;
	site_move(site, usurper, 1, 12);
	usurper->mac = host->mac;
	site_move(site, usurper, 1, 12);
	site_show(site, 1, "clear endpoint");
	ck_assert(site_routes(site, sender, host));
	assert_holds(site_show(site, 2, "show mac address-table static"), "0200.0000.0001");

	site_configure(site, 1, "interface Vlan10\n no %s %s", command,
		       ip_format(&host->address).text);
	ck_assert_str_eq(site_owner(site, 2, host->address), "none");
	site_configure(site, 1, "no mac address-table static 0200.0000.0001 vlan 10");
	assert_lacks(site_show(site, 2, "show mac address-table"), "0200.0000.0001");
	site_free(site);
}

TEST(a_static_mac_follows_its_port_and_may_discard)
{
	struct site *site = site_new(IP_V4, "");
	struct ip_host *host = site_add_host(site, 1, 11, 1);
	struct ip_host *sender = site_add_host(site, 1, 12, 2);
	struct sim_port *port = site_port(site, 1, 11);

	site_configure(site, 1,
		       "mac address-table static 0200.0000.0001 vlan 10 interface Ethernet1/11");
	for (int carrier = 0; carrier <= 1; carrier++) {
		fake_kernel_set_carrier(port->owner->kernel, port->device, carrier);
		site_settle(site);
		ck_assert(carrier ==
			  !!strstr(site_show(site, 2, "show endpoint"), "0200.0000.0001"));
	}
	ip_host_send_udp(sender, &host->mac, host->address);
	site_settle(site);
	site_configure(site, 1, "mac address-table static 0200.0000.0001 vlan 10 drop");
	ip_host_send_udp(sender, &host->mac, host->address);
	site_settle(site);
	ck_assert_uint_eq(host->datagrams, 1);
	assert_holds(site_show(site, 1, "show mac address-table static"), "Drop");
	assert_lacks(site_show(site, 2, "show endpoint"), "0200.0000.0001");
	site_free(site);
}

TEST_FAMILIES(addresses_go_with_their_port)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);
	struct sim_port *port = site_port(site, 1, 11);

	fake_kernel_set_carrier(port->owner->kernel, port->device, false);
	site_settle(site);
	ck_assert_str_eq(site_owner(site, 1, host->address), "none");
	ck_assert_str_eq(site_owner(site, 2, host->address), "none");
	site_free(site);
}
