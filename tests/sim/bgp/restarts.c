/*
 * tests/sim/bgp/restarts.c - graceful restart and enhanced refresh, from both sides.
 */
#include "tests/sim/bgp/puppet.h"

#define BASE_CAPABILITIES EVPN_CAPABILITY "02 00  46 00  41 04 0000fde8"
/* A restart time of 20 seconds, for EVPN. */
#define FORWARDING_KEPT BASE_CAPABILITIES "40 06 0014 0019 46 80"
#define FORWARDING_LOST BASE_CAPABILITIES "40 06 0014 0019 46 00"
#define SECOND_ROUTE \
	"02 21 0001 0a000009 0001  00000000000000000000  00000000  30 020000000002 00  00271a"
#define FIRST	    "10010 mac 1 at 9 seq 0; "
#define SECOND	    "10010 mac 2 at 9 seq 0; "
#define END_OF_RIB  "0000 0007 90 0f 0003 0019 46"
#define REFRESH(is) "0019" #is "46"

static struct mesh *mesh;
static struct router *router;
static struct puppet *puppet;
static struct line *line;

/* Router 5 has imported two MACs from puppet 9. */
static void set_up(const char *setting, const char *capabilities)
{
	mesh = mesh_new(1);
	router = router_new(mesh, 5, MESH_AS);
	router_say(router, "graceful-restart stalepath-time 30\n%s", setting);
	router_peer(router, 9, MESH_AS, PLAIN);
	router_join(router, 10010);
	router_apply(router);
	puppet = puppet_new(mesh, 9);
	line = puppet_establish(puppet, 5, capabilities);
	line_announce(line, MAC_ROUTE SECOND_ROUTE, USUAL_ATTRIBUTES TARGET_10010);
	line_withdraw(line, "");
	ck_assert_str_eq(router_remotes(router), FIRST SECOND);
}

static void tear_down(void)
{
	puppet_free(puppet);
	mesh_free(mesh);
}

static void vanish(void)
{
	tcp_close(line->socket);
	line->socket = NULL;
	mesh_run(mesh, MILLISECONDS(5));
}

TEST(routes_stay_through_a_restart_and_end_of_rib_removes_the_rest)
{
	set_up("", FORWARDING_KEPT);
	vanish();
	mesh_run(mesh, SECONDS(19));
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn neighbors", false),
			"2 stale paths");
	puppet_establish(puppet, 5, FORWARDING_KEPT);
	line_announce(line, SECOND_ROUTE, USUAL_ATTRIBUTES TARGET_10010);
	mesh_run(mesh, SECONDS(29));
	ck_assert_str_eq(router_remotes(router), FIRST SECOND);
	line_withdraw(line, "");
	ck_assert_str_eq(router_remotes(router), SECOND);
	ck_assert_uint_eq(router->removals, 1);
	tear_down();
}

TEST(routes_go_when_the_restart_time_ends)
{
	set_up("", FORWARDING_KEPT);
	vanish();
	mesh_run(mesh, SECONDS(19));
	ck_assert_str_eq(router_remotes(router), FIRST SECOND);
	mesh_run(mesh, SECONDS(2));
	ck_assert_str_eq(router_remotes(router), "");
	tear_down();
}

TEST(routes_go_when_end_of_rib_never_comes)
{
	set_up("", FORWARDING_KEPT);
	vanish();
	puppet_establish(puppet, 5, FORWARDING_KEPT);
	mesh_run(mesh, SECONDS(31));
	ck_assert_str_eq(router_remotes(router), "");
	ck_assert_ptr_nonnull(router_neighbor(router, 9)->session);
	tear_down();
}

TEST(a_neighbor_that_keeps_restarting_cannot_keep_its_routes_for_ever)
{
	set_up("", FORWARDING_KEPT);
	for (int i = 0; i < 5; i++) {
		ck_assert_str_eq(router_remotes(router), FIRST SECOND);
		vanish();
		puppet_establish(puppet, 5, FORWARDING_KEPT);
		mesh_run(mesh, SECONDS(11));
	}
	ck_assert_str_eq(router_remotes(router), "");
	tear_down();
}

TEST_LOOP(routes_go_if_the_neighbor_returns_without_its_forwarding, 2)
{
	set_up("", FORWARDING_KEPT);
	vanish();
	puppet_establish(puppet, 5, _i ? FORWARDING_LOST : BASE_CAPABILITIES);
	ck_assert_str_eq(router_remotes(router), "");
	tear_down();
}

TEST(a_notification_is_no_restart)
{
	set_up("", FORWARDING_KEPT);
	line_send(line, BGP_NOTIFICATION, "0602 05 6c756e6368");
	ck_assert_str_eq(router_remotes(router), "");
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn neighbors", false),
			"Last reset: received notification 6/2: administrative shutdown: lunch\n");
	tear_down();
}

