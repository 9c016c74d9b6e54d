/*
 * tests/sim/bgp/fabric.c - EVPN between speakers: reflection, import, moves, restarts and load.
 */
#include "tests/sim/bgp/mesh.h"

#define MOMENT MILLISECONDS(100)

static struct mesh *mesh;
static struct router **routers;

static void set_up(unsigned int reflectors, unsigned int leaves)
{
	mesh = mesh_new(1);
	routers = mesh->routers;
	mesh_build_fabric(mesh, reflectors, leaves);
}

static const char *remotes_soon(unsigned int number)
{
	mesh_run(mesh, MOMENT);
	return router_remotes(routers[number]);
}

static void change(unsigned int number, const char *lines)
{
	router_say(routers[number], "%s", lines);
	router_apply(routers[number]);
}

static void assert_never_reset(unsigned int number, unsigned int neighbor)
{
	ck_assert_uint_eq(router_neighbor(routers[number], neighbor)->sessions_established, 1);
}

TEST(a_mac_crosses_the_fabric_without_delay)
{
	set_up(2, 3);
	ck_assert_str_eq(router_remotes(routers[11]), "10010 vtep 12; 10010 vtep 13; ");
	router_learn(routers[12], 10010, 1, 0, false);
	mesh_run(mesh, MILLISECONDS(2));
	ASSERT_CONTAINS(router_remotes(routers[11]), "10010 mac 1 at 12 seq 0; ");
	router_forget(routers[12], 10010, 1);
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; 10010 vtep 13; ");
	mesh_free(mesh);
}

TEST(losing_one_reflector_removes_nothing)
{
	set_up(2, 2);
	router_learn(routers[12], 10010, 1, 0, false);
	mesh_run(mesh, MOMENT);
	router_kill(routers[1], false);
	ck_assert_str_eq(remotes_soon(11), "10010 mac 1 at 12 seq 0; 10010 vtep 12; ");
	ck_assert_uint_eq(routers[11]->removals, 0);
	router_kill(routers[2], false);
	ck_assert_str_eq(remotes_soon(11), "");
	mesh_free(mesh);
}

TEST(routes_pass_only_to_or_from_a_client)
{
	set_up(1, 3);
	change(1, "router bgp 65000\nneighbor 10.0.0.11\n" PLAIN "no route-reflector-client\n"
		  "neighbor 10.0.0.12\n" PLAIN "no route-reflector-client");
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 13; ");
	ck_assert_str_eq(remotes_soon(13), "10010 vtep 11; 10010 vtep 12; ");
	change(1, "neighbor 10.0.0.12\n" CLIENT);
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; 10010 vtep 13; ");
	assert_never_reset(1, 12);
	mesh_free(mesh);
}

TEST(without_extended_communities_nothing_is_imported)
{
	set_up(1, 2);
	change(12, "router bgp 65000\nneighbor 10.0.0.1\n" PLAIN "no send-community extended");
	ck_assert_str_eq(remotes_soon(11), "");
	change(12, "send-community extended");
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; ");
	assert_never_reset(12, 1);
	mesh_free(mesh);
}

TEST(routes_follow_their_next_hop_while_the_session_lingers)
{
	set_up(1, 2);
	mesh_isolate(mesh, 12, true);
	ck_assert_str_eq(remotes_soon(11), "");
	ASSERT_CONTAINS(router_show(routers[1], "show bgp l2vpn evpn", true),
			"next-hop-unreachable");
	mesh_isolate(mesh, 12, false);
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; ");
	assert_never_reset(1, 12);
	mesh_free(mesh);
}

/* With distinguishers of their own, and with one that they share. */
TEST_LOOP(the_firmest_claim_to_a_mac_wins, 2)
{
	set_up(2, 3);
	for (unsigned int leaf = 11; _i && leaf <= 13; leaf++)
		change(leaf, "evpn\nvni 10010 l2\nrd 65000:10");
	router_learn(routers[13], 10010, 1, 0, false);
	router_learn(routers[12], 10010, 1, 0, false);
	ASSERT_CONTAINS(remotes_soon(11), "mac 1 at 12 seq 0;");
	router_learn(routers[13], 10010, 1, 1, false);
	ASSERT_CONTAINS(remotes_soon(11), "mac 1 at 13 seq 1;");
	ASSERT_CONTAINS(remotes_soon(12), "mac 1 at 13 seq 1;");
	router_learn(routers[12], 10010, 1, 0, true);
	ASSERT_CONTAINS(remotes_soon(11), "mac 1 at 12 seq 0 sticky;");
	router_forget(routers[12], 10010, 1);
	ASSERT_CONTAINS(remotes_soon(11), "mac 1 at 13 seq 1;");
	ck_assert_ptr_null(strstr(remotes_soon(13), "mac"));
	mesh_free(mesh);
}

