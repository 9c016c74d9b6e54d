/*
 * Snooping on whole switches, judged by the frames on the hosts' wires. Most tests run for IGMP
 * and then for MLD.
 */
#include "tests/sim/multicast/host.h"
#include "tests/support/command.h"
#include "tests/support/hex.h"
#include "tests/support/test.h"

#define HOSTS 4

static const struct family {
	enum ip_family family;
	const char *start, *querier, *group, *other_group, *link_group, *all_routers;
} families[] = {
	{ IP_V4, "ip igmp snooping", "10.9.9.9", "239.1.1.1", "239.129.1.1", "224.0.0.251",
	  "224.0.0.13" },
	{ IP_V6, "ipv6 mld snooping", "fe80::9:0:0:9", "ff05::1:3", "ff0e::1:3", "ff02::fb",
	  "ff02::d" },
};

static const struct family *family;
static struct sim_network *network;
static struct sim_switch *first;
/* The first sends. */
static struct multicast_host *hosts[HOSTS];
static struct arena arena;

static void run(microseconds time)
{
	clock_advance(network->clock, time);
}

static const char *setting(const char *rest)
{
	return arena_printf(&arena, " %s %s\n", family->start, rest);
}

static const char *as_querier(void)
{
	return setting(arena_printf(&arena, "querier %s", family->querier));
}

static void configure(struct sim_switch *self, const char *global, const char *settings)
{
	sim_switch_configure(
		self,
		arena_printf(
			&arena,
			"%svlan 10\ninterface Ethernet1/1-4\n switchport access vlan 10\nvlan configuration 10\n%s%s",
			global, setting(""), settings));
}

static void begin(int index)
{
	family = &families[index % 2];
	network = sim_network_new(index);
	first = sim_add_switch(network);
}

static void one_switch(int index, bool queries)
{
	begin(index);
	for (unsigned int i = 0; i < HOSTS; i++)
		hosts[i] = multicast_host_new(network, first, i + 1);
	configure(first, "", queries ? as_querier() : "");
	run(SECONDS(15));
}

static void finish(void)
{
	for (size_t i = 0; i < HOSTS; i++)
		multicast_host_free(hosts[i]);
	sim_network_free(network);
	arena_free(&arena);
}

/* The numbers of the hosts on whose wires one datagram appears. */
static const char *reached(const char *group)
{
	const char *list = "";

	run(MILLISECONDS(10));
	host_send_data(hosts[0], group);
	uint64_t number = clock_now(network->clock);

	run(MILLISECONDS(10));
	for (size_t i = 1; i < HOSTS; i++) {
		ck_assert_uint_eq(hosts[i]->duplicates, 0);
		if (hosts[i]->newest == number)
			list = arena_printf(&arena, "%s%zu", list, i);
	}
	return list;
}

static void assert_steady(const char *list, microseconds duration)
{
	for (int i = 0; i < 100; i++) {
		ck_assert_str_eq(reached(family->group), list);
		run(duration / 100);
	}
}

static void assert_shows(const char *what, const char *expected)
{
	const char *output =
		command_output(snooping_operations, first->multicast->snooping,
			       arena_printf(&arena, "show %s %s", family->start, what));

	ck_assert_msg(strstr(output, expected), "no \"%s\" in:\n%s", expected, output);
}

TEST_LOOP(a_group_goes_only_to_its_listeners, 2)
{
	one_switch(_i, true);
	ck_assert_str_eq(reached(family->group), "");
	host_join(hosts[1], family->group, NULL);
	host_join(hosts[2], family->other_group, NULL); /* It has the same MAC address. */
	assert_steady("1", SECONDS(1000));
	ck_assert_str_eq(reached(family->other_group), "2");
	ck_assert_str_eq(reached(family->link_group), "123");
	assert_shows("groups", arena_printf(&arena, "10    %-18s v%d   D     Eth1/2\n",
					    family->group, 3 - _i));
	host_leave(hosts[1], family->group, NULL);
	run(SECONDS(3));
	ck_assert_str_eq(reached(family->group), "");
	finish();
}

