/*
 * VNIs that flood to groups: spines 1 and 2, leaves 3 to 6. Leaf 6 has another VNI and group.
 */
#include "tests/sim/multicast/routers.h"
#include "tests/support/command.h"
#include "tests/support/test.h"

#define LEAVES 4

enum underlay { ANYCAST, SOURCE_SPECIFIC, PHANTOM, RP_ON_A_LEAF };

static struct routers *net;
static struct sim_host *hosts[LEAVES];

static void write_pim(struct text *out, enum underlay underlay, size_t router)
{
	bool ipv6 = net->family == IP_V6;

	if (underlay != SOURCE_SPECIFIC)
		text_append(out, underlay == PHANTOM   ? "%ip pim rp-address %R bidir\n"
				 : underlay == ANYCAST ? "%ip pim rp-address %R\n"
						       : "%ip pim rp-address %4\n");
	if (router > 2)
		return;
	if (underlay == ANYCAST)
		text_append(
			out,
			"%ip pim anycast-rp %R %1\n%ip pim anycast-rp %R %2\ninterface loopback1\n %ip address %R/%H\n %ip router isis CORE\n");
	if (underlay == PHANTOM)
		text_printf(
			out,
			"interface loopback1\n %%ip address %s/%zu\n %%ip router isis CORE\n %%ip pim sparse-mode\n",
			ipv6 ? "fd99::2" : "10.99.0.2", (ipv6 ? 127 : 31) - router);
}

static void write_leaf(struct text *out, size_t leaf, const char *group, bool has_bgp)
{
	text_printf(
		out,
		"vlan 10\n vn-segment %1$d\ninterface Ethernet1/60\n switchport access vlan 10\n"
		"interface nve1\n source-interface loopback0\n member vni %1$d\n  mcast-group %2$s\n",
		leaf == 6 ? 20 : 10, group);
	if (!has_bgp)
		return;
	text_append(out, " host-reachability protocol bgp\nrouter bgp 65000\n");
	for (size_t other = 3; other <= 6; other++)
		if (other != leaf)
			text_printf(
				out,
				" neighbor %%%zu\n  remote-as 65000\n  update-source loopback0\n  address-family l2vpn evpn\n   send-community extended\n",
				other);
}

static void build(int seed, enum underlay underlay, bool has_bgp)
{
	net = routers_new(seed, 6, "13 14 15 16 23 24 25 26");
	for (size_t router = 1; router <= 6; router++) {
		struct text lines = { 0 };

		write_pim(&lines, underlay, router);
		if (router > 2) {
			hosts[router - 3] = sim_add_host(net->network, net->at[router], 60);
			write_leaf(&lines, router,
				   router == 6			 ? net->other_group
				   : underlay == SOURCE_SPECIFIC ? net->ssm_group
								 : net->group,
				   has_bgp);
		}
		routers_configure(net, router, text_string(&lines));
		text_free(&lines);
	}
	routers_run(net, SECONDS(60));
}

static uint64_t frames_to_leaf_6(void)
{
	return routers_cable(net, 1, 6)->wire->frames_sent +
	       routers_cable(net, 2, 6)->wire->frames_sent;
}

static void assert_floods(size_t sender, size_t count)
{
	sim_reset_counts(net->network);
	for (size_t i = 0; i < count; i++) {
		sim_host_send(hosts[sender], NULL);
		routers_run(net, MILLISECONDS(3));
	}
	routers_run(net, MILLISECONDS(5));
	for (size_t i = 0; i < LEAVES; i++)
		ck_assert_msg(hosts[i]->received == (i == sender || i == 3 ? 0 : count),
			      "host %zu got %zu of %zu's %zu", i, hosts[i]->received, sender,
			      count);
}

static void assert_fabric_works(void)
{
	uint64_t before = frames_to_leaf_6();

	for (size_t sender = 0; sender < 3; sender++)
		assert_floods(sender, 30);
	ck_assert_uint_lt(frames_to_leaf_6() - before, 20);
	sim_reset_counts(net->network);
	sim_host_send(hosts[0], hosts[1]);
	routers_run(net, MILLISECONDS(10));
	ck_assert(hosts[1]->received == 1 && hosts[2]->strays == 0);
}

static void fail_spine(size_t spine)
{
	for (size_t leaf = 3; leaf <= 6; leaf++)
		sim_set_carrier(routers_cable(net, spine, leaf), false);
	routers_run(net, SECONDS(3));
}

static const char *show(size_t leaf, const char *line)
{
	return command_output(forwarding_operations, net->at[leaf]->forwarding, line);
}

TEST_LOOP(evpn_floods_once_from_the_first_frame_and_survives_a_spine, 4)
{
	build(2 * _i, _i, true);
	assert_fabric_works();
	ck_assert(strstr(show(3, "show nve vni"), _i == SOURCE_SPECIFIC
							  ? "232.1.1.1         Up    CP"
							  : "239.1.1.1         Up    CP"));
	routers_run(net, SECONDS(500));
	assert_fabric_works();
	fail_spine(1);
	assert_fabric_works();
	routers_free(net);
}

TEST_LOOP(flood_and_learn_finds_its_vteps_and_forgets_them, 6)
{
	build(_i, _i < 2 ? ANYCAST : _i < 4 ? PHANTOM : RP_ON_A_LEAF, false);
	ck_assert(!strstr(show(3, "show nve peers"), "DP"));
	assert_fabric_works();
	ck_assert(strstr(show(3, "show nve peers"), routers_expand(net, "%5")) &&
		  strstr(show(3, "show nve peers"), "Up    DP"));
	sim_switch_crash_pimd(net->at[1]);
	sim_switch_crash_pimd(net->at[4]);
	for (int i = 0; i < 10; i++, routers_run(net, SECONDS(1)))
		assert_fabric_works();
	/* Until then a spine may wait for a shared tree that once brought these sources. */
	routers_run(net, SECONDS(220));
	fail_spine(1 + _i % 2);
	assert_fabric_works();
	routers_run(net, SECONDS(2800));
	ck_assert(!strstr(show(3, "show nve peers"), "DP"));
	routers_configure(net, 0, "");
	routers_run(net, SECONDS(300));
	ck_assert(routers_have_no_routes(net));
	routers_free(net);
}

TEST(five_hundred_and_twelve_groups_each_have_their_tree)
{
	struct text leaf = { 0 };

	net = routers_new(0, 3, "12 13");
	for (unsigned int vlan = 1; vlan <= 512; vlan++)
		text_printf(
			&leaf,
			"vlan %1$u\n vn-segment %1$u\ninterface nve1\n member vni %1$u mcast-group 239.0.%2$u.%3$u\n",
			vlan, vlan / 256, vlan % 256);
	text_append(
		&leaf,
		"interface nve1\n source-interface loopback0\ninterface Ethernet1/60\n switchport access vlan 512\nip pim rp-address %1\n");
	hosts[0] = sim_add_host(net->network, net->at[2], 60);
	hosts[1] = sim_add_host(net->network, net->at[3], 60);
	routers_configure(net, 1, "ip pim rp-address %1");
	routers_configure(net, 2, text_string(&leaf));
	routers_configure(net, 3, text_string(&leaf));
	routers_run(net, SECONDS(30));
	ck_assert_uint_eq(tables_usage(net->at[1]->tables, TABLE_MROUTE).used, 1536);
	sim_host_send(hosts[0], NULL);
	routers_run(net, SECONDS(1));
	ck_assert_uint_eq(hosts[1]->received, 1);
	text_free(&leaf);
	routers_free(net);
}
