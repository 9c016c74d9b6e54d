/*
 * Tenants' traffic as the tunnels under it change, and tunnels that BGP knows nothing of.
 */
#include "tests/sim/endpoints/site.h"

/* Leaf 1 has VLAN 10 and leaf 2 VLAN 20, which are joined by type 5 routes alone. */
static struct site *site_of_subnets(enum ip_family family)
{
	struct site *site = site_new(family, GATEWAYS);

	site_configure(site, 0,
		       "interface nve1\n no member vni 10010\n no member vni 10020\n"
		       "route-map ALL permit 10");
	site_configure(site, 1, "no interface Vlan20");
	site_configure(site, 2, "no interface Vlan10");
	site_configure(site, 3, "no interface Vlan10\nno interface Vlan20");
	return site;
}

static void advertise_subnets(struct site *site, unsigned int leaf, const char *vrf)
{
	site_configure(site, leaf,
		       "router bgp 65000\n vrf %s\n  address-family ipv%u unicast\n"
		       "   redistribute direct route-map ALL",
		       vrf, site->family == IP_V4 ? 4 : 6);
}

TEST_FAMILIES(routed_traffic_takes_the_long_way_round_a_cut_link)
{
	struct site *site = site_of_subnets(FAMILY);
	struct ip_host *one = site_add_known_host(site, 1, 11, 1);
	struct ip_host *other = site_add_known_host(site, 2, 13, 2);
	struct sim_port *direct = site->network->cables.items[0];
	const struct wire *detour = site->network->cables.items[1]->wire;

	advertise_subnets(site, 0, "blue");
	for (int round = 0; round < 5; round++) {
		bool is_cut = round % 2;

		sim_set_carrier(direct, !is_cut);
		site_wait(site, is_cut ? MILLISECONDS(200) : SECONDS(15));

		uint64_t before = detour->frames_sent;

		for (int packet = 0; packet < 10; packet++)
			ck_assert(site_routes(site, one, other) && site_routes(site, other, one));
		ck_assert(is_cut == (detour->frames_sent - before >= 20));
		assert_holds(site_show(site, 1, "show nve peers"), "0200.0a00.0002");
	}
	site_free(site);
}

TEST(two_vrfs_of_one_vtep_each_get_their_own_router_mac)
{
	struct site *site = site_of_subnets(IP_V4);
	struct ip_host *blue = site_add_known_host(site, 1, 11, 1);
	struct ip_host *sender = site_add_known_host(site, 2, 13, 2);
	struct ip_host *red = site_add_host(site, 1, 13, 3);

	site_configure(
		site, 1,
		"vrf context red\n vni 50002\nvlan 502\n vn-segment 50002\n"
		"interface Vlan502\n vrf member red\n ip forward\n mac-address 0200.0000.0502\n"
		"interface nve1\n member vni 50002 associate-vrf\n"
		"interface Vlan20\n vrf member red\n ip address 192.168.30.254/24");
	site_configure(site, 2,
		       "vrf context blue\n address-family ipv4 unicast\n"
		       "  route-target import 65000:50002 evpn");
	advertise_subnets(site, 0, "blue");
	advertise_subnets(site, 1, "red");
	red->address = site_address(site, 30, 3);
	ck_assert(site_routes(site, sender, blue));
	ck_assert(site_routes(site, sender, red));
	assert_holds(site_show(site, 1, "show vrf red detail"), "0200.0000.0502");

	site_configure(site, 1, "interface Vlan502\n mac-address 0200.0000.0503");
	ck_assert(site_routes(site, sender, red));
	site_configure(site, 1, "interface nve1\n no member vni 50002 associate-vrf");
	ck_assert(!site_routes(site, sender, red));
	ck_assert(site_routes(site, sender, blue));
	site_free(site);
}

static void take_step(struct site *site, char step)
{
	if (step == 's')
		site_configure(site, 2, "router bgp 65000\n no shutdown");
	else if (step == 'p')
		advertise_subnets(site, 2, "blue");
	else
		site_configure(site, 2, "interface loopback1\n ipv6 address fd00:1::2/128");
	site_wait(site, SECONDS(15));
}

