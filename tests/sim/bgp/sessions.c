/*
 * tests/sim/bgp/sessions.c - the state machine: opening, collisions, timers and resets.
 */
#include "tests/sim/bgp/puppet.h"
#include "tests/support/hex.h"

static struct mesh *mesh;
static struct router *router;
static struct puppet *puppet;
static struct neighbor *neighbor;

/* Router 5, and a puppet as its one neighbour. */
static void set_up(unsigned int puppet_number)
{
	mesh = mesh_new(1);
	router = router_new(mesh, 5, MESH_AS);
	puppet = puppet_new(mesh, puppet_number);
	router_peer(router, puppet_number, MESH_AS, PLAIN);
	router_apply(router);
	neighbor = router_neighbor(router, puppet_number);
}

static void tear_down(void)
{
	puppet_free(puppet);
	mesh_free(mesh);
}

static void assert_notified(const struct line *line, const char *body)
{
	ck_assert_pstr_eq(line->last[BGP_NOTIFICATION], hex_tidy(&puppet->arena, body));
	ck_assert_ptr_null(line->socket);
}

TEST(a_session_passes_through_each_state)
{
	set_up(9);
	mesh_run(mesh, MILLISECONDS(1));
	ck_assert_int_eq(neighbor_state(neighbor), STATE_ACTIVE);

	struct line *line = puppet_call(puppet, 5);

	ck_assert_int_eq(neighbor_state(neighbor), STATE_OPEN_SENT);
	ck_assert_str_eq(line->last[BGP_OPEN],
			 hex_tidy(&puppet->arena,
				  "04 fde8 00b4 0a000005 1c 02 1a" EVPN_CAPABILITY
				  "02 00  06 00  40 06 0078 0019 46 00  41 04 0000fde8  46 00"));
	line_open(line, MESH_AS, 90, USUAL_CAPABILITIES);
	ck_assert_int_eq(neighbor_state(neighbor), STATE_OPEN_CONFIRM);
	ck_assert_uint_eq(line->heard[BGP_KEEPALIVE], 1);
	line_send(line, BGP_KEEPALIVE, "");
	ck_assert_int_eq(neighbor_state(neighbor), STATE_ESTABLISHED);
	ck_assert_str_eq(line->last[BGP_UPDATE], "00000007900f0003001946"); /* End-of-RIB */
	tear_down();
}

#define MARKER "ffffffffffffffffffffffffffffffff"

static const struct {
	const char *sent;
	const char *notification;
} bad_openings[] = {
	{ "00ffffffffffffffffffffffffffffff 0013 04", "01 01" },
	{ MARKER "0012 04", "01 02 0012" },
	{ MARKER "1001 02", "01 02 1001" },
	{ MARKER "0014 04 00", "01 02 0014" },
	{ MARKER "0013 09", "01 03 09" },
	{ MARKER "001d 01 03 fde8 005a 0a000009 00", "02 01 0004" },
	{ MARKER "001d 01 04 fde9 005a 0a000009 00", "02 02" },
	{ MARKER "001d 01 04 fde8 005a 00000000 00", "02 03" },
	{ MARKER "001d 01 04 fde8 005a 0a000005 00", "02 03" },
	{ MARKER "001f 01 04 fde8 005a 0a000009 02 01 00", "02 04" },
	{ MARKER "001d 01 04 fde8 0002 0a000009 00", "02 06" },
	{ MARKER "001d 01 04 fde8 005a 0a000009 01", "02 00" },
	{ MARKER "0022 01 04 fde8 005a 0a000009 05 02 03 41 01 00", "02 00" },
	{ MARKER "0013 04", "05 01" },
	{ MARKER "001d 01 04 fde8 005a 0a000009 00" MARKER "0017 02 0000 0000", "05 02" },
	{ MARKER "001d 01 04 fde8 005a 0a000009 00" MARKER "0013 04" MARKER
		 "001d 01 04 fde8 005a 0a000009 00",
	  "05 03" },
};

TEST_LOOP(a_bad_opening_gets_its_notification, ARRAY_SIZE(bad_openings))
{
	set_up(9);
	line_send_raw(puppet_call(puppet, 5), bad_openings[_i].sent);
	assert_notified(&puppet->made, bad_openings[_i].notification);
	tear_down();
}

