/*
 * tests/sim/coop/fabric.c - hosts on whole switches, through restarts and changes of identity.
 */
#include "coopd/coop.h"
#include "tests/sim/endpoints/site.h"
#include "tests/support/command.h"

#define TENANT                                                                               \
	"tenant shop\n vrf blue enforced\n filter discard\n  entry udp destination-port 9\n" \
	" contract sink\n  subject all\n   filter discard\n   one-way\n"                     \
	" epg clients\n  class-id 100\n  match vlan 10\n  consume sink\n"                    \
	" epg servers\n  class-id 200\n  match vlan 20\n  provide sink\n"

/* Whether a frame from a leaf that has not heard of its destination gets there, and only there. */
static bool proxy_bridges(struct site *site, struct ip_host *from, struct ip_host *to)
{
	size_t before = to->datagrams;

	for (unsigned int leaf = 1; leaf <= LEAVES; leaf++)
		site_show(site, leaf, "clear endpoint remote");
	ip_host_send_udp(from, &to->mac, to->address);
	site_settle(site);
	return to->datagrams == before + 1;
}

static const char *claims_to(struct site *site, const struct ip_host *host)
{
	const char *line = arena_printf(&site->arena, "show coop database mac %s",
					mac_format(&host->mac).text);

	return arena_string(&site->arena,
			    command_output(coop_operations, site_switch(site, ORACLE)->coop, line));
}

TEST_FAMILIES(a_mute_host_is_reached_after_any_fwdd_restarts)
{
	struct site *site = site_new_coop(FAMILY);
	struct ip_host *client = site_add_known_host(site, 1, 11, 1);
	struct ip_host *mute = site_add_known_host(site, 2, 11, 2);
	const char *claim = claims_to(site, mute);

	assert_holds(claim, "10.0.0.2");
	mute->mute = true;
	for (unsigned int number = 1; number <= ORACLE; number++) {
		sim_switch_crash_fwdd(site_switch(site, number));
		site_wait(site, SECONDS(5));
		ck_assert(proxy_bridges(site, client, mute) && site_routes(site, client, mute));
		ck_assert_str_eq(claims_to(site, mute), claim);
	}
	site_free(site);
}

TEST_FAMILIES(a_restarted_fwdd_does_not_take_back_a_host_that_left_meanwhile)
{
	struct site *site = site_new_coop(FAMILY);
	struct ip_host *client = site_add_known_host(site, 1, 11, 1);
	struct ip_host *mover = site_add_known_host(site, 2, 11, 2);

	sim_switch_kill_fwdd(site_switch(site, 2));
	site_move(site, mover, 3, 11);
	mover->mute = true;
	sim_switch_restart_fwdd(site_switch(site, 2));
	site_wait(site, SECONDS(5));
	ck_assert(proxy_bridges(site, client, mover) && site_routes(site, client, mover));
	assert_lacks(claims_to(site, mover), "10.0.0.2");
	site_free(site);
}

TEST_FAMILIES(a_leaf_that_rejoins_does_not_take_back_a_host_that_left_meanwhile)
{
	struct site *site = site_new_coop(FAMILY);
	struct ip_host *client = site_add_known_host(site, 1, 11, 1);
	struct ip_host *mover = site_add_known_host(site, 2, 11, 2);

	site_configure(site, 2, "interface nve1\n shutdown");
	site_move(site, mover, 3, 11);
	mover->mute = true;
	site_configure(site, 2, "interface nve1\n no shutdown");
	ck_assert(proxy_bridges(site, client, mover) && site_routes(site, client, mover));
	site_free(site);
}

TEST_LOOP(a_leaf_keeps_its_mute_hosts_under_a_new_address, 3)
{
	static const char *const changes[] = {
		"interface loopback0\n ip address 10.0.0.22/32",
		"coop\n source-interface loopback1",
		"interface nve1\n source-interface loopback1",
	};
	struct site *site = site_new_coop(IP_V4);
	struct ip_host *client = site_add_known_host(site, 1, 11, 1);
	struct ip_host *mute = site_add_known_host(site, 2, 11, 2);

	mute->mute = true;
	site_configure(site, 2,
		       "interface loopback1\n ip address 10.0.1.2/32\n ip router isis CORE");
	site_wait(site, SECONDS(1));
	site_configure(site, 2, "%s", changes[_i]);
	site_wait(site, SECONDS(15));
	ck_assert(proxy_bridges(site, client, mute) && site_routes(site, client, mute));
	ck_assert(proxy_bridges(site, mute, client));
	site_free(site);
}