/* The session, the tenant's prefix and the VTEP's address. The router ID is an IPv4 address. */
static const char *const orders[] = { "spa", "sap", "psa", "pas", "asp", "aps" };

TEST_LOOP(an_ipv6_vtep_is_the_next_hop_whatever_comes_first, ARRAY_SIZE(orders))
{
	struct site *site = site_of_subnets(_i % 2 ? IP_V6 : IP_V4);
	struct ip_host *sender = site_add_known_host(site, 1, 11, 1);
	struct ip_host *host = site_add_known_host(site, 2, 13, 2);

	site_configure(site, 2, "router bgp 65000\n shutdown");
	site_configure(site, 0,
		       "interface Ethernet1/1-2\n ipv6 address use-link-local-only\n"
		       " ipv6 router isis CORE\n"
		       "interface loopback1\n ipv6 router isis CORE\n"
		       "interface nve1\n source-interface loopback1");
	site_configure(site, 1, "interface loopback1\n ipv6 address fd00:1::1/128");
	advertise_subnets(site, 1, "blue");
	for (const char *step = orders[_i]; *step; step++) {
		assert_lacks(site_show(site, 1, "show nve peers"), "10.0.0.2");
		ck_assert(!site_routes(site, sender, host));
		take_step(site, *step);
	}
	assert_holds(site_show(site, 1, "show nve peers"), "fd00:1::2 ");
	ck_assert(site_routes(site, sender, host) && site_routes(site, host, sender));

	site_configure(site, 2,
		       "interface loopback1\n no ipv6 address fd00:1::2/128\n"
		       " ipv6 address fd00:1::22/128");
	site_wait(site, SECONDS(15));
	assert_lacks(site_show(site, 1, "show nve peers"), "fd00:1::2 ");
	ck_assert(site_routes(site, sender, host) && site_routes(site, host, sender));
	site_free(site);
}

/* The host is at leaf 2, and leaf 1 has learnt it there. */
static struct site *flood_and_learn(struct ip_host **host)
{
	struct site *site = site_new(IP_V4, "mac address-table aging-time 20");

	for (unsigned int leaf = 1; leaf <= 2; leaf++)
		site_configure(site, leaf,
			       "interface nve1\n member vni 10010\n"
			       "  ingress-replication protocol static\n   peer-ip 10.0.0.%u",
			       3 - leaf);
	*host = site_add_known_host(site, 2, 11, 2);
	assert_holds(site_show(site, 1, "show mac address-table"), "nve1(10.0.0.2)");
	return site;
}

TEST(a_mac_behind_a_static_peer_ages_only_once_it_is_silent)
{
	struct ip_host *host;
	struct site *site = flood_and_learn(&host);

	for (int round = 0; round < 4; round++) {
		ip_host_announce(host);
		site_wait(site, SECONDS(19));
		assert_holds(site_show(site, 1, "show mac address-table"), "nve1(10.0.0.2)");
	}
	site_wait(site, SECONDS(12));
	assert_lacks(site_show(site, 1, "show mac address-table"), "0200.0000.0002");
	site_free(site);
}

static const char *const clears[] = {
	"clear mac address-table dynamic",
	"clear mac address-table dynamic interface nve1",
	"clear mac address-table dynamic address 0200.0000.0002",
	"clear endpoint remote",
};

TEST_LOOP(a_cleared_mac_behind_a_static_peer_is_flooded_to_and_learnt_again, ARRAY_SIZE(clears))
{
	struct ip_host *host;
	struct site *site = flood_and_learn(&host);
	struct ip_host *sender = site_add_host(site, 1, 11, 1);
	struct ip_host *bystander = site_add_host(site, 1, 12, 3);

	site_show(site, 1, "%s", clears[_i]);
	assert_lacks(site_show(site, 1, "show mac address-table"), "0200.0000.0002");
	for (size_t sent = 1; sent <= 2; sent++) {
		ip_host_send_udp(sender, &host->mac, host->address);
		site_settle(site);
		ck_assert_uint_eq(host->datagrams, sent);
		ck_assert_uint_eq(bystander->strays, 1);
		site_move(site, host, 2, 11);
	}
	site_free(site);
}