TEST_LOOP(a_listener_may_choose_its_source, 2)
{
	one_switch(_i, true);
	struct address_text sender = ip_format(_i ? &hosts[0]->ipv6 : &hosts[0]->ipv4);

	host_join(hosts[1], family->group, sender.text);
	host_join(hosts[2], family->group, _i ? "fd00::99" : "10.0.0.99");
	host_join(hosts[3], family->group, NULL);
	assert_steady("13", SECONDS(600));
	host_leave(hosts[1], family->group, sender.text);
	run(SECONDS(3));
	ck_assert_str_eq(reached(family->group), "3");
	finish();
}

TEST_LOOP(older_hosts_do_not_silence_each_other, 2)
{
	one_switch(_i, true);
	for (size_t i = 1; i <= 2; i++) {
		hosts[i]->version = IGMP_V2_MLD_V1;
		host_join(hosts[i], family->group, NULL);
	}
	assert_steady("12", SECONDS(1000));
	ck_assert_uint_eq(hosts[1]->reports_heard + hosts[3]->reports_heard, 0);
	finish();
}

TEST_LOOP(a_leave_spares_a_port_that_has_another_listener, 2)
{
	one_switch(_i, true);
	host_join(hosts[1], family->group, NULL);
	run(SECONDS(1));
	host_leave(hosts[1], family->group, NULL);
	VECTOR_APPEND(&hosts[1]->wishes, (struct host_wish){ .group = address_of(family->group) });
	assert_steady("1", SECONDS(10));
	configure(first, "", arena_printf(&arena, "%s%s", as_querier(), setting("fast-leave")));
	host_leave(hosts[1], family->group, NULL);
	ck_assert_str_eq(reached(family->group), "");
	finish();
}

TEST_LOOP(a_silent_listener_is_forgotten, 2)
{
	one_switch(_i, true);
	host_join(hosts[1], family->group, NULL);
	hosts[1]->wishes.count = 0;
	assert_steady("1", SECONDS(255));
	run(SECONDS(15));
	ck_assert_str_eq(reached(family->group), "");
	finish();
}

TEST_LOOP(a_vlan_floods_whenever_it_has_no_querier, 2)
{
	one_switch(_i, false);
	host_join(hosts[1], family->group, NULL);
	ck_assert_str_eq(reached(family->group), "123");
	assert_shows("", "state: no-querier");
	host_send_query(hosts[3], family->family);
	assert_steady("123", SECONDS(8));
	run(SECONDS(2));
	ck_assert_str_eq(reached(family->group), "13");
	assert_shows("querier", "Ethernet1/4");
	assert_shows("mrouter", "10    Eth1/4        D ");
	run(SECONDS(250));
	ck_assert_str_eq(reached(family->group), "123");
	finish();
}

TEST_LOOP(the_lowest_address_queries_until_it_falls_silent, 2)
{
	one_switch(_i, true);
	host_join(hosts[1], family->group, NULL);
	host_send_query(hosts[3], family->family);
	run(SECONDS(1));
	hosts[1]->queries_heard = 0;
	run(SECONDS(250));
	ck_assert_uint_eq(hosts[1]->queries_heard, 0);
	for (int i = 0; i < 100; i++, run(SECONDS(1)))
		ck_assert_int_eq(reached(family->group)[0], '1');
	assert_shows("querier", "Switch querier");
	ck_assert_str_eq(reached(family->group), "1");
	finish();
}

TEST_LOOP(a_pim_router_gets_every_group_and_report, 2)
{
	one_switch(_i, true);
	struct ip_address to = address_of(family->all_routers);

	host_send_message(hosts[3], &to, IPPROTO_PIM, hex_parse(&arena, "20000000 0001 0002 0069"));
	ck_assert_str_eq(reached(family->group), "3");
	host_join(hosts[1], family->group, NULL);
	ck_assert_str_eq(reached(family->group), "13");
	ck_assert_uint_eq(hosts[3]->reports_heard, 1);
	run(SECONDS(106));
	ck_assert_str_eq(reached(family->group), "1");
	finish();
}

