/*
 * tests/sim/bgp/unicast.c - how unicast routes begin, travel and are chosen.
 */
#include "tests/sim/bgp/prefixes.h"

#define NET "192.0.2.0/24"

static struct mesh *mesh;
static struct router **routers;

static void begin(const uint32_t *as_numbers, unsigned int count)
{
	mesh = mesh_new(1);
	routers = mesh->routers;
	for (unsigned int i = 0; i < count; i++)
		router_new(mesh, i + 1, as_numbers[i]);
}

/* Routers 1, 2 and 3 in a row. The first advertises NET. */
static void begin_row(uint32_t first, uint32_t second, uint32_t third)
{
	begin((uint32_t[]){ first, second, third }, 3);
	routers_link(routers[1], IPV4, routers[2], IPV4);
	routers_link(routers[2], IPV4, routers[3], IPV4);
	router_change(routers[1], REDISTRIBUTE);
	router_add_static(routers[1], NET, 0);
}

/* Router 1 hears of NET from routers 2 and 3. */
static void begin_fork(uint32_t first, uint32_t second, uint32_t third)
{
	begin((uint32_t[]){ first, second, third }, 3);
	for (unsigned int i = 2; i <= 3; i++) {
		routers_link(routers[1], IPV4, routers[i], IPV4);
		router_change(routers[i], REDISTRIBUTE);
		router_add_static(routers[i], NET, 0);
	}
	mesh_run(mesh, SECONDS(30));
}

TEST(a_route_crosses_two_ases_and_is_withdrawn)
{
	begin_row(65001, 65002, 4200000003);
	ck_assert_str_eq(router_route(routers[1], NET), "none");
	ck_assert_str_eq(router_route(routers[2], NET), "20/0 tag 65001 via 1");
	ck_assert_str_eq(router_route(routers[3], NET), "20/0 tag 65002 via 2");
	ASSERT_CONTAINS(router_paths(routers[3], ""),
			"*>e192.0.2.0/24       10.0.0.2                          100          0 "
			"65002 65001 ?\n");
	ASSERT_CONTAINS(router_paths(routers[3], "192.0.2.77"), "is best path, reason: only-path");
	router_remove_static(routers[1], NET);
	ck_assert_str_eq(router_route(routers[3], NET), "none");
	mesh_free(mesh);
}

TEST(inside_an_as_the_next_hop_stays_unless_we_say_self)
{
	begin_row(65001, 65002, 65002);
	ck_assert_str_eq(router_route(routers[3], NET), "200/0 tag 65002 via 1");
	router_change_peer(routers[2], 3, "next-hop-self");
	ck_assert_str_eq(router_route(routers[3], NET), "200/0 tag 65002 via 2");
	router_change(routers[3], "address-family ipv4 unicast\ndistance 21 150 221");
	ck_assert_str_eq(router_route(routers[3], NET), "150/0 tag 65002 via 2");
	mesh_free(mesh);
}

TEST(a_reflector_keeps_the_next_hop_and_names_its_cluster)
{
	begin_row(65000, 65000, 65000);
	ck_assert_str_eq(router_route(routers[3], NET), "none");
	router_change_peer(routers[2], 3, "route-reflector-client\nnext-hop-self");
	ck_assert_str_eq(router_route(routers[3], NET), "200/0 tag 65000 via 1");
	router_change_peer(routers[2], 3, "next-hop-self all");
	ck_assert_str_eq(router_route(routers[3], NET), "200/0 tag 65000 via 2");
	router_change(routers[2], "cluster-id 7");
	ASSERT_CONTAINS(router_paths(routers[3], NET), "10.0.0.1 Cluster list: 0.0.0.7");
	router_change(routers[3], "cluster-id 0.0.0.7");
	ASSERT_CONTAINS(router_paths(routers[3], NET), "rejected: reflection-loop");
	mesh_free(mesh);
}

TEST(two_leaves_in_one_as_need_both_checks_lifted)
{
	begin_row(65001, 65000, 65001);
	ASSERT_LACKS(router_paths(routers[3], "neighbors 10.0.0.2 received-routes"), NET);
	router_change_peer(routers[2], 3, "disable-peer-as-check");
	ck_assert_str_eq(router_route(routers[3], NET), "none");
	ASSERT_CONTAINS(router_paths(routers[3], "neighbors 10.0.0.2 received-routes"),
			"65000 65001 ? (as-loop)");
	router_change_peer(routers[3], 2, "allowas-in 1");
	ck_assert_str_eq(router_route(routers[3], NET), "20/0 tag 65000 via 2");
	router_change_peer(routers[3], 2, "no allowas-in");
	ck_assert_str_eq(router_route(routers[3], NET), "none");
	router_change_peer(routers[2], 3, "as-override");
	ASSERT_CONTAINS(router_paths(routers[3], ""), " 65000 65000 ?");
	mesh_free(mesh);
}

