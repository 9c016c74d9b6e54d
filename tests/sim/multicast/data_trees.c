/*
 * Data trees, which spare the leaves that have no listener.
 */
#include "tests/sim/multicast/tenant.h"

#define TREES "fabric multicast $ipv mroute vrf blue"

static struct multicast_host *source, *listener, *latecomer;

/* The range holds one group. A datagram has 52 or 72 bytes, so 100 a second pass 20 kbit/s. */
static void begin(int variant, bool is_source_specific, const char *options)
{
	static const char *const ranges[2][2] = { { "239.9.9.9/32", "232.9.9.9/32" },
						  { "ff05::99/128", "ff3e::8000:99/128" } };

	tenant_begin(variant | 2);
	source = tenant_add_host(2, 21, 100);
	listener = tenant_add_host(3, 21, 101);
	latecomer = tenant_add_host(4, 31, 102);
	tenant_start(
		arena_printf(&blue.net->arena,
			     " address-family $ipv unicast\n  mdt data vxlan %s threshold 20 %s\n",
			     ranges[blue.net->family == IP_V6][is_source_specific], options));
	host_join(listener, blue.group, NULL);
	host_join(listener, blue.other_group, NULL);
	tenant_prime(source, blue.group);
}

static void send_for(const char *group, size_t seconds, size_t rate)
{
	routers_stream(blue.net, source, group, seconds * rate, SECONDS(seconds));
	routers_run(blue.net, MILLISECONDS(2));
	ASSERT_GOT(listener, seconds * rate);
}

TEST_LOOP(a_busy_stream_moves_to_a_data_tree_and_back_without_loss, 4)
{
	begin(_i & 1, _i & 2, "");
	send_for(blue.group, 6, 10);
	ASSERT_LACKS(2, TREES, "Data tree");
	send_for(blue.group, 5, 1000);
	ASSERT_SHOWS(3, TREES, "by data tree");
	ASSERT_SHOWS(3, "bgp $ipv mvpn route-type 3 detail",
		     _i & 2 ? "Tunnel: pim-ssm %2 " : "Tunnel: pim-sm %2 ");
	ck_assert_uint_eq(tenant_load(source, blue.group, 5), 0);
	ck_assert_uint_eq(tenant_load(source, blue.group, 4), 0);

	host_join(latecomer, blue.group, NULL);
	routers_run(blue.net, MILLISECONDS(50));
	send_for(blue.group, 1, 100);
	ASSERT_GOT(latecomer, 100);

	send_for(blue.group, 35, 10);
	ASSERT_LACKS(1, "bgp $ipv mvpn", "[3]:[");
	ck_assert_uint_eq(tenant_load(source, blue.group, 5), 100);
	tenant_end();
}

TEST(a_stream_waits_on_the_default_tree_until_a_group_is_given_back)
{
	begin(0, false, "");
	send_for(blue.group, 5, 100);
	tenant_prime(source, blue.other_group);
	send_for(blue.other_group, 5, 100);
	ck_assert_uint_eq(tenant_load(source, blue.other_group, 5), 100);
	ASSERT_LACKS(2, "fabric multicast", "trees: 1, times without a free group: 0");
	send_for(blue.other_group, 32, 100);
	ck_assert_uint_eq(tenant_load(source, blue.other_group, 5), 0);
	tenant_end();
}

TEST(a_data_tree_loses_nothing_when_pimd_is_killed_at_either_end)
{
	begin(0, false, "");
	send_for(blue.group, 5, 100);
	for (size_t leaf = 2; leaf <= 3; leaf++) {
		sim_switch_crash_pimd(blue.net->at[leaf]);
		send_for(blue.group, 14, 100);
		ck_assert_uint_eq(tenant_load(source, blue.group, 5), 0);
	}
	tenant_end();
}

TEST(a_route_map_chooses_the_streams)
{
	begin(0, false,
	      "route-map BUSY seq 10\nroute-map BUSY permit 10\n match ip multicast group 226.1.1.8/32");
	send_for(blue.group, 5, 100);
	ck_assert_uint_eq(tenant_load(source, blue.group, 5), 100);
	tenant_prime(source, blue.other_group);
	send_for(blue.other_group, 5, 100);
	ck_assert_uint_eq(tenant_load(source, blue.other_group, 5), 0);
	tenant_end();
}
