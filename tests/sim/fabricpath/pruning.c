/*
 * tests/sim/fabricpath/pruning.c - GM-LSPs, and who gets which flood.
 */
#include "tests/sim/fabricpath/walk.h"

#define GROUP	   "239.1.1.1"
#define IPV6_GROUP "ff3e::1"

#define ASSERT_RECEIVERS(domain, vlan, group, expected) \
	for (uint32_t ftag = 1; ftag <= 2; ftag++)      \
	ck_assert_str_eq(flood_receivers(domain, FLOOD(2, ftag, vlan, group)), expected)

/* Station 1 is the hub of a star, and 2 sends. */
static struct domain *start_star(void)
{
	struct domain *domain = fabricpath_network(1, "1-2 1-3 1-4");

	fabricpath_start(domain);
	return domain;
}

static void snoop_everywhere(struct domain *domain)
{
	for (unsigned int number = 1; number <= 4; number++) {
		station_snoop(domain->stations[number], 10, false, false);
		station_snoop(domain->stations[number], 10, true, false);
	}
	domain_run(domain, SECONDS(1));
}

TEST(a_group_goes_to_listeners_routers_and_those_who_do_not_snoop)
{
	struct domain *domain = start_star();

	ASSERT_RECEIVERS(domain, 10, GROUP, "1 3 4");
	snoop_everywhere(domain);
	ASSERT_RECEIVERS(domain, 10, GROUP, "");
	ASSERT_RECEIVERS(domain, 10, NULL, "1 3 4");
	station_listen(domain->stations[3], 10, GROUP, true);
	station_listen(domain->stations[4], 10, IPV6_GROUP, true);
	domain_run(domain, MILLISECONDS(5));
	ASSERT_RECEIVERS(domain, 10, GROUP, "1 3");
	ASSERT_RECEIVERS(domain, 10, IPV6_GROUP, "1 4");
	station_snoop(domain->stations[4], 10, false, true);
	domain_run(domain, SECONDS(1));
	ASSERT_RECEIVERS(domain, 10, GROUP, "1 3 4");
	ASSERT_RECEIVERS(domain, 10, "239.9.9.9", "1 4");
	ASSERT_RECEIVERS(domain, 10, "ff3e::9", "");
	ASSERT_SHOWS(domain, 1, "show fabricpath mroute vlan 10",
		     "10    239.1.1.1             1     Eth1/2 Eth1/3\n");
	ASSERT_SHOWS(domain, 1, "show fabricpath isis database mgroup detail",
		     "VLANs         :  10-10  Topology : 0  IPv4 router\n");
	station_listen(domain->stations[3], 10, GROUP, false);
	domain_run(domain, SECONDS(1));
	ASSERT_RECEIVERS(domain, 10, GROUP, "1 4");
	domain_free(domain);
}

TEST(the_churn_of_groups_runs_no_spf)
{
	struct domain *domain = start_star();

	snoop_everywhere(domain);
	for (unsigned int number = 1; number <= 4; number++)
		station_run(domain->stations[number], "clear fabricpath isis statistics");
	/* Enough for many fragments, and for a result in several parts. */
	for (unsigned int i = 0; i < 2000; i++) {
		station_listen(domain->stations[3], 10,
			       arena_printf(&domain->texts, "239.0.%u.%u", i / 250, i % 250), true);
		if (i % 100 == 0)
			domain_run(domain, MILLISECONDS(200));
	}
	domain_run(domain, SECONDS(1));
	ASSERT_RECEIVERS(domain, 10, "239.0.7.249", "1 3");
	ASSERT_SHOWS(domain, 2, "show fabricpath mroute", "239.0.7.249           2     Eth1/1\n");
	for (unsigned int number = 1; number <= 4; number++)
		ASSERT_SHOWS(domain, number, "show fabricpath isis", "SPF runs: 0,");
	domain_free(domain);
}

TEST(a_vlan_goes_where_it_is_in_fabricpath_mode)
{
	struct domain *domain = start_star();

	station_configure(domain->stations[2], "vlan 20,4094\n mode fabricpath");
	station_configure(domain->stations[3], "vlan 4000-4094\n mode fabricpath");
	station_configure(domain->stations[4], "vlan 20,4094");
	domain_run(domain, SECONDS(1));
	ASSERT_RECEIVERS(domain, 4094, NULL, "1");
	ck_assert(station_has_fault(domain->stations[1], "fabricpath-vlan-missing"));
	station_configure(domain->stations[1], "vlan 4094\n mode fabricpath");
	domain_run(domain, SECONDS(1));
	ASSERT_RECEIVERS(domain, 4094, NULL, "1 3");
	ASSERT_RECEIVERS(domain, 20, NULL, "");
	ck_assert(!station_has_fault(domain->stations[1], "fabricpath-vlan-missing"));
	domain_free(domain);
}