static const struct {
	const char *line, *sent, *received;
} local_as_forms[] = {
	{ "local-as 64999", "AS-Path: 64999 65002\n", "AS-Path: 64999 65001\n" },
	{ "local-as 64999 no-prepend", "AS-Path: 64999 65002\n", "AS-Path: 65001\n" },
	{ "local-as 64999 no-prepend replace-as", "AS-Path: 64999\n", "AS-Path: 65001\n" },
};

TEST_LOOP(local_as_shapes_the_paths_both_ways, ARRAY_SIZE(local_as_forms))
{
	begin((uint32_t[]){ 65001, 65002 }, 2);
	router_peer(routers[1], 2, 64999, IPV4);
	router_peer(routers[2], 1, 65001, IPV4);
	router_say(routers[2], "router bgp 65002\nneighbor 10.0.0.1\n%s", local_as_forms[_i].line);
	router_change(routers[1], REDISTRIBUTE);
	router_change(routers[2], REDISTRIBUTE);
	router_add_static(routers[1], NET, 0);
	router_add_static(routers[2], "198.51.100.0/24", 0);
	ASSERT_CONTAINS(router_paths(routers[1], "198.51.100.0/24"), local_as_forms[_i].sent);
	ASSERT_CONTAINS(router_paths(routers[2], NET), local_as_forms[_i].received);
	mesh_free(mesh);
}

TEST(a_network_is_advertised_while_it_has_a_route)
{
	begin_row(65001, 65002, 65003);
	router_change(routers[1], "address-family ipv4 unicast\n"
				  "no redistribute static route-map ALL\nnetwork 10.7.0.0/16");
	ck_assert_str_eq(router_route(routers[2], NET), "none");
	router_add_static(routers[1], "10.7.0.0/24", 0);
	ASSERT_LACKS(router_paths(routers[2], ""), "10.7.0.0");
	router_add_static(routers[1], "10.7.0.0/16", 0);
	ASSERT_CONTAINS(router_paths(routers[2], "10.7.0.0/16"), "Origin igp");
	router_change(routers[1], "no address-family ipv4 unicast");
	ck_assert_str_eq(router_route(routers[2], "10.7.0.0/16"), "none");
	mesh_free(mesh);
}

TEST(a_default_route_is_redistributed_only_when_asked)
{
	begin_row(65001, 65002, 65003);
	router_add_static(routers[1], "0.0.0.0/0", 0);
	ck_assert_str_eq(router_route(routers[2], "0.0.0.0/0"), "none");
	router_change(routers[1], "address-family ipv4 unicast\ndefault-information originate");
	ck_assert_str_eq(router_route(routers[3], "0.0.0.0/0"), "20/0 tag 65002 via 2");

	/* An originated default takes the place of the learned one, and then gives it back. */
	router_change_peer(routers[2], 3, "default-originate");
	ASSERT_CONTAINS(router_paths(routers[3], "0.0.0.0/0"), "AS-Path: 65002\n");
	router_change_peer(routers[2], 3, "no default-originate");
	ASSERT_CONTAINS(router_paths(routers[3], "0.0.0.0/0"), "AS-Path: 65002 65001\n");
	ck_assert_uint_eq(routers[3]->removals, 0);
	mesh_free(mesh);
}

TEST(an_originated_default_goes_to_its_neighbor_alone)
{
	begin_row(65001, 65002, 65003);
	router_change_peer(routers[2], 3,
			   "default-originate\nroute-map UNKNOWN out\n"
			   "route-map UNKNOWN deny 10");
	ck_assert_str_eq(router_route(routers[3], "0.0.0.0/0"), "20/0 tag 65002 via 2");
	ck_assert_str_eq(router_route(routers[3], NET), "none");
	ck_assert_str_eq(router_route(routers[2], "0.0.0.0/0"), "none");
	ck_assert_str_eq(router_route(routers[1], "0.0.0.0/0"), "none");
	ASSERT_CONTAINS(router_paths(routers[2], "neighbors 10.0.0.3 advertised-routes"),
			"*>l0.0.0.0/0          10.0.0.2");
	router_change_peer(routers[2], 3, "no default-originate");
	ck_assert_str_eq(router_route(routers[3], "0.0.0.0/0"), "none");
	mesh_free(mesh);
}

#define AGGREGATE "address-family ipv4 unicast\naggregate-address 192.0.0.0/16"

TEST(an_aggregate_lives_while_it_has_a_part)
{
	begin_row(65001, 65002, 65003);
	router_change(routers[2], AGGREGATE "\naggregate-address 192.0.0.0/8");
	ck_assert_str_eq(router_route(routers[2], "192.0.0.0/16"), "220 discard");
	ASSERT_CONTAINS(router_paths(routers[3], "192.0.0.0/16"),
			"atomic-aggregate\n      Aggregated by 10.0.0.2, AS 65002");
	ck_assert_str_ne(router_route(routers[3], NET), "none");

	router_change(routers[2], AGGREGATE " summary-only as-set");
	ASSERT_CONTAINS(router_paths(routers[3], "192.0.0.0/16"), "AS-Path: 65002 {65001}\n");
	ASSERT_CONTAINS(router_paths(routers[3], "192.0.0.0/16"), "Origin incomplete");
	ASSERT_CONTAINS(router_paths(routers[2], "192.0.0.0/16 longer-prefixes"), "s>e" NET);
	ck_assert_str_eq(router_route(routers[3], NET), "none");

	router_remove_static(routers[1], NET);
	ck_assert_str_eq(router_route(routers[2], "192.0.0.0/16"), "none");
	ASSERT_LACKS(router_paths(routers[3], ""), "192.");
	router_add_static(routers[1], NET, 0);
	router_change(routers[2], "no address-family ipv4 unicast");
	ASSERT_LACKS(router_paths(routers[3], ""), "192.0.0.0");
	ck_assert_str_ne(router_route(routers[3], NET), "none");
	mesh_free(mesh);
}