TEST(a_stranger_is_refused)
{
	set_up(9);

	struct puppet *stranger = puppet_new(mesh, 8);

	ck_assert_ptr_null(puppet_call(stranger, 5)->socket);
	ck_assert_uint_eq(router->bgp->refused_connections, 1);
	puppet_free(stranger);
	tear_down();
}

TEST(the_lower_hold_time_rules_and_silence_ends_the_session)
{
	set_up(9);

	struct line *line = puppet_establish(puppet, 5, USUAL_CAPABILITIES);

	mesh_run(mesh, SECONDS(89));
	line_send(line, BGP_KEEPALIVE, "");
	mesh_run(mesh, SECONDS(89));
	ck_assert_int_eq(neighbor_state(neighbor), STATE_ESTABLISHED);
	/* One to confirm the OPEN, and then one every 22.5 to 30 seconds. */
	ck_assert(line->heard[BGP_KEEPALIVE] >= 6 && line->heard[BGP_KEEPALIVE] <= 8);
	mesh_run(mesh, SECONDS(2));
	assert_notified(line, "04 00");
	ck_assert_str_eq(neighbor->last_reset, "sent notification 4/0: hold timer expired");
	tear_down();
}

TEST(a_hold_time_of_zero_needs_no_keepalives)
{
	set_up(9);

	struct line *line = puppet_call(puppet, 5);

	line_open(line, MESH_AS, 0, USUAL_CAPABILITIES);
	line_send(line, BGP_KEEPALIVE, "");
	mesh_run(mesh, SECONDS(3600));
	ck_assert_int_eq(neighbor_state(neighbor), STATE_ESTABLISHED);
	ck_assert_uint_eq(line->heard[BGP_KEEPALIVE], 1);
	tear_down();
}

TEST(a_connection_that_never_opens_is_given_up)
{
	set_up(9);
	puppet_call(puppet, 5);
	mesh_run(mesh, SECONDS(241));
	assert_notified(&puppet->made, "04 00");
	tear_down();
}

TEST(a_neighbor_that_talks_but_never_reads_is_reset)
{
	set_up(9);

	struct line *line = puppet_establish(puppet, 5, USUAL_CAPABILITIES);

	mesh->network->window = BGP_HEADER_SIZE;
	puppet->host->deaf = true;
	for (int minute = 0; minute < 12 && neighbor->session; minute++) {
		line_send(line, BGP_KEEPALIVE, "");
		mesh_run(mesh, SECONDS(60));
		ck_assert(neighbor->session || minute >= 8);
	}
	ck_assert_str_eq(neighbor->last_reset, "sent notification 8/0: send hold timer expired");
	tear_down();
}

TEST(calls_come_quickly_and_then_slowly)
{
	set_up(9);
	mesh_run(mesh, SECONDS(1));
	ck_assert_uint_ge(puppet->calls, 8);
	mesh_run(mesh, SECONDS(300));
	puppet->calls = 0;
	mesh_run(mesh, SECONDS(300));
	ck_assert(puppet->calls >= 10 && puppet->calls <= 14);
	tear_down();
}

TEST(a_neighbor_is_called_the_moment_it_can_be_reached)
{
	set_up(9);
	mesh_isolate(mesh, 9, true);
	mesh_run(mesh, SECONDS(600));
	ck_assert_uint_eq(puppet->calls, 0);
	mesh_isolate(mesh, 9, false);
	mesh_run(mesh, MILLISECONDS(1));
	ck_assert_uint_eq(puppet->calls, 1);
	tear_down();
}

/* The puppet's identifier is below the router's or above it, and either OPEN comes first. */
TEST_LOOP(a_collision_keeps_the_call_of_the_higher_identifier, 4)
{
	bool puppet_is_higher = _i & 1;

	set_up(puppet_is_higher ? 9 : 2);
	puppet->answers = true;
	puppet_call(puppet, 5);

	struct line *winner = puppet_is_higher ? &puppet->made : &puppet->answered;
	struct line *loser = puppet_is_higher ? &puppet->answered : &puppet->made;

	line_open(_i & 2 ? winner : loser, MESH_AS, 90, USUAL_CAPABILITIES);
	line_open(_i & 2 ? loser : winner, MESH_AS, 90, USUAL_CAPABILITIES);
	assert_notified(loser, "06 07");
	line_send(winner, BGP_KEEPALIVE, "");
	ck_assert_int_eq(neighbor_state(neighbor), STATE_ESTABLISHED);
	tear_down();
}