TEST(imports_follow_vnis_and_targets_with_no_reset)
{
	set_up(1, 2);
	router_join(routers[12], 10020);
	router_set_vni(routers[12], 10020, 20);
	router_apply(routers[12]);
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; ");
	ck_assert_uint_eq(router_table(routers[11])->path_count, 2);

	change(11, "interface nve1\nmember vni 10020\ningress-replication protocol bgp");
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; 10020 vtep 12; ");
	change(12, "evpn\nvni 10020 l2\nroute-target export 1:1");
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; ");
	change(11, "evpn\nvni 10020 l2\nroute-target import 1:1");
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; 10020 vtep 12; ");
	change(11, "interface nve1\nno member vni 10010");
	ck_assert_str_eq(remotes_soon(11), "10020 vtep 12; ");
	ck_assert_uint_eq(router_table(routers[11])->path_count, 1);
	assert_never_reset(11, 1);
	mesh_free(mesh);
}

TEST(two_vnis_can_exchange_vlans)
{
	set_up(1, 2);
	for (unsigned int leaf = 11; leaf <= 12; leaf++) {
		router_join(routers[leaf], 10020);
		router_set_vni(routers[leaf], 10020, 20);
		router_apply(routers[leaf]);
	}
	mesh_run(mesh, MOMENT);
	router_set_vni(routers[12], 10010, 20);
	mesh_run(mesh, MOMENT);
	router_set_vni(routers[12], 10020, 10);
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; 10020 vtep 12; ");
	mesh_free(mesh);
}

static const struct {
	const char *form;
	const char *target;
} auto_targets[] = {
	{ "as-trans", "RT:23456:10010" },
	{ "low-bits", "RT:59905:10010" },
	{ "four-byte", "RT:4200000001:10010" },
};

/* Router 12 is given its form after its VNI is up, and router 11 keeps the default. */
TEST_LOOP(each_automatic_target_of_a_wide_as_is_imported, ARRAY_SIZE(auto_targets))
{
	set_up(0, 0);
	for (unsigned int leaf = 11; leaf <= 12; leaf++) {
		router_peer(router_new(mesh, leaf, 4200000001), 23 - leaf, 4200000001, PLAIN);
		router_join(routers[leaf], 10010);
		router_set_vni(routers[leaf], 10010, 10);
		router_apply(routers[leaf]);
	}
	mesh_run(mesh, SECONDS(1));
	router_say(routers[12], "router bgp 4200000001\naddress-family l2vpn evpn");
	router_say(routers[12], "auto-route-target %s", auto_targets[_i].form);
	router_apply(routers[12]);
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; ");
	ASSERT_CONTAINS(
		strstr(router_show(routers[11], "show bgp l2vpn evpn detail", false), "0.12:"),
		auto_targets[_i].target);
	ASSERT_CONTAINS(strstr(router_show(routers[12], "show bgp evi", false), "Export"),
			auto_targets[_i].target + strlen("RT:"));
	mesh_free(mesh);
}

TEST(an_external_spine_passes_routes_on_only_if_it_retains_them)
{
	set_up(0, 0);
	router_new(mesh, 1, 4200000001);
	for (unsigned int leaf = 11; leaf <= 12; leaf++) {
		router_peer(routers[1], leaf, leaf, PLAIN);
		router_peer(router_new(mesh, leaf, leaf), 1, 4200000001, PLAIN);
		router_join(routers[leaf], 10010);
		router_set_vni(routers[leaf], 10010, 10);
		change(leaf, "evpn\nvni 10010 l2\nroute-target both 1:1");
	}
	router_apply(routers[1]);
	mesh_run(mesh, SECONDS(1));
	ck_assert_str_eq(remotes_soon(11), "");
	change(1, "router bgp 4200000001\naddress-family l2vpn evpn\nretain route-target all");
	ck_assert_str_eq(remotes_soon(11), "10010 vtep 12; ");
	ASSERT_CONTAINS(router_show(routers[11], "show bgp l2vpn evpn", false),
			" 4200000001 12 i\n");
	change(1, "no retain route-target all");
	ck_assert_str_eq(remotes_soon(11), "");
	mesh_free(mesh);
}

