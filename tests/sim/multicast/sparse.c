/*
 * PIM sparse mode and SSM on whole switches, judged by what the hosts get. Even runs are IPv4.
 */
#include "tests/sim/multicast/routers.h"
#include "tests/support/test.h"

#define RP_2 "%ip pim rp-address %2\n"
/* The source is at 1, the RP is 2, and the listener at 3 has a shorter way. */
#define TRIANGLE "12 23 13"

static struct routers *net;
static struct multicast_host *source, *listener;

static void build(int seed, size_t count, const char *cables)
{
	net = routers_new(seed, count, cables);
	source = routers_add_host(net, 1);
	listener = routers_add_host(net, 3);
}

static void start(const char *lines)
{
	routers_configure(net, 0, lines);
	routers_run(net, SECONDS(30));
}

static void join(struct multicast_host *host, const char *group)
{
	host_join(host, group, group == net->ssm_group ? routers_address(net, source) : NULL);
	routers_run(net, MILLISECONDS(20));
}

static void assert_delivers(const char *group, size_t count, microseconds duration)
{
	routers_stream(net, source, group, count, duration);
	ASSERT_GOT(listener, count);
}

TEST_LOOP(a_source_specific_join_builds_one_tree, 2)
{
	build(_i, 3, "12 23");
	struct multicast_host *careless = routers_add_host(net, 2);

	start("");
	host_join(careless, net->ssm_group, NULL);
	ck_assert_uint_eq(routers_load(net, source, net->ssm_group, 1, 2), 0);
	join(listener, net->ssm_group);
	assert_delivers(net->ssm_group, 200, SECONDS(600));
	ASSERT_GOT(careless, 0);
	ck_assert_uint_eq(listener->last_hop_limit, 64 - 3);
	routers_assert_shows(net, 2, "%ip mroute", "  Incoming interface: Ethernet1/1, RPF nbr: ");
	routers_assert_shows(net, 2, "%ip mroute",
			     "(count: 1)\n    Ethernet1/3, uptime: 00:10:00, pim\n");
	routers_assert_shows(net, 3, "%igmp groups", net->ssm_group);
	host_leave(listener, net->ssm_group, routers_address(net, source));
	routers_run(net, SECONDS(3));
	ck_assert_uint_eq(routers_load(net, source, net->ssm_group, 1, 2), 0);
	routers_free(net);
}

TEST_LOOP(a_new_source_loses_nothing_on_its_way_to_the_source_tree, 4)
{
	build(_i, 3, TRIANGLE);
	start(RP_2);
	join(listener, net->group);
	assert_delivers(net->group, 100, _i < 2 ? MILLISECONDS(200) : SECONDS(500));
	ck_assert_uint_eq(listener->last_hop_limit, 64 - 2);
	ck_assert_uint_eq(routers_load(net, source, net->group, 1, 2), 0);
	ck_assert_uint_eq(routers_load(net, source, net->group, 2, 3), 0);
	routers_assert_shows(net, 1, "%ip mroute json", "\"registering\":false");
	routers_assert_shows(net, 3, "%ip mroute json", "\"pruned_from_shared_tree\":true");
	host_leave(listener, net->group, NULL);
	routers_run(net, SECONDS(430));
	ck_assert(routers_have_no_routes(net));
	routers_free(net);
}

TEST_LOOP(a_join_brings_a_running_stream_at_once, 2)
{
	build(_i, 3, TRIANGLE);
	start(RP_2);
	routers_stream(net, source, net->group, 500, SECONDS(500));
	ASSERT_GOT(listener, 0);
	ck_assert_uint_eq(routers_load(net, source, net->group, 1, 2), 0);
	join(listener, net->group);
	assert_delivers(net->group, 100, MILLISECONDS(200));
	routers_free(net);
}

TEST_LOOP(a_listener_may_stay_on_the_shared_tree, 2)
{
	build(_i, 3, TRIANGLE);
	start(RP_2 "%ip pim spt-threshold infinity\n");
	join(listener, net->group);
	assert_delivers(net->group, 100, SECONDS(400));
	ck_assert_uint_eq(listener->last_hop_limit, 64 - 3);
	ck_assert_uint_eq(routers_load(net, source, net->group, 1, 3), 0);
	routers_free(net);
}