static const struct {
	const char *setting;
	const char *capabilities;
	const char *kept;
} helpers[] = {
	{ "no graceful-restart", FORWARDING_KEPT, "" },
	{ "no graceful-restart\ngraceful-restart-helper", FORWARDING_KEPT, FIRST SECOND },
	{ "", USUAL_CAPABILITIES, "" },
};

TEST_LOOP(both_sides_must_agree_to_keep_routes, ARRAY_SIZE(helpers))
{
	set_up(helpers[_i].setting, helpers[_i].capabilities);
	vanish();
	ck_assert_str_eq(router_remotes(router), helpers[_i].kept);
	tear_down();
}

TEST(after_our_restart_we_say_so_and_hold_end_of_rib_until_we_have_theirs)
{
	set_up("", FORWARDING_KEPT);
	ASSERT_CONTAINS(line->last[BGP_OPEN], "4006007800194600");
	router_crash(router);
	router_apply(router);
	puppet_establish(puppet, 5, FORWARDING_KEPT);
	ASSERT_CONTAINS(line->last[BGP_OPEN], "4006807800194680");
	mesh_run(mesh, SECONDS(20));
	ck_assert(!line_heard(line, END_OF_RIB));
	line_withdraw(line, "");
	mesh_run(mesh, MILLISECONDS(50));
	ck_assert(line_heard(line, END_OF_RIB));
	tear_down();
}

/* One reflector, so that no second path hides a withdrawal. */
TEST_LOOP(any_speaker_of_a_fabric_can_crash_and_no_other_notices, 8)
{
	static const unsigned int numbers[] = { 1, 11, 12, 13 };

	mesh = mesh_new(_i);
	mesh_build_fabric(mesh, 1, 3);
	for (unsigned int host = 0; host < 60; host++)
		router_learn(mesh->routers[11 + host % 3], 10010, host, 0, false);
	mesh_run(mesh, SECONDS(1));
	for (int crash = 0; crash < 6; crash++) {
		router = mesh->routers[numbers[random_next(&mesh->dice) % ARRAY_SIZE(numbers)]];
		router_crash(router);
		mesh_run(mesh, random_next(&mesh->dice) % SECONDS(3));
		router_apply(router);
		mesh_run(mesh, SECONDS(10));
		ck_assert(router->bgp->converged);
	}
	mesh_run(mesh, SECONDS(600));
	for (unsigned int leaf = 11; leaf <= 13; leaf++) {
		ck_assert_uint_eq(mesh->routers[leaf]->removals, 0);
		ck_assert_uint_eq(router_remote_count(mesh->routers[leaf]), 40 + 2);
	}
	mesh_free(mesh);
}

TEST(an_enhanced_refresh_removes_what_it_does_not_repeat)
{
	set_up("", FORWARDING_KEPT);
	line_send(line, BGP_ROUTE_REFRESH, REFRESH(01));
	line_announce(line, MAC_ROUTE, USUAL_ATTRIBUTES TARGET_10010);
	ck_assert_str_eq(router_remotes(router), FIRST SECOND);
	line_send(line, BGP_ROUTE_REFRESH, REFRESH(02));
	ck_assert_str_eq(router_remotes(router), FIRST);
	ck_assert_uint_eq(router->removals, 1);
	tear_down();
}

TEST(we_answer_a_refresh_between_its_markers)
{
	set_up("", FORWARDING_KEPT);
	router_set_vni(router, 10010, 10);
	mesh_run(mesh, MILLISECONDS(5));

	size_t updates = line->heard[BGP_UPDATE];

	line_send(line, BGP_ROUTE_REFRESH, REFRESH(00));
	ck_assert_uint_eq(line->heard[BGP_UPDATE], updates + 1);
	ck_assert_uint_eq(line->heard[BGP_ROUTE_REFRESH], 2);
	ck_assert_str_eq(line->last[BGP_ROUTE_REFRESH], REFRESH(02));
	line_send(line, BGP_ROUTE_REFRESH, REFRESH(02) "00");
	ASSERT_CONTAINS(line->last[BGP_NOTIFICATION], "0701");
	tear_down();
}

TEST(a_neighbor_that_asks_but_never_reads_costs_no_memory)
{
	set_up("", FORWARDING_KEPT);
	mesh->network->window = 256;
	puppet->host->deaf = true;
	for (int i = 0; i < 200; i++)
		line_send(line, BGP_ROUTE_REFRESH, REFRESH(00));
	ck_assert(router_neighbor(router, 9)->session->stream.blocked);
	ck_assert_uint_lt(router_neighbor(router, 9)->session->stream.output.length, 100);
	tear_down();
}
