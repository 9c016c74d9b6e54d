/*
 * tests/sim/bgp/guards.c - who may have a session, what ends it, and what the operator can do.
 */
#include "tests/sim/bgp/puppet.h"

#define ROUTE(n)    "03 11 0001 0a000009 000" #n "00000000 20 0a000009"
#define RESTARTS    EVPN_CAPABILITY "02 00  41 04 0000fde8  40 06 0078 0019 46 80"
#define DRAINING    "c0 08 04 ffff0000"
#define LAST_RESORT "40 05 04 00000000"

static struct mesh *mesh;
static struct router *router;
static struct line *nine;
static struct line *eight;

/* Router 5 reflects between puppets 8 and 9. The lines are for 9, and are last. */
static void set_up(const char *lines)
{
	mesh = mesh_new(1);
	router = router_new(mesh, 5, MESH_AS);
	router_say(router, "feature bfd");
	router_peer(router, 8, MESH_AS, "timers 0 0\n" CLIENT);
	router_peer(router, 9, MESH_AS, "timers 0 0\n" CLIENT);
	router_say(router, "%s", lines);
	router_apply(router);
	nine = puppet_establish(puppet_new(mesh, 9), 5, RESTARTS);
	eight = puppet_establish(puppet_new(mesh, 8), 5, RESTARTS);
}

static void tear_down(void)
{
	puppet_free(nine->puppet);
	puppet_free(eight->puppet);
	mesh_free(mesh);
}

static void say(const char *lines)
{
	router_say(router, "%s", lines);
	router_apply(router);
	mesh_run(mesh, MILLISECONDS(5));
}

static void run(const char *command)
{
	router_show(router, command, false);
	mesh_run(mesh, MILLISECONDS(5));
}

static bool may_return(void)
{
	return puppet_call(nine->puppet, 5)->heard[BGP_OPEN] > 0;
}

static void exceed_limit(void)
{
	line_announce(nine, ROUTE(1) ROUTE(2), USUAL_ATTRIBUTES);
	ck_assert_ptr_nonnull(nine->socket);
	line_announce(nine, ROUTE(3), USUAL_ATTRIBUTES);
	ck_assert_str_eq(nine->last[BGP_NOTIFICATION], "060100194600000002");
	ck_assert_uint_eq(router_table(router)->path_count, 0);
}

TEST_LOOP(too_many_prefixes_keep_a_neighbor_down_until_the_operator_acts, 2)
{
	set_up("maximum-prefix 2");
	exceed_limit();
	mesh_run(mesh, SECONDS(600));
	ck_assert(!may_return());
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn summary", false), "Shut (PfxCt)");
	if (_i)
		run("clear bgp l2vpn evpn 10.0.0.9");
	else
		say("maximum-prefix 3");
	ck_assert(may_return());
	tear_down();
}

TEST(a_limit_with_restart_lets_the_neighbor_back)
{
	set_up("maximum-prefix 2 restart 5");
	exceed_limit();
	mesh_run(mesh, SECONDS(299));
	ck_assert(!may_return());
	mesh_run(mesh, SECONDS(2));
	ck_assert(may_return());
	tear_down();
}

TEST(a_limit_may_only_warn_and_a_new_one_applies_at_once)
{
	set_up("maximum-prefix 2 warning-only");
	line_announce(nine, ROUTE(1) ROUTE(2) ROUTE(3), USUAL_ATTRIBUTES);
	ck_assert_uint_eq(router_table(router)->path_count, 3);
	say("maximum-prefix 2");
	ck_assert_ptr_null(nine->socket);
	tear_down();
}

TEST(clear_resets_only_what_it_names)
{
	set_up("");
	run("clear bgp ipv4 unicast *");
	run("clear bgp all 65001");
	ck_assert(nine->socket && eight->socket);
	run("clear bgp all 10.0.0.9");
	ck_assert_str_eq(nine->last[BGP_NOTIFICATION], "0604");
	ck_assert_ptr_nonnull(eight->socket);
	mesh_run(mesh, SECONDS(61));
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn neighbors 10.0.0.9", false),
			"Last reset: sent notification 6/4: administrative reset\n"
			"  Time since the last reset: 00:01:01\n");
	run("clear bgp l2vpn evpn 65000");
	ck_assert_ptr_null(eight->socket);
	tear_down();
}

TEST_LOOP(a_soft_clear_exchanges_routes_on_the_running_session, 3)
{
	static const char *const commands[] = { "clear bgp all 10.0.0.9 soft in",
						"clear bgp l2vpn evpn * soft out",
						"clear bgp all * soft" };

	set_up("");
	line_announce(eight, ROUTE(1), USUAL_ATTRIBUTES);
	text_truncate(&nine->updates, 0);
	run(commands[_i]);
	ck_assert_uint_eq(nine->heard[BGP_ROUTE_REFRESH], _i != 1);
	ck_assert_int_eq(line_heard(nine, ROUTE(1)), _i != 0);
	ck_assert_ptr_nonnull(nine->socket);
	tear_down();
}

