/*
 * What the anycast gateway answers, asks and learns.
 */
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "tests/sim/endpoints/site.h"

TEST_FAMILIES(each_leaf_answers_for_the_gateway_once_and_floods_nothing)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *hosts[] = { site_add_host(site, 1, 11, 1), site_add_host(site, 2, 11, 2) };

	for (size_t i = 0; i < ARRAY_SIZE(hosts); i++) {
		ip_host_ask(hosts[i], site_address(site, 10, GATEWAY));
		ip_host_send(hosts[i],
			     (struct host_datagram){ .to = anycast_mac,
						     .destination = site_address(site, 20, GATEWAY),
						     .type = _i ? ICMP6_ECHO_REQUEST : ICMP_ECHO,
						     .body = cursor_over("ping!", 5) });
	}
	site_settle(site);
	for (size_t i = 0; i < ARRAY_SIZE(hosts); i++) {
		ck_assert_uint_eq(hosts[i]->answers, 1);
		ck_assert(mac_equal(&hosts[i]->last_answer.sender_mac, &anycast_mac));
		ck_assert_uint_eq(hosts[i]->other_questions, 0);
		ck_assert_uint_eq(hosts[i]->echoes, 1);
		ck_assert_mem_eq(hosts[i]->last_body, "ping!", 5);
	}
	ck_assert_str_eq(site_owner(site, 1, hosts[0]->address), "0200.0000.0001 Ethernet1/11");
	ck_assert_str_eq(site_owner(site, 1, hosts[1]->address), "0200.0000.0002 10.0.0.2");
	site_free(site);
}

TEST_LOOP(the_first_packet_reaches_a_silent_host_here_or_at_another_leaf, 4)
{
	struct site *site = site_new(_i % 2 ? IP_V6 : IP_V4, GATEWAYS);
	struct ip_host *sender = site_add_host(site, 1, 13, 1);
	struct ip_host *silent = site_add_host(site, 1 + _i / 2, 11, 2);

	ck_assert(site_routes(site, sender, silent));
	site_wait(site, SECONDS(5));
	ck_assert_uint_eq(silent->questions, 1);
	ck_assert_uint_eq(silent->datagrams, 1);
	/* The sender has said nothing but that packet. */
	ck_assert_str_eq(site_owner(site, 3, sender->address), "0200.0000.0001 10.0.0.1");
	site_free(site);
}

TEST_FAMILIES(without_an_l3_vni_hosts_are_routed_to_in_their_own_vni)
{
	struct site *site = site_new(FAMILY, GATEWAYS);

	site_configure(site, 0, "interface nve1\n no member vni 50001 associate-vrf");

	struct ip_host *sender = site_add_host(site, 1, 13, 1);
	struct ip_host *silent = site_add_host(site, 2, 11, 2);

	ck_assert(site_routes(site, sender, silent));
	ck_assert(site_routes(site, silent, sender));
	site_move(site, silent, 3, 11);
	ck_assert(site_routes(site, sender, silent));
	site_free(site);
}

TEST_FAMILIES(an_absent_host_is_asked_for_three_times_however_much_is_sent_to_it)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *sender = site_add_known_host(site, 1, 13, 1);
	struct ip_host *bystander = site_add_host(site, 2, 11, 2);

	for (int i = 0; i < 20; i++)
		ip_host_send_udp(sender, &anycast_mac, site_address(site, 10, 99));
	site_wait(site, SECONDS(10));
	ck_assert_uint_eq(bystander->other_questions, 3);
	ck_assert_uint_eq(sender->errors, 20);
	site_free(site);
}

TEST_FAMILIES(a_routed_packet_cannot_take_another_hosts_address)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *owner = site_add_known_host(site, 1, 11, 1);
	struct ip_host *borrower = site_add_host(site, 1, 12, 2);
	struct ip_host *far = site_add_known_host(site, 2, 13, 3);

	borrower->address = owner->address;
	borrower->mute = true;
	ck_assert(site_routes(site, borrower, far));
	ck_assert_str_eq(site_owner(site, 1, owner->address), "0200.0000.0001 Ethernet1/11");

	site_wait(site, SECONDS(5));
	owner->mute = true;
	borrower->mute = false;
	ck_assert(site_routes(site, borrower, far));
	ck_assert_str_eq(site_owner(site, 1, owner->address), "0200.0000.0002 Ethernet1/12");
	site_free(site);
}

TEST_FAMILIES(limit_to_subnets_refuses_and_removes_addresses_from_outside)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *sender = site_add_known_host(site, 2, 13, 1);
	struct ip_host *inside = site_add_known_host(site, 1, 11, 2);
	struct ip_host *outside = site_add_host(site, 1, 12, 3);

	outside->address = site_address(site, 77, 3);
	site_move(site, outside, 1, 12);
	ck_assert(site_routes(site, sender, outside));
	site_configure(site, 1, "interface Vlan10\n limit-to-subnets");
	site_move(site, outside, 1, 12);
	ck_assert_str_eq(site_owner(site, 1, outside->address), "none");
	ck_assert(!site_routes(site, sender, outside));
	ck_assert(site_routes(site, sender, inside));
	assert_holds(site_show(site, 1, "show endpoint statistics json"),
		     "\"address-refused\",\"count\":1,");
	site_free(site);
}