TEST(an_established_session_wins_any_collision)
{
	set_up(9);
	puppet->answers = true;
	mesh_run(mesh, MILLISECONDS(5));
	line_open(&puppet->answered, MESH_AS, 90, USUAL_CAPABILITIES);
	line_send(&puppet->answered, BGP_KEEPALIVE, "");
	line_open(puppet_call(puppet, 5), MESH_AS, 90, USUAL_CAPABILITIES);
	assert_notified(&puppet->made, "06 07");
	ck_assert_ptr_nonnull(puppet->answered.socket);
	ck_assert_uint_eq(neighbor->sessions_established, 1);
	tear_down();
}

TEST_LOOP(two_speakers_that_start_together_agree_on_one_connection, 20)
{
	mesh = mesh_new(_i);
	mesh_build_fabric(mesh, 1, 1);
	mesh_run(mesh, SECONDS(600));

	const struct neighbor *one = router_neighbor(mesh->routers[1], 11);
	const struct neighbor *other = router_neighbor(mesh->routers[11], 1);

	ck_assert(one->session && other->session);
	ck_assert_int_ne(one->session->direction, other->session->direction);
	ck_assert_ptr_null(one->connections[!one->session->direction]);
	ck_assert_int_ge(clock_now(mesh->clock) - one->changed_at, SECONDS(600));
	mesh_free(mesh);
}

TEST_LOOP(a_neighbor_that_lost_power_need_not_wait_for_the_hold_timer, 2)
{
	mesh = mesh_new(1);
	mesh_build_fabric(mesh, 1, 2);
	mesh_run(mesh, SECONDS(20));
	router_kill(mesh->routers[_i ? 1 : 11], true);
	router_apply(mesh->routers[_i ? 1 : 11]);
	mesh_run(mesh, MILLISECONDS(200));
	ck_assert_ptr_nonnull(router_neighbor(mesh->routers[11], 1)->session);
	ck_assert_ptr_nonnull(router_neighbor(mesh->routers[1], 11)->session);
	mesh_free(mesh);
}

static const struct {
	const char *lines;
	const char *notification; /* NULL if the session must stay. */
} changes[] = {
	{ "neighbor 10.0.0.9\nshutdown", "06 02" },
	{ "no neighbor 10.0.0.9", "06 03" },
	{ "neighbor 10.0.0.9\nremote-as 65001", "06 06" },
	{ "neighbor 10.0.0.9\ntimers 3 9", "06 06" },
	{ "router-id 10.9.9.9", "06 06" },
	{ "router-id 10.0.0.5", NULL },
	{ "neighbor 10.0.0.9\ndescription spine", NULL },
	{ "neighbor 10.0.0.9\n" CLIENT, NULL },
	{ "neighbor 10.0.0.8\nremote-as 65000\n" PLAIN, NULL },
};

TEST_LOOP(only_some_changes_reset_a_session, ARRAY_SIZE(changes))
{
	set_up(9);

	struct line *line = puppet_establish(puppet, 5, USUAL_CAPABILITIES);

	router_say(router, "router bgp 65000\n%s", changes[_i].lines);
	router_apply(router);
	mesh_run(mesh, SECONDS(1));
	if (changes[_i].notification)
		assert_notified(line, changes[_i].notification);
	else
		ck_assert_ptr_nonnull(line->socket);
	tear_down();
}

TEST(a_session_without_a_common_family_carries_nothing)
{
	set_up(9);

	struct line *line = puppet_establish(puppet, 5, "01 04 0001 00 01");

	line_announce(line, MAC_ROUTE, USUAL_ATTRIBUTES TARGET_10010);
	ck_assert_uint_eq(line->heard[BGP_UPDATE], 0);
	ck_assert_uint_eq(neighbor->rejected[REJECT_FAMILY_NOT_NEGOTIATED], 1);
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn summary", false), "(No Cap)");
	tear_down();
}

TEST_LOOP(convergence_waits_for_end_of_rib_or_for_quiet, 2)
{
	set_up(9);

	struct line *line = puppet_establish(puppet, 5, _i ? USUAL_CAPABILITIES : EVPN_CAPABILITY);

	mesh_run(mesh, SECONDS(_i ? 60 : 4));
	ck_assert(!router->bgp->converged);
	if (_i)
		line_withdraw(line, "");
	mesh_run(mesh, SECONDS(2));
	ck_assert(router->bgp->converged);
	tear_down();
}