TEST_LOOP(the_tree_follows_the_unicast_route, 4)
{
	build(_i, 3, TRIANGLE);
	const char *group = _i < 2 ? net->group : net->ssm_group;

	sim_set_carrier(routers_cable(net, 1, 3), false);
	start("%ip pim rp-address %1\n");
	join(listener, group);
	assert_delivers(group, 10, SECONDS(1));
	ck_assert_uint_eq(listener->last_hop_limit, 64 - 3);
	sim_set_carrier(routers_cable(net, 1, 3), true);
	routers_stream(net, source, group, 1000, SECONDS(20));
	ck_assert(listener->received >= 999 && listener->duplicates == 0);
	ck_assert_uint_eq(routers_load(net, source, group, 1, 2), 0);
	ASSERT_GOT(listener, 100);
	sim_set_carrier(routers_cable(net, 1, 3), false);
	routers_run(net, SECONDS(2));
	assert_delivers(group, 10, SECONDS(1));
	routers_free(net);
}

TEST_LOOP(the_longest_range_chooses_the_rp, 2)
{
	build(_i, 3, TRIANGLE);
	start(_i ? "ipv6 pim rp-address %2\nipv6 pim rp-address %1 group-list ff05::/16\n"
		 : "ip pim rp-address %2\nip pim rp-address %1 group-list 239.0.0.0/8\n");
	join(listener, net->group);
	join(listener, net->other_group);
	routers_assert_shows(net, 1, "%ip mroute", net->group);
	routers_assert_shows(net, 2, "%ip mroute", net->other_group);
	routers_assert_shows(net, 1, "%ip pim rp", "sparse  %1 (this switch)\n");
	routers_configure(net, 0, RP_2);
	routers_run(net, SECONDS(1));
	ck_assert_str_eq(routers_show(net, 1, "%ip mroute"), "");
	assert_delivers(net->group, 10, SECONDS(1));
	routers_free(net);
}

TEST_LOOP(one_router_serves_a_lan_and_another_takes_over, 2)
{
	build(_i, 3, "12 13");
	routers_share_lan(net, listener, 2);
	start("%ip pim rp-address %1\n");
	join(listener, net->group);
	ck_assert_uint_eq(routers_load(net, source, net->group, 1, 2), 0);
	ASSERT_GOT(listener, 100);
	routers_configure(
		net, 2, "%ip pim rp-address %1\ninterface Ethernet1/22\n %ip pim dr-priority 9\n");
	routers_run(net, SECONDS(1));
	ck_assert_uint_eq(routers_load(net, source, net->group, 1, 3), 0);
	ASSERT_GOT(listener, 100);
	fake_kernel_set_carrier(net->at[2]->kernel, net->at[2]->ports.items[1]->device, false);
	routers_run(net, SECONDS(106));
	assert_delivers(net->group, 10, SECONDS(1));
	routers_free(net);
}

/* 2 and 3 lead from the source to a LAN. There 4 and 5 each have a route through a different one.
 */
TEST_LOOP(an_assert_leaves_one_forwarder_and_a_prune_is_overridden, 8)
{
	build(_i, 5, "12 13");
	const struct multicast_host *lan = listener;
	const char *group = _i % 4 < 2 ? net->group : net->ssm_group;
	const char *common = _i < 4 ? "%ip pim rp-address %1\n"
				    : "%ip pim rp-address %1\n%ip pim spt-threshold infinity\n";
	struct multicast_host *other = routers_add_host(net, 5);

	listener = routers_add_host(net, 4);
	routers_share_lan(net, lan, 2);
	routers_share_lan(net, lan, 4);
	routers_share_lan(net, lan, 5);
	routers_configure(net, 0, common);
	for (size_t router = 4; router <= 5; router++)
		routers_configure(net, router,
				  arena_printf(&net->arena,
					       _i % 2 ? "%sipv6 route ::/0 fd00:3:16::%zu"
						      : "%sip route 0.0.0.0/0 10.3.22.%zu",
					       common, router - 2));
	routers_run(net, SECONDS(30));
	join(listener, group);
	join(other, group);
	/* It takes a duplicate to start an assert, on each of the trees. */
	routers_stream(net, source, group, 2, SECONDS(2));
	ck_assert_uint_eq(lan->duplicates, _i < 2 ? 2 : 1);
	assert_delivers(group, 200, SECONDS(800));
	ASSERT_GOT(other, 200);
	routers_assert_shows(net, 3, "%ip mroute json", "\"asserts_won\":[\"Ethernet1/22\"");
	ck_assert_uint_eq(routers_load(net, source, group, 1, 2), 0);
	host_leave(other, group, group == net->group ? NULL : routers_address(net, source));
	assert_delivers(group, 100, SECONDS(20));
	host_leave(listener, group, group == net->group ? NULL : routers_address(net, source));
	routers_run(net, SECONDS(7));
	routers_stream(net, source, group, 10, SECONDS(1));
	ASSERT_GOT(lan, 0);
	routers_free(net);
}