TEST_LOOP(static_ports_follow_the_configuration, 2)
{
	one_switch(_i, true);
	configure(first, "",
		  arena_printf(&arena, "%s%s%s", as_querier(),
			       setting("mrouter interface Ethernet1/4"),
			       setting(arena_printf(&arena, "static-group %s interface Ethernet1/3",
						    family->group))));
	assert_steady("23", SECONDS(600));
	ck_assert_str_eq(reached(family->other_group), "3");
	configure(first, "", as_querier());
	ck_assert_str_eq(reached(family->group), "");
	configure(first, arena_printf(&arena, "no %s\n", family->start), as_querier());
	ck_assert_str_eq(reached(family->group), "123");
	finish();
}

TEST_LOOP(a_port_that_comes_back_is_asked_at_once, 2)
{
	one_switch(_i, true);
	struct device *device = first->ports.items[1]->device;

	run(SECONDS(30));
	host_join(hosts[1], family->group, NULL);
	run(SECONDS(1));
	fake_kernel_set_carrier(first->kernel, device, false);
	run(SECONDS(1));
	assert_shows("", "Number of groups: 0");
	fake_kernel_set_carrier(first->kernel, device, true);
	run(SECONDS(2));
	ck_assert_str_eq(reached(family->group), "1");
	finish();
}

/* With its own querier, and then with another's, which stays silent meanwhile. */
TEST_LOOP(a_restart_neither_loses_nor_floods, 8)
{
	bool queries = _i < 4;

	one_switch(_i, queries);
	if (!queries)
		host_send_query(hosts[3], family->family);
	host_join(hosts[1], family->group, NULL);
	run(SECONDS(15));
	sim_switch_crash_pimd(first);
	assert_steady(queries ? "1" : "13", SECONDS(5));
	assert_shows("", "state: pruning");
	assert_shows("groups", "Eth1/2");
	finish();
}

TEST(too_many_memberships_flood_rather_than_lose)
{
	one_switch(0, true);
	struct ip_address to = address_of("224.0.0.22");

	for (uint32_t group = 0; group <= MEMBERSHIP_LIMIT; run(MILLISECONDS(1))) {
		uint8_t bytes[8 + 8 * 128];
		struct writer out = writer_over(bytes, sizeof(bytes));

		writer_uint(&out, 8, UINT64_C(0x22) << 56 | 128);
		while (writer_room(&out))
			writer_uint(&out, 8,
				    (uint64_t)RECORD_IS_EXCLUDE << 56 | (0xe1000000 + group++));
		host_send_message(hosts[1], &to, IPPROTO_IGMP, cursor_over(bytes, out.length));
	}
	ck_assert_str_eq(reached(family->group), "123");
	assert_shows("statistics", "membership-limit  1\n");
	assert_shows("groups", "225.0.127.255");
	run(SECONDS(300));
	ck_assert_str_eq(reached(family->group), "");
	finish();
}

/* A line of three switches. The middle one has no edge port, and the last has hosts 2 and 3. */
TEST_LOOP(fabricpath_prunes_its_trees_by_group, 2)
{
	static const char fabric[] = "feature-set fabricpath\nvlan 10\n mode fabricpath\n"
				     "interface Ethernet1/11-12\n switchport mode fabricpath\n";

	begin(_i);
	struct sim_switch *middle = sim_add_switch(network), *last = sim_add_switch(network);

	sim_add_cable(network, first, 11, middle, 11);
	const struct wire *far_link = sim_add_cable(network, middle, 12, last, 11)->wire;

	for (unsigned int i = 0; i < HOSTS; i++)
		hosts[i] = multicast_host_new(network, i < 2 ? first : last, i + 1);
	configure(first, fabric, as_querier());
	sim_switch_configure(middle, fabric);
	configure(last, fabric, "");
	run(SECONDS(60));
	host_join(hosts[2], family->group, NULL);
	run(SECONDS(2));
	assert_steady("2", SECONDS(600));
	uint64_t before = far_link->frames_sent;

	for (int i = 0; i < 50; i++)
		ck_assert_str_eq(reached(family->other_group), "");
	ck_assert_uint_lt(far_link->frames_sent - before, 10);
	finish();
}