TEST(a_restart_removes_only_what_went_meanwhile)
{
	set_up(2, 2);
	router_learn(routers[12], 10010, 1, 0, false);
	router_learn(routers[12], 10010, 2, 0, false);
	mesh_run(mesh, MOMENT);
	router_kill(routers[11], false);
	router_forget(routers[12], 10010, 2);
	mesh_run(mesh, SECONDS(5));
	router_apply(routers[11]);
	ck_assert_str_eq(remotes_soon(11), "10010 mac 1 at 12 seq 0; 10010 vtep 12; ");
	ck_assert_uint_eq(routers[11]->removals, 1);
	mesh_free(mesh);
}

TEST(a_restart_waits_two_minutes_for_a_neighbor_that_stays_away)
{
	set_up(1, 2);
	router_kill(routers[11], false);
	router_kill(routers[1], false);
	router_apply(routers[11]);
	mesh_run(mesh, SECONDS(119));
	ck_assert_str_eq(router_remotes(routers[11]), "10010 vtep 12; ");
	mesh_run(mesh, SECONDS(2));
	ck_assert_str_eq(router_remotes(routers[11]), "");
	mesh_free(mesh);
}

TEST(more_clients_than_one_column_seats_all_hear_each_other)
{
	set_up(1, 68);
	router_kill(routers[20], false);
	mesh_run(mesh, MOMENT);
	for (unsigned int leaf = 21; leaf < 11 + 68; leaf++)
		ck_assert_uint_eq(router_remote_count(routers[leaf]), 66);
	mesh_free(mesh);
}

static void churn(unsigned int round, uint32_t hosts)
{
	for (uint32_t host = 0; host < hosts; host++) {
		router_learn(routers[11], 10010, round * hosts + host + 1, 0, false);
		if (round > 0)
			router_forget(routers[11], 10010, (round - 1) * hosts + host + 1);
	}
	mesh_run(mesh, MOMENT);
}

TEST(a_client_that_stops_reading_costs_little_and_delays_nobody)
{
	const uint32_t hosts = 1000;

	set_up(1, 3);
	mesh->network->window = 8 << 10;
	routers[13]->host->deaf = true;
	for (unsigned int round = 0; round < 8; round++) {
		churn(round, hosts);
		ck_assert_uint_eq(router_remote_count(routers[12]), hosts + 2);
		ck_assert_uint_le(router_table(routers[1])->destinations.count, 2 * hosts + 3);
		/* The journal closes its holes once they are half of its rows. */
		ck_assert_uint_le(router_table(routers[1])->journal.count, 2 * (2 * hosts + 3));
		ck_assert_uint_le(router_neighbor(routers[1], 13)->session->stream.output.length,
				  40 * hosts);
	}
	routers[13]->host->deaf = false;
	mesh_run(mesh, SECONDS(1));
	ck_assert_uint_eq(router_remote_count(routers[13]), hosts + 2);
	ck_assert_uint_eq(router_table(routers[1])->destinations.count, hosts + 3);
	mesh_free(mesh);
}

TEST(the_tables_print_as_on_nx_os)
{
	set_up(2, 2);
	router_learn(routers[12], 10010, 0xa02, 0, false);
	mesh_run(mesh, SECONDS(3));
	ASSERT_CONTAINS(
		router_show(routers[11], "show bgp l2vpn evpn", false),
		"   Network            Next Hop            Metric     LocPrf     Weight Path\n"
		"Route Distinguisher: 10.0.0.11:32777    (L2VNI 10010)\n"
		"*>l[3]:[0]:[32]:[10.0.0.11]/88\n"
		"                      10.0.0.11                         100      32768 i\n"
		"\n"
		"Route Distinguisher: 10.0.0.12:32777\n"
		"*>i[2]:[0]:[0]:[48]:[0200.0000.0a02]:[0]:[0.0.0.0]/216\n"
		"                      10.0.0.12                         100          0 i\n"
		"* i                   10.0.0.12                         100          0 i\n");

	const char *summary = router_show(routers[11], "show bgp l2vpn evpn summary", false);

	ASSERT_CONTAINS(summary, "BGP router identifier 10.0.0.11, local AS number 65000\n");
	ASSERT_CONTAINS(summary, "L2VPN EVPN config peers 2, capable peers 2\n");
	ASSERT_CONTAINS(summary, "Up/Down  State/PfxRcd\n10.0.0.1        4 65000 ");
	ASSERT_CONTAINS(summary, "    0    0 00:00:03 2\n");
	mesh_free(mesh);
}