TEST_LOOP(each_policy_stops_only_what_it_denies, 8)
{
	static const struct {
		size_t router;
		const char *lines;
	} policies[] = {
		{ 2, "interface Ethernet1/3\n %ip pim jp-policy ONLY in\n" },
		{ 3, "interface Ethernet1/2\n %ip pim jp-policy ONLY\n" },
		{ 3, "interface Ethernet1/22\n %igmp report-policy ONLY\n" },
		{ 2, "%ip pim register-policy ONLY\n" },
	};

	build(_i, 3, "12 23");
	start(RP_2);
	routers_configure(
		net, policies[_i / 2].router,
		arena_printf(&net->arena,
			     "%sroute-map ONLY permit 10\n match %%ip multicast group %s/%%H\n%s",
			     RP_2, net->group, policies[_i / 2].lines));
	join(listener, net->group);
	join(listener, net->other_group);
	assert_delivers(net->group, 10, SECONDS(1));
	routers_stream(net, source, net->other_group, 10, SECONDS(1));
	ASSERT_GOT(listener, 0);
	routers_free(net);
}

TEST_LOOP(a_neighbor_goes_by_policy_by_goodbye_and_by_bfd, 2)
{
	build(_i, 3, "12 23");
	struct bus *bfdd = bus_new(net->network->clock, "bfdd");
	struct bus_pair *pair = bus_pair_new(net->network->clock, net->at[3]->hub, bfdd);

	start("%ip pim bfd\n");
	routers_assert_shows(net, 1, "%ip pim neighbor", "Ethernet1/2 ");
	routers_configure(
		net, 1,
		"route-map NONE deny 10\ninterface Ethernet1/2\n %ip pim neighbor-policy NONE\n");
	routers_run(net, SECONDS(31));
	ck_assert_str_eq(routers_show(net, 1, "%ip pim neighbor"), "");
	routers_configure(net, 1, "interface Ethernet1/2\n no %ip pim sparse-mode\n");
	routers_run(net, MILLISECONDS(10));
	ck_assert(!strstr(routers_show(net, 2, "%ip pim neighbor"), "Ethernet1/1 "));

	struct ip_address neighbor =
		pim_interface_find(net->at[2]->multicast->router, "Ethernet1/3", net->family)
			->address;
	Weft__BfdState state = WEFT__BFD_STATE__INIT;
	Weft__BfdKey key = WEFT__BFD_KEY__INIT;

	key.interface = "Ethernet1/2";
	key.address = ip_to_field(&neighbor);
	state.key = &key;
	state.status = WEFT__BFD_STATE__STATUS__UP;
	bus_publish(bfdd, &state.base);
	routers_run(net, 0);
	routers_assert_shows(net, 3, "%ip pim neighbor", "yes     up\n");
	state.status = WEFT__BFD_STATE__STATUS__FAILED;
	bus_publish(bfdd, &state.base);
	routers_run(net, 0);
	ck_assert_str_eq(routers_show(net, 3, "%ip pim neighbor"), "");
	bus_pair_free(pair);
	bus_free(bfdd);
	routers_free(net);
}

#define ANYCAST_RP "interface loopback1\n %ip address %R/%H\n %ip router isis CORE\n"

/* A line: the source, its RP 2, the listener's RP 4, the listener. 5 is a way around 4. */
TEST_LOOP(anycast_rps_share_their_sources_and_survive_each_other, 2)
{
	static const char common[] = "%ip pim rp-address %R\n%ip pim spt-threshold infinity\n";
	static const char member[] =
		"%ip pim rp-address %R\n%ip pim anycast-rp %R %2\n%ip pim anycast-rp %R %4\n" ANYCAST_RP;

	build(_i, 5, "12 24 43 25 53");
	routers_configure(net, 0, common);
	routers_configure(net, 2, member);
	routers_configure(net, 4, member);
	routers_run(net, SECONDS(30));
	join(listener, net->group);
	assert_delivers(net->group, 100, SECONDS(500));
	ck_assert_uint_eq(routers_load(net, source, net->group, 4, 3), 100);
	sim_set_carrier(routers_cable(net, 2, 4), false);
	sim_set_carrier(routers_cable(net, 4, 3), false);
	routers_run(net, SECONDS(2));
	assert_delivers(net->group, 100, SECONDS(10));
	routers_free(net);
}

