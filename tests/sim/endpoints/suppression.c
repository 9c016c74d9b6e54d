/*
 * What suppression keeps out of the fabric, and the commands that show and clear the table.
 */
#include "tests/sim/endpoints/site.h"

TEST_LOOP(a_known_host_is_answered_for_with_or_without_a_gateway, 4)
{
	struct site *site = site_new(_i % 2 ? IP_V6 : IP_V4, _i / 2 ? GATEWAYS : "");

	site_configure(site, 0, "%s", SUPPRESSION);

	struct ip_host *asker = site_add_host(site, 1, 11, 1);
	struct ip_host *target = site_add_host(site, 2, 11, 2);

	target->router = true;
	for (size_t round = 1; round <= 3; round++) {
		ip_host_ask(asker, target->address);
		site_settle(site);
		ck_assert_uint_eq(asker->answers, round);
		ck_assert_uint_eq(target->questions, 1);
		ck_assert(mac_equal(&asker->last_answer.sender_mac, &target->mac));
		ck_assert_int_eq(asker->last_answer.router, _i % 2);
	}
	site_configure(site, 1, "interface nve1\n member vni 10010\n  suppress-arp disable");
	ip_host_ask(asker, target->address);
	site_settle(site);
	ck_assert_uint_eq(target->questions, 2);
	ck_assert_uint_eq(asker->answers, 4);
	site_free(site);
}

TEST_FAMILIES(a_test_for_duplicates_and_a_neighbor_on_the_same_port_get_the_real_answer)
{
	struct site *site = site_new(FAMILY, SUPPRESSION);
	struct ip_host *target = site_add_known_host(site, 2, 11, 2);
	struct ip_host *beside = site_add_host(site, 2, 11, 3);
	struct ip_host *newcomer = site_add_host(site, 1, 11, 1);

	newcomer->address = (struct ip_address){ 0 };
	ip_host_ask(newcomer, target->address);
	ip_host_ask(beside, target->address);
	site_settle(site);
	ck_assert_uint_eq(target->questions, 2);
	ck_assert_uint_eq(beside->answers, 1);
	site_free(site);
}

TEST(unknown_unicast_stays_at_its_leaf_but_broadcast_does_not)
{
	struct site *site = site_new(IP_V4, "");
	struct ip_host *sender = site_add_host(site, 1, 11, 1);
	struct ip_host *near = site_add_host(site, 1, 12, 2), *far = site_add_host(site, 2, 11, 3);
	const struct mac_address unknown = { { 0x02, [5] = 0x99 } };

	for (size_t round = 1; round <= 2; round++) {
		ip_host_send_udp(sender, &unknown, far->address);
		ip_host_send_udp(sender, &broadcast_mac, far->address);
		site_settle(site);
		ck_assert_uint_eq(near->strays, round);
		ck_assert_uint_eq(far->strays, 1);
		ck_assert_uint_eq(far->datagrams, round);
		site_configure(site, 1,
			       "interface nve1\n member vni 10010\n  suppress-unknown-unicast");
	}
	site_free(site);
}