TEST(vlan_pruning_asks_only_for_vlans_with_a_live_edge_port)
{
	struct domain *domain = start_star();

	for (unsigned int number = 1; number <= 4; number++)
		station_configure(domain->stations[number],
				  "fabricpath domain default\n vlan-pruning");
	station_activate_vlan(domain->stations[4], 10, true);
	domain_run(domain, SECONDS(1));
	ASSERT_RECEIVERS(domain, 10, NULL, "1 4");
	station_activate_vlan(domain->stations[4], 10, false);
	domain_run(domain, SECONDS(1));
	ASSERT_RECEIVERS(domain, 10, NULL, "");
	domain_free(domain);
}

#define SWITCHES 16

struct wishes {
	bool floods[SWITCHES + 1];
	bool group[SWITCHES + 1];
};

static struct wire *link_with_metrics(struct domain *domain, unsigned int one, unsigned int other)
{
	struct wire *wire = fabricpath_link(domain, one, other);
	struct station *ends[] = { domain->stations[one], domain->stations[other] };

	/* Few values, so that there are many ties; and the two directions differ. */
	for (size_t i = 0; i < ARRAY_SIZE(ends); i++)
		station_configure(ends[i], "interface Ethernet1/%u\n fabricpath isis metric %u",
				  ends[i]->port_count,
				  1 + (unsigned int)random_below(&domain->dice, 2));
	return wire;
}

/* The first SWITCHES - 2 links span it. The last two switches are overloaded, and hang on twice. */
static void build_random_graph(struct domain *domain)
{
	struct random *dice = &domain->dice;
	unsigned int transit = SWITCHES - 2;

	for (unsigned int number = 2; number <= SWITCHES; number++)
		link_with_metrics(domain, number, 1 + random_below(dice, MIN(number - 1, transit)));
	for (unsigned int i = 0; i < SWITCHES; i++) {
		unsigned int one = SWITCHES - i % 8, other = 1 + random_below(dice, transit);

		/* Some are parallel, and their ports are in different orders at the two ends. */
		for (uint64_t copies = 1 + random_below(dice, 2); one != other && copies > 0;
		     copies--)
			link_with_metrics(domain, one, other);
	}
	for (unsigned int number = 1; number <= SWITCHES; number++)
		station_configure(domain->stations[number],
				  "fabricpath domain default\n vlan-pruning\n root-priority %u\n%s",
				  (unsigned int)random_below(dice, 3),
				  number > transit ? " set-overload-bit always" : "");
}

static struct wishes make_wishes(struct domain *domain)
{
	struct wishes wishes = { 0 };

	for (unsigned int number = 1; number <= SWITCHES; number++) {
		struct station *station = domain->stations[number];
		bool active = random_below(&domain->dice, 3) > 0;
		bool listens = active && random_below(&domain->dice, 3) == 0;
		bool has_router = active && random_below(&domain->dice, 8) == 0;

		station_activate_vlan(station, 10, active);
		station_snoop(station, 10, false, has_router);
		station_listen(station, 10, GROUP, listens);
		wishes.floods[number] = active;
		wishes.group[number] = listens || has_router;
	}
	return wishes;
}

static void assert_exactly_once(const struct walk *walk, struct flood flood, const bool *wanted)
{
	walk_flood(walk, &flood);
	for (unsigned int number = 1; number <= SWITCHES; number++) {
		bool needed = number != flood.source && (wanted[number] || flood.passed_on[number]);

		if (flood.copies[number] != needed)
			ck_abort_msg("s%u got %u of s%u's flood on FTAG %u", number,
				     flood.copies[number], flood.source, flood.ftag);
		if (number > SWITCHES - 2 && number != flood.source && flood.passed_on[number])
			ck_abort_msg("s%u is overloaded, and a parent", number);
	}
}

TEST_LOOP(on_random_graphs_every_flood_reaches_each_interested_switch_once, 6)
{
	struct domain *domain = domain_new(_i);

	build_random_graph(domain);
	VECTOR_FOR_EACH(wire, &domain->wires)
		(*wire)->loss_percent = _i % 2 * 5;
	fabricpath_start(domain);
	for (size_t round = 0; round < 3; round++) {
		struct wishes wishes = make_wishes(domain);

		for (size_t i = SWITCHES - 1; round > 0 && i < domain->wires.count; i++)
			domain_set_carrier(domain, domain->wires.items[i],
					   random_below(&domain->dice, 3) > 0);
		domain_run(domain, SECONDS(30));
		struct walk *walk = walk_new(domain);

		for (unsigned int source = 1; source <= SWITCHES; source++) {
			for (uint32_t ftag = 1; ftag <= 2; ftag++) {
				assert_exactly_once(walk, FLOOD(source, ftag, 10, NULL),
						    wishes.floods);
				assert_exactly_once(walk, FLOOD(source, ftag, 10, GROUP),
						    wishes.group);
			}
		}
		walk_free(walk);
	}
	domain_free(domain);
}