TEST_LOOP(a_restart_of_any_router_loses_nothing, 12)
{
	build(_i, 3, TRIANGLE);
	start(_i < 6 ? RP_2 : RP_2 "%ip pim spt-threshold infinity\n");
	join(listener, net->group);
	join(listener, net->ssm_group);
	assert_delivers(net->group, 10, SECONDS(5));
	sim_switch_crash_pimd(net->at[1 + _i / 2 % 3]);
	for (int i = 0; i < 20; i++) {
		assert_delivers(net->group, 20, MILLISECONDS(400));
		assert_delivers(net->ssm_group, 20, MILLISECONDS(400));
	}
	assert_delivers(net->group, 100, SECONDS(400));
	routers_free(net);
}

/* Two tenants with the same addresses. In each, a routed port sends to a snooped VLAN. */
TEST_LOOP(tenants_route_apart, 2)
{
	struct multicast_host *hosts[6];
	struct text config = { 0 };

	net = routers_new(_i, 1, "");
	for (unsigned int i = 0; i < 6; i++) {
		hosts[i] = multicast_host_new(net->network, net->at[1], i + 1);
		hosts[i]->ipv4 = address_of(i % 3 ? "10.2.0.9" : "10.1.0.9");
		hosts[i]->ipv6 = address_of(i % 3 ? "fd02::9" : "fd01::9");
		VECTOR_APPEND(&net->hosts, hosts[i]);
	}
	for (unsigned int vlan = 10, port = 1; vlan <= 20; vlan += 10, port += 3)
		text_printf(
			&config,
			"%%igmp snooping\nvlan %1$u\nvrf context t%1$u\n"
			"interface Ethernet1/%2$u\n vrf member t%1$u\n %%ip address %3$s\n %%ip pim sparse-mode\n"
			"interface Vlan%1$u\n vrf member t%1$u\n %%ip address %4$s\n %%ip pim sparse-mode\n"
			"interface Ethernet1/%5$u-%6$u\n switchport access vlan %1$u\n",
			vlan, port, _i ? "fd01::1/64" : "10.1.0.1/24",
			_i ? "fd02::1/64" : "10.2.0.1/24", port + 1, port + 2);
	start(text_string(&config));
	source = hosts[0];
	listener = hosts[1];
	join(listener, net->group);
	join(hosts[4], net->group);
	assert_delivers(net->group, 100, SECONDS(600));
	ck_assert_uint_eq(listener->last_hop_limit, 63);
	ck_assert_uint_eq(hosts[2]->received + hosts[4]->received, 0);
	routers_assert_shows(net, 1, "%ip mroute vrf all", "for VRF \"t20\"");
	routers_assert_shows(net, 1, "%ip mroute vrf red", "there is no VRF red");
	host_join(source, net->other_group, NULL);
	routers_run(net, SECONDS(1));
	routers_stream(net, hosts[2], net->other_group, 10, SECONDS(1));
	ASSERT_GOT(source, 10);
	routers_configure(net, 1, "");
	routers_run(net, SECONDS(1));
	ck_assert(routers_have_no_routes(net));
	text_free(&config);
	routers_free(net);
}

TEST(thousands_of_trees_share_their_messages)
{
	build(0, 3, "12 23");
	start("");
	for (unsigned int i = 0; i < 2000; i++)
		host_join(listener, arena_printf(&net->arena, "232.0.%u.%u", i / 250, i % 250),
			  routers_address(net, source));
	routers_run(net, MILLISECONDS(100));
	ck_assert_uint_eq(tables_usage(net->at[1]->tables, TABLE_MROUTE).used, 2000);
	ck_assert_uint_lt(instance_find(net->at[2]->multicast->router, "", IP_V4)
				  ->counters.sent[PIM_JOIN_PRUNE],
			  50);
	assert_delivers("232.0.7.249", 1, SECONDS(1));
	routers_assert_shows(net, 1, "ip mroute", "232.0.7.249");
	routers_assert_shows(net, 3, "ip igmp groups", "232.0.7.249");
	routers_free(net);
}