static const struct {
	const char *command, *holds, *lacks;
} shows[] = {
	{ "show endpoint", "10   0200.0000.0002 192.168.10.2              blue       R     0    -  ",
	  "254" },
	{ "show endpoint local", "0200.0000.0001 -    ", "0200.0000.0002" },
	{ "show endpoint remote", "nve1(10.0.0.2)", "0200.0000.0001" },
	{ "show endpoint mac 0200.0000.0003", "192.168.20.3", "192.168.10." },
	{ "show endpoint interface Ethernet1/11", "192.168.10.1", "192.168.20.3" },
	{ "show endpoint vrf green", "there is no VRF green", "0200" },
	{ "show ip arp", "Ethernet1/1 ", "Vlan10" },
	{ "show ip arp vrf blue", "192.168.10.1              00:00:00 0200.0000.0001 Vlan10",
	  "192.168.10.2" },
	{ "show ip arp interface Vlan20", "192.168.20.3", "192.168.10.1" },
	{ "show ip arp 192.168.10.1 vrf all", "Vlan10", "Vlan20" },
	{ "show ipv6 neighbor vrf blue", "fd00:10::1 ", "192.168" },
	{ "show ip arp suppression-cache detail", "R        10.0.0.2\n", "fd00" },
	{ "show ip arp suppression-cache local vlan 10", "0200.0000.0001   10 Ethernet1/11", "20.3" },
	{ "show ipv6 nd suppression-cache", "fd00:10::1", "192.168" },
	{ "show l2route evpn mac all",
	  "10          0200.0000.0002 BGP    Rcv           0          10.0.0.2\n", "192.168" },
	{ "show l2route evpn mac-ip all",
	  "10          0200.0000.0001 192.168.10.1    HMM    --      0       Local\n", "Eth" },
	{ "show mac address-table dynamic vlan 10", "0200.0000.0002", "0200.0000.0003" },
}, clears[] = {
	{ "clear endpoint", "0200.0000.0002", "0200.0000.0001" },
	{ "clear endpoint ip 192.168.10.1", "fd00:10::1", "192.168.10.1" },
	{ "clear endpoint vlan 20", "192.168.10.1", "0200.0000.0003" },
	{ "clear ip arp", "192.168.10.1", "none" },
	{ "clear ip arp vrf blue", "fd00:10::1", "192.168.20.3" },
	{ "clear ipv6 neighbor interface Vlan10", "192.168.10.1", "fd00:10::1" },
	{ "clear ip arp suppression-cache vlan 10", "192.168.20.3", "192.168.10.1" },
	{ "clear ipv6 nd suppression-cache", "192.168.10.1", "fd00:10::1" },
	{ "clear mac address-table dynamic vlan 10", "192.168.20.3", "192.168.10.1" },
};

static struct site *populated_site(void)
{
	struct site *site = site_new(IP_V4, GATEWAYS);

	site_configure(site, 0, "%s", SUPPRESSION);
	site_add_known_host(site, 1, 11, 1);
	site_add_known_host(site, 2, 11, 2);
	site_add_known_host(site, 1, 13, 3);
	site->family = IP_V6;
	site_add_known_host(site, 1, 11, 1);
	return site;
}

TEST(each_show_has_its_rows_and_no_others)
{
	struct site *site = populated_site();

	for (size_t i = 0; i < ARRAY_SIZE(shows); i++) {
		assert_holds(site_show(site, 1, "%s", shows[i].command), shows[i].holds);
		assert_lacks(site_show(site, 1, "%s", shows[i].command), shows[i].lacks);
	}
	site_free(site);
}

TEST(each_clear_takes_its_rows_and_no_others)
{
	struct site *site = populated_site();

	for (size_t i = 0; i < ARRAY_SIZE(clears); i++) {
		ck_assert_str_eq(site_show(site, 1, "%s", clears[i].command), "");
		assert_holds(site_show(site, 1, "show endpoint"), clears[i].holds);
		assert_lacks(site_show(site, 1, "show endpoint"), clears[i].lacks);
		VECTOR_FOR_EACH(host, &site->hosts)
			ip_host_announce(*host);
		site_settle(site);
	}
	site_free(site);
}

TEST(a_long_listing_has_each_address_once)
{
	struct site *site = site_new(IP_V4, SUPPRESSION);
	struct ip_host *host = site_add_host(site, 1, 11, 1);
	size_t rows = 0;

	for (uint32_t number = 0; number < 1200; number++) {
		host->mac.bytes[4] = number % 7;
		host->address = ip_from_number(0x0a640000 + number);
		ip_host_announce(host);
	}
	site_wait(site, SECONDS(1));
	for (unsigned int leaf = 1; leaf <= 2; leaf++)
		for (const char *at = site_show(site, leaf, "show endpoint");
		     (at = strstr(at + 1, "10.100."));)
			rows++;
	ck_assert_uint_eq(rows, 2 * 1200);
	site_free(site);
}