TEST(a_leaf_becomes_an_oracle_at_a_new_proxy_address_and_then_a_leaf_again)
{
	struct site *site = site_new_coop(IP_V4);
	struct ip_host *client = site_add_known_host(site, 1, 11, 1);
	struct ip_host *peer = site_add_known_host(site, 2, 11, 2);

	site_configure(site, 3, "interface nve1\n no host-reachability protocol coop");
	for (unsigned int number = 1; number <= ORACLE; number++)
		site_configure(site, number, "coop\n oracle 10.0.0.3\n proxy-address 10.0.0.101");
	site_wait(site, SECONDS(6));
	ck_assert(proxy_bridges(site, client, peer) && site_routes(site, peer, client));

	for (unsigned int number = 1; number <= ORACLE; number++)
		site_configure(site, number,
			       "coop\n no oracle 10.0.0.3\n proxy-address 10.0.0.100");
	site_configure(site, 3, "interface nve1\n host-reachability protocol coop");
	site_wait(site, SECONDS(2));
	site_move(site, peer, 3, 11);
	ck_assert(proxy_bridges(site, client, peer) && site_routes(site, peer, client));
	site_free(site);
}

TEST_FAMILIES(a_leaf_that_lacks_the_tenant_skips_no_contract)
{
	struct site *site = site_new_coop(FAMILY);
	struct ip_host *client = site_add_known_host(site, 1, 11, 1);
	struct ip_host *server = site_add_known_host(site, 2, 13, 2);

	site_configure(site, 2, TENANT);
	ck_assert(!site_routes(site, server, client));
	ck_assert(site_routes(site, client, server));
	ck_assert(!site_routes(site, server, client));
	site_configure(site, 1, TENANT);
	ck_assert(site_routes(site, client, server));
	ck_assert(!site_routes(site, server, client));
	site_free(site);
}

/* The server may not open, so only the oracle can tell the client's leaf of its new class. */
TEST_LOOP(a_class_that_has_changed_at_another_leaf_denies_no_longer, 2)
{
	struct site *site = site_new_coop(IP_V4);
	struct ip_host *client = site_add_known_host(site, 1, 11, 1);
	struct ip_host *server = site_add_known_host(site, 2, 13, 2);

	site_configure(site, 0,
		       TENANT " epg held\n  class-id 300\n  consume sink\n"
			      " epg clients\n  provide sink");
	site_configure(site, 2, "tenant shop\n epg held\n  match interface Ethernet1/13");
	ck_assert(site_routes(site, server, client) && !site_routes(site, client, server));
	assert_holds(site_show(site, 1, "show endpoint remote json"), "\"class_id\":300");
	if (_i) {
		site_show(site, 2, "clear mac address-table dynamic");
		site_settle(site);
		site_move(site, server, 3, 13);
	} else {
		site_configure(site, 2,
			       "tenant shop\n epg held\n  no match interface Ethernet1/13");
	}
	ck_assert(site_routes(site, client, server));
	site_free(site);
}

/* The provider tries to open, in every millisecond, while each fwdd restarts and the client moves.
 */
TEST(no_forbidden_packet_passes_in_a_restart_or_a_move)
{
	struct site *site = site_new_coop(IP_V4);
	struct ip_host *client = site_add_known_host(site, 1, 11, 1);
	struct ip_host *server = site_add_known_host(site, 2, 13, 2);

	site_configure(site, 0, TENANT);
	for (unsigned int number = 1; number <= ORACLE; number++) {
		sim_switch_crash_fwdd(site_switch(site, number));
		ip_host_plug(client, site_port(site, 1 + number % LEAVES, 11)->wire);
		for (int i = 0; i < 200; i++) {
			ip_host_send_udp(server, &anycast_mac, client->address);
			if (i % 50 == 0)
				ip_host_announce(client);
			site_wait(site, MILLISECONDS(1));
		}
		ck_assert(site_routes(site, client, server));
	}
	ck_assert_uint_eq(client->datagrams, 0);
	site_free(site);
}

TEST_FAMILIES(a_leaked_subnet_reaches_a_silent_host_of_another_leaf)
{
	struct site *site = site_new_coop(FAMILY);

	site_configure(site, 0,
		       "vrf context red\n vni 50002 l3\n ip route 192.168.10.0/24 Vlan10\n"
		       " ipv6 route fd00:10::/64 Vlan10\n"
		       "interface nve1\n member vni 50002 associate-vrf\n"
		       "interface Vlan20\n vrf member red\n ip address 192.168.20.254/24\n"
		       " ipv6 address fd00:20::254/64");

	struct ip_host *red = site_add_known_host(site, 1, 13, 1);
	struct ip_host *blue = site_add_host(site, 2, 11, 2);

	site_routes(site, red, blue);
	ck_assert(site_routes(site, red, blue));
	ck_assert(!site_routes(site, blue, red));
	ck_assert_str_eq(site_owner(site, 2, red->address), "none");
	site_free(site);
}

TEST(show_nve_vni_names_the_vteps_that_floods_go_to)
{
	struct site *site = site_new_coop(IP_V4);

	assert_holds(site_show(site, 1, "show nve vni"), "10010    COOP ");
	assert_holds(site_show(site, 1, "show nve vni json"), "[\"10.0.0.2\",\"10.0.0.3\"]");
	site_free(site);
}
