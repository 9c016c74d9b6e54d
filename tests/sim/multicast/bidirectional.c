/*
 * Bidirectional PIM with a phantom RP: spines 1 and 2 have its subnet, and 1 the longer prefix.
 */
#include "tests/sim/multicast/routers.h"
#include "tests/support/test.h"

#define BIDIR "%ip pim rp-address %R bidir\n"

static void configure(struct routers *net)
{
	routers_configure(net, 0, BIDIR);
	for (size_t spine = 1; spine <= 2; spine++)
		routers_configure(
			net, spine,
			arena_printf(
				&net->arena,
				"%sinterface loopback1\n %%ip address %s/%zu\n %%ip router isis CORE\n %%ip pim sparse-mode\n",
				BIDIR, net->family == IP_V6 ? "fd99::2" : "10.99.0.2",
				(net->family == IP_V6 ? 127 : 31) - spine));
	routers_run(net, SECONDS(30));
}

TEST_LOOP(every_host_reaches_the_listeners_on_one_tree, 4)
{
	struct routers *net = routers_new(_i, 5, "13 14 15 23 24 25");
	struct multicast_host *one = routers_add_host(net, 3), *two = routers_add_host(net, 4);
	struct multicast_host *sender = routers_add_host(net, 5);

	configure(net);
	host_join(one, net->group, NULL);
	host_join(two, net->group, routers_address(net, one));
	routers_run(net, MILLISECONDS(20));
	routers_stream(net, sender, net->group, 100, SECONDS(500));
	ASSERT_GOT(one, 100);
	ASSERT_GOT(two, 100);
	ck_assert_uint_eq(routers_load(net, one, net->group, 1, 5) +
				  routers_load(net, one, net->group, 2, 4),
			  0);
	ASSERT_GOT(two, 100);
	ck_assert_uint_eq(net->at[1]->multicast->router->route_count, 1);
	routers_assert_shows(net, 1, "%ip pim df", "Ethernet1/3          winner");

	sim_switch_crash_pimd(net->at[_i < 2 ? 1 : 5]);
	routers_stream(net, sender, net->group, 200, SECONDS(20));
	ASSERT_GOT(two, 200);
	for (size_t leaf = 3; leaf <= 5; leaf++)
		sim_set_carrier(routers_cable(net, 1, leaf), false);
	routers_run(net, SECONDS(3));
	ck_assert_uint_eq(routers_load(net, sender, net->group, 2, 4), 100);
	ASSERT_GOT(two, 100);
	host_leave(one, net->group, NULL);
	host_leave(two, net->group, routers_address(net, one));
	routers_run(net, SECONDS(430));
	ck_assert(routers_have_no_routes(net));
	routers_free(net);
}

/* On a LAN, 3 is nearer to the RP than 5, until its cable fails. */
TEST_LOOP(the_router_with_the_best_route_forwards_for_a_lan, 4)
{
	struct routers *net = routers_new(_i, 5, "12 13 14 45");
	struct multicast_host *lan = routers_add_host(net, 3), *far = routers_add_host(net, 1);

	routers_share_lan(net, lan, 5);
	configure(net);
	host_join(lan, net->group, NULL);
	host_join(far, net->group, NULL);
	for (int round = 0; round < 3; round++) {
		sim_set_carrier(routers_cable(net, 1, 3), round != 1);
		routers_run(net, SECONDS(20));
		ck_assert_uint_eq(routers_load(net, far, net->group, 4, 5), round == 1 ? 100 : 0);
		ASSERT_GOT(lan, 100);
		routers_stream(net, lan, net->group, 10, SECONDS(1));
		ASSERT_GOT(far, 10);
		ASSERT_GOT(lan, 0);
	}
	routers_free(net);
}