TEST_FAMILIES(an_address_of_another_vlans_subnet_is_never_learnt)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *owner = site_add_known_host(site, 1, 13, 1);
	struct ip_host *sender = site_add_known_host(site, 1, 11, 2);
	struct ip_host *usurper = site_add_host(site, 1, 12, 3);

	usurper->address = owner->address;
	site_move(site, usurper, 1, 12);
	ck_assert(site_routes(site, sender, owner));
	site_free(site);
}

TEST_FAMILIES(the_gateways_own_address_is_defended_and_never_learnt)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *usurper = site_add_host(site, 1, 11, 1);

	usurper->address = site_address(site, 10, GATEWAY);
	ip_host_ask(usurper, usurper->address);
	site_settle(site);
	ck_assert_uint_eq(usurper->answers, 1);
	ck_assert_str_eq(site_owner(site, 1, usurper->address), "none");
	site_free(site);
}

TEST_FAMILIES(addresses_follow_their_svi_to_another_vrf_and_go_down_with_it)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *one = site_add_known_host(site, 1, 11, 1);
	struct ip_host *other = site_add_known_host(site, 1, 13, 2);

	site_configure(site, 1, "vrf context red\ninterface Vlan10\n vrf member red");
	ck_assert(!site_routes(site, one, other));
	site_configure(site, 1, "interface Vlan20\n vrf member red");
	one->mute = other->mute = true;
	ck_assert(site_routes(site, other, one));
	site_configure(site, 1, "interface Vlan10\n shutdown");
	ck_assert_str_eq(site_owner(site, 2, one->address), "none");
	site_free(site);
}

static uint16_t advertised_lifetime(const struct ip_host *host)
{
	return host->last_body[2] << 8 | host->last_body[3];
}

TEST(a_host_hears_the_advertisements_of_its_own_leaf_at_the_configured_pace)
{
	struct site *site = site_new(IP_V6, GATEWAYS);
	struct ip_host *host = site_add_host(site, 1, 11, 1);

	site_configure(site, 0, "interface Vlan10\n ipv6 nd ra-interval 100");
	site_wait(site, SECONDS(32));
	ck_assert_uint_eq(host->advertisements, 3);
	ck_assert_uint_eq(advertised_lifetime(host), 300);
	site_wait(site, SECONDS(600));
	ck_assert_uint_ge(host->advertisements, 3 + 6);
	ck_assert_uint_le(host->advertisements, 3 + 8);

	site_configure(site, 0, "interface Vlan10\n ipv6 nd suppress-ra");
	ck_assert_uint_eq(advertised_lifetime(host), 0);
	host->advertisements = 0;
	site_wait(site, SECONDS(200));
	ck_assert_uint_eq(host->advertisements, 0);
	site_free(site);
}

TEST(only_a_solicitation_that_crossed_no_router_is_answered)
{
	struct site *site = site_new(IP_V6, GATEWAYS);
	struct ip_host *host = site_add_host(site, 1, 11, 1);
	struct host_datagram solicitation = { .destination = { IP_V6, { 0xff, 0x02, [15] = 2 } },
					      .type = ND_ROUTER_SOLICIT,
					      .body = cursor_over("\0\0\0", 4) };

	solicitation.to = ipv6_group_mac(&solicitation.destination);
	for (int ttl = 254; ttl <= 255; ttl++) {
		solicitation.ttl = ttl;
		ip_host_send(host, solicitation);
		site_settle(site);
		ck_assert_uint_eq(host->advertisements, ttl == 255);
	}
	site_free(site);
}

TEST(a_scan_of_a_large_subnet_floods_a_limited_number_of_questions)
{
	struct site *site = site_new(IP_V4, GATEWAYS);
	struct ip_host *scanner = site_add_known_host(site, 1, 13, 1);
	struct ip_host *bystander = site_add_host(site, 1, 11, 2);

	site_configure(site, 1, "interface Vlan10\n ip address 172.16.0.1/16 secondary");
	bystander->other_questions = 0;
	for (uint32_t number = 0; number < 1500; number++)
		ip_host_send_udp(scanner, &anycast_mac, ip_from_number(0xac100100 + number));
	site_settle(site);
	ck_assert_uint_eq(bystander->other_questions, 1024);
	assert_holds(site_show(site, 1, "show endpoint statistics json"),
		     "\"search-refused\",\"count\":476,");
	site_wait(site, SECONDS(4));
	ck_assert(site_routes(site, scanner, bystander));
	site_free(site);
}

TEST_FAMILIES(a_tenants_routed_port_finds_its_neighbor_and_forgets_it_with_its_carrier)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *sender = site_add_known_host(site, 1, 13, 1);
	struct ip_host *router = site_add_host(site, 1, 12, 2);
	struct sim_port *port = site_port(site, 1, 12);

	site_configure(
		site, 1,
		"interface Ethernet1/12\n no switchport access vlan\n no switchport\n"
		" vrf member blue\n ip address 192.168.30.1/24\n ipv6 address fd00:30::1/64");
	router->address = site_address(site, 30, 2);
	ck_assert(site_routes(site, sender, router));
	ck_assert_str_eq(site_owner(site, 1, router->address), "0200.0000.0002 Ethernet1/12");
	fake_kernel_set_carrier(port->owner->kernel, port->device, false);
	site_settle(site);
	ck_assert_str_eq(site_owner(site, 1, router->address), "none");
	site_free(site);
}