static uint32_t best_sender(void)
{
	const struct journal *journal = &router_table(router)->journal;

	return destination_best(journal->rows[journal->count - 1])->source->address.bytes[3];
}

TEST(a_path_that_is_being_shut_down_is_a_last_resort_unless_we_are_told_otherwise)
{
	set_up("");
	line_announce(nine, ROUTE(1), USUAL_ATTRIBUTES);
	line_announce(eight, ROUTE(1), USUAL_ATTRIBUTES DRAINING);
	ck_assert_uint_eq(best_sender(), 9);
	say("router bgp 65000\nno graceful-shutdown aware");
	ck_assert_uint_eq(best_sender(), 8);
	tear_down();
}

TEST(graceful_shutdown_drains_a_session_both_ways_with_no_reset)
{
	set_up("");
	line_announce(eight, ROUTE(1), USUAL_ATTRIBUTES);
	line_announce(nine, ROUTE(1), USUAL_ATTRIBUTES);
	say("router bgp 65000\nneighbor 10.0.0.8\ngraceful-shutdown activate");
	ck_assert_uint_eq(best_sender(), 9);
	ck_assert(line_heard(eight, LAST_RESORT DRAINING));
	ck_assert(!line_heard(nine, DRAINING));
	say("no graceful-shutdown activate");
	ck_assert_uint_eq(best_sender(), 8);
	say("router bgp 65000\ngraceful-shutdown activate");
	ck_assert(line_heard(nine, LAST_RESORT DRAINING));
	ck_assert(nine->socket && eight->socket);
	tear_down();
}

static void count_one(void *count, UNUSED const struct bus_change *change)
{
	(*(size_t *)count)++;
}

static size_t bfd_requests(void)
{
	size_t count = 0;

	bus_visit(router->fwdd, BUS_KIND(BFD_REQUEST), count_one, &count);
	return count;
}

static void report_bfd(unsigned int number, Weft__BfdState__Status status)
{
	struct ip_address address = mesh_address(number);
	Weft__BfdState state = WEFT__BFD_STATE__INIT;
	Weft__BfdKey key = WEFT__BFD_KEY__INIT;

	key.address = ip_to_field(&address);
	state.key = &key;
	state.status = status;
	bus_publish(router->fwdd, &state.base);
	mesh_run(mesh, MILLISECONDS(5));
}

TEST(a_bfd_failure_ends_the_session_and_keeps_no_routes)
{
	set_up("exit\nbfd");
	ck_assert_uint_eq(bfd_requests(), 1);
	line_announce(nine, ROUTE(1), USUAL_ATTRIBUTES);
	report_bfd(9, WEFT__BFD_STATE__STATUS__UP);
	report_bfd(9, WEFT__BFD_STATE__STATUS__UNKNOWN);
	report_bfd(8, WEFT__BFD_STATE__STATUS__FAILED);
	ck_assert(nine->socket && eight->socket);
	report_bfd(9, WEFT__BFD_STATE__STATUS__FAILED);
	ck_assert_str_eq(nine->last[BGP_NOTIFICATION], "060a");
	ck_assert_uint_eq(router_table(router)->path_count, 0);
	say("router bgp 65000\nno neighbor 10.0.0.9");
	ck_assert_uint_eq(bfd_requests(), 0);
	tear_down();
}

TEST(a_range_admits_callers_up_to_its_limit_and_forgets_them)
{
	set_up("router bgp 65000\nneighbor 10.0.0.32/30\nremote-as 65000\nmaximum-peers 1\n" CLIENT);

	struct puppet *first = puppet_new(mesh, 33);
	struct puppet *second = puppet_new(mesh, 34);
	struct puppet *stranger = puppet_new(mesh, 36);

	ck_assert_ptr_null(puppet_call(stranger, 5)->socket);
	line_announce(puppet_establish(first, 5, USUAL_CAPABILITIES), ROUTE(1), USUAL_ATTRIBUTES);
	ck_assert(line_heard(nine, ROUTE(1)));
	ck_assert_ptr_null(puppet_call(second, 5)->socket);
	ASSERT_CONTAINS(router_show(router, "show bgp l2vpn evpn neighbors 10.0.0.33", false),
			"Accepted from the range: 10.0.0.32/30");
	line_send(&first->made, BGP_NOTIFICATION, "0602");
	mesh_run(mesh, SECONDS(1));
	ck_assert_ptr_null(router_neighbor(router, 33));
	ck_assert_uint_eq(first->calls, 0);
	puppet_establish(second, 5, USUAL_CAPABILITIES);
	say("router bgp 65000\nno neighbor 10.0.0.32/30");
	ck_assert_str_eq(second->made.last[BGP_NOTIFICATION], "0603");
	puppet_free(first);
	puppet_free(second);
	puppet_free(stranger);
	tear_down();
}

TEST(a_passive_neighbor_is_never_called)
{
	set_up("exit\ntransport connection-mode passive");
	run("clear bgp all *");
	mesh_run(mesh, SECONDS(60));
	ck_assert_uint_eq(nine->puppet->calls, 0);
	ck_assert_uint_gt(eight->puppet->calls, 0);
	ck_assert(may_return());
	tear_down();
}
