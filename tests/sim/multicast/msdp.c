/*
 * MSDP between the RPs of a line of three domains: the source is at 1, and the listener at 3.
 */
#include "pimd/msdp/speaker.h"
#include "tests/sim/multicast/routers.h"
#include "tests/support/command.h"
#include "tests/support/test.h"

#define PEER(number) "ip msdp peer %" #number " connect-source loopback0\n"

static struct routers *net;
static struct multicast_host *source, *listener;

static void configure(size_t router, const char *lines)
{
	routers_configure(net, router,
			  arena_printf(&net->arena,
				       "ip pim rp-address %%%zu\nroute-map NONE deny 10\n%s",
				       router, lines));
}

static void build(const char *cables, const char *first, const char *middle, const char *last)
{
	net = routers_new(0, 3, cables);
	source = routers_add_host(net, 1);
	listener = routers_add_host(net, 3);
	configure(1, first);
	configure(2, middle);
	configure(3, last);
	routers_run(net, SECONDS(30));
	host_join(listener, net->group, NULL);
	routers_run(net, SECONDS(1));
	routers_stream(net, source, net->group, 1, SECONDS(1));
}

static const char *show(size_t router, const char *line)
{
	return command_output(msdp_operations, net->at[router]->multicast->msdp, line);
}

static void assert_delivers(size_t count, microseconds duration)
{
	routers_stream(net, source, net->group, 100, duration);
	ASSERT_GOT(listener, count);
}

TEST(a_source_is_passed_on_joined_and_forgotten)
{
	build("12 23", PEER(2), PEER(1) PEER(3), PEER(2));
	assert_delivers(100, SECONDS(600));
	ck_assert(
		strstr(show(3, "show ip msdp sa-cache"),
		       "10.1.21.10      239.1.1.1       10.0.0.1        10.0.0.2        00:10:00"));
	host_leave(listener, net->group, NULL);
	routers_run(net, SECONDS(3));
	ck_assert_uint_eq(routers_load(net, source, net->group, 1, 2), 0);
	host_join(listener, net->group, NULL);
	routers_run(net, MILLISECONDS(20));
	assert_delivers(100, SECONDS(1));
	routers_run(net, SECONDS(540));
	ck_assert_str_eq(show(3, "show ip msdp sa-cache"), "");
	routers_free(net);
}

/* Only the next hop toward the RP is believed, or an announcement would go round for ever. */
TEST_LOOP(a_loop_of_peers_keeps_no_source_alive, 3)
{
	static const char *const lines[][3] = {
		{ PEER(2) PEER(3), PEER(1) PEER(3), PEER(1) PEER(2) },
		{ PEER(2) PEER(3) "ip msdp originator-id Ethernet1/21\n", PEER(1) PEER(3),
		  PEER(1) PEER(2) },
		{ PEER(2) PEER(3),
		  PEER(1) PEER(3) "ip msdp mesh-group %1 M\nip msdp mesh-group %3 M\n",
		  PEER(1) PEER(2) "ip msdp mesh-group %1 M\nip msdp mesh-group %2 M\n" },
	};

	build("12 23 13", lines[_i][0], lines[_i][1], lines[_i][2]);
	assert_delivers(100, SECONDS(200));
	const struct msdp_peer *middle = TAILQ_NEXT(
		TAILQ_FIRST(&TAILQ_FIRST(&net->at[3]->multicast->msdp->speakers)->peers), link);

	ck_assert(middle->source_count == 0 && (middle->rpf_failures > 0) == (_i < 2) &&
		  (middle->received > 0) == (_i < 2));
	routers_run(net, SECONDS(400));
	ck_assert_str_eq(show(3, "show ip msdp sa-cache"), "");
	routers_free(net);
}

TEST_LOOP(a_policy_a_limit_or_a_shutdown_keeps_a_source_out, 4)
{
	static const char *const lines[] = { PEER(1) PEER(3) "ip msdp sa-policy %1 NONE in\n",
					     PEER(1) PEER(3) "ip msdp sa-policy %3 NONE out\n",
					     PEER(1) PEER(3) "ip msdp sa-limit %1 0\n",
					     PEER(1) PEER(3) "ip msdp shutdown %3\n" };

	build("12 23", PEER(2), lines[_i], PEER(2));
	assert_delivers(0, SECONDS(100));
	configure(2, PEER(1) PEER(3));
	routers_stream(net, source, net->group, 10, SECONDS(61));
	assert_delivers(100, SECONDS(1));
	routers_free(net);
}

TEST_LOOP(a_restart_or_a_short_silence_loses_nothing, 4)
{
	build("12 23", PEER(2), PEER(1) PEER(3), PEER(2));
	assert_delivers(100, SECONDS(5));
	if (_i < 3) {
		sim_switch_crash_pimd(net->at[1 + _i]);
	} else {
		net->at[1]->msdp_host->dead = true;
		assert_delivers(100, SECONDS(76));
		ck_assert(strstr(show(2, "show ip msdp summary"), "its hold time ran out"));
		net->at[1]->msdp_host->dead = false;
	}
	assert_delivers(100, SECONDS(20));
	assert_delivers(100, SECONDS(400));
	ck_assert(strstr(show(3, "show ip msdp sa-cache"), "10.1.21.10 "));
	routers_free(net);
}