TEST(load_is_shared_among_paths_that_are_level)
{
	begin_fork(65001, 65002, 65003);
	router_change(routers[1], "address-family ipv4 unicast\nmaximum-paths 8");
	ck_assert_str_eq(router_route(routers[1], NET), "20/0 tag 65002 via 2");
	router_change(routers[1], "bestpath as-path multipath-relax");
	ck_assert_str_eq(router_route(routers[1], NET), "20/0 tag 65002 via 2 3");
	ASSERT_CONTAINS(router_paths(routers[1], NET), "not best reason: router-id, multipath");

	/* The best path stays, and yet the route changes. */
	router_remove_static(routers[3], NET);
	ck_assert_str_eq(router_route(routers[1], NET), "20/0 tag 65002 via 2");
	router_add_static(routers[3], NET, 0);
	ck_assert_str_eq(router_route(routers[1], NET), "20/0 tag 65002 via 2 3");
	router_change(routers[1], "address-family ipv4 unicast\nno maximum-paths");
	ck_assert_str_eq(router_route(routers[1], NET), "20/0 tag 65002 via 2");
	mesh_free(mesh);
}

TEST(internal_paths_have_their_own_limit)
{
	begin_fork(65000, 65000, 65000);
	router_change(routers[1], "address-family ipv4 unicast\nmaximum-paths 2");
	ck_assert_str_eq(router_route(routers[1], NET), "200/0 tag 65000 via 2");
	router_change(routers[1], "address-family ipv4 unicast\nmaximum-paths ibgp 2");
	ck_assert_str_eq(router_route(routers[1], NET), "200/0 tag 65000 via 2 3");
	mesh_isolate(mesh, 2, true);
	mesh_run(mesh, MILLISECONDS(1));
	ck_assert_str_eq(router_route(routers[1], NET), "200/0 tag 65000 via 3");
	mesh_free(mesh);
}

/* Router 2's path would win on its router ID. Each row changes that path on its way in. */
static const struct {
	const char *set, *router, *step;
	unsigned int winner;
} contests[] = {
	{ "set tag 1", "", "router-id", 2 },
	{ "set weight 1\nset local-preference 1", "", "weight", 2 },
	{ "set local-preference 99", "", "local-preference", 3 },
	{ "set as-path prepend 7\nset origin igp", "", "as-path-length", 3 },
	{ "set as-path prepend 7\nset origin igp", "bestpath as-path ignore", "origin", 2 },
	{ "set metric 5", "", "router-id", 2 },
	{ "set metric 5", "bestpath always-compare-med", "med", 3 },
};

TEST_LOOP(the_deciding_step_is_shown, ARRAY_SIZE(contests))
{
	struct text lines = { 0 };

	begin_fork(65001, 65002, 65003);
	router_say(routers[1], "route-map IN permit 10\n%s", contests[_i].set);
	router_change_peer(routers[1], 2, "route-map IN in");
	router_change(routers[1], contests[_i].router);
	text_printf(&lines, "is best path, reason: %s\n", contests[_i].step);
	ASSERT_CONTAINS(router_paths(routers[1], NET), text_string(&lines));
	text_truncate(&lines, 0);
	text_printf(&lines, "not best reason: %s\n", contests[_i].step);
	ASSERT_CONTAINS(router_paths(routers[1], NET), text_string(&lines));
	ck_assert_int_eq(strrchr(router_route(routers[1], NET), ' ')[1], '0' + contests[_i].winner);
	text_free(&lines);
	mesh_free(mesh);
}

TEST(routes_stay_in_force_while_bgpd_restarts)
{
	begin_row(65001, 65002, 65003);
	router_add_static(routers[1], "198.51.100.0/24", 0);
	router_kill(routers[3], false);
	router_remove_static(routers[1], "198.51.100.0/24");
	ck_assert_str_eq(router_route(routers[3], "198.51.100.0/24"), "20/0 tag 65002 via 2");
	mesh_apply(mesh);
	ck_assert_str_eq(router_route(routers[3], "198.51.100.0/24"), "none");
	ck_assert_str_eq(router_route(routers[3], NET), "20/0 tag 65002 via 2");
	ck_assert_uint_eq(routers[3]->removals, 1);
	mesh_free(mesh);
}
