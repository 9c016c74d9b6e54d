/*
 * FTAG trees as isisd computes them. tests/sim/fabric/ftag_floods.c sends frames along them.
 */
#include "tests/sim/isis/inspect.h"

#define ASSERT_TREES(domain, number, expected)                                      \
	ck_assert_str_eq(station_run((domain)->stations[number], "show isis ftag"), \
			 "IS-IS process: CORE VRF: default\n" expected)

static void make_spine(struct domain *domain, unsigned int number, const char *trees)
{
	station_configure(domain->stations[number], "feature coop\nrouter isis CORE\n ftag root %s",
			  trees);
}

static void make_leaf(struct domain *domain, unsigned int number)
{
	station_configure(domain->stations[number],
			  "coop\n source-interface loopback0\n oracle 10.0.0.1\n"
			  "interface nve1\n source-interface loopback0\n"
			  " host-reachability protocol coop");
}

/* Spines 1 and 2, and leaves 3 and 4, whose ports have the spines' numbers. */
static struct domain *make_clos(void)
{
	struct domain *domain = domain_new(1);

	for (unsigned int leaf = 3; leaf <= 4; leaf++) {
		domain_link(domain, 1, leaf);
		domain_link(domain, 2, leaf);
		make_leaf(domain, leaf);
	}
	make_spine(domain, 1, "0");
	make_spine(domain, 2, "11");
	domain_start(domain);
	return domain;
}

static void set_carrier(struct domain *domain, unsigned int number, unsigned int port, bool up)
{
	domain_set_carrier(domain, domain->stations[number]->ports[port].wire, up);
	domain_run(domain, SECONDS(10));
}

TEST(a_leaf_without_a_direct_link_is_reached_through_another)
{
	struct domain *domain = make_clos();

	ASSERT_TREES(domain, 3,
		     "FTAG 0, root s1, level 2, active\n"
		     "  Ethernet1/1      s1.00                parent  VTEPs: 1\n"
		     "FTAG 11, root s2, level 2, active\n"
		     "  Ethernet1/2      s2.00                parent  VTEPs: 1\n");
	set_carrier(domain, 4, 1, false);
	ASSERT_SHOWS(domain, 3, "show isis ftag",
		     "FTAG 0, root s1, level 2, active\n"
		     "  Ethernet1/1      s1.00                parent  VTEPs: 0\n"
		     "  Ethernet1/2      s2.00                child   VTEPs: 1\n");
	ASSERT_SHOWS(domain, 4, "show isis ftag",
		     "FTAG 0, root s1, level 2, active\n"
		     "  Ethernet1/2      s2.00                parent  VTEPs: 1\n");
	domain_free(domain);
}

TEST(a_root_moves_by_configuration_and_never_by_failure)
{
	struct domain *domain = make_clos();

	set_carrier(domain, 1, 1, false);
	set_carrier(domain, 1, 2, false);
	ASSERT_SHOWS(domain, 3, "show isis ftag", "FTAG 0, root s1, level 2, root-gone\nFTAG 11");
	make_spine(domain, 2, "0,11");
	domain_run(domain, SECONDS(10));
	ASSERT_SHOWS(domain, 3, "show isis ftag", "FTAG 0, root s2, level 2, active");
	ck_assert(!station_has_fault(domain->stations[3], "ftag-root-conflict"));

	set_carrier(domain, 1, 1, true);
	ASSERT_SHOWS(domain, 3, "show isis ftag", "FTAG 0, root s2, level 2, active");
	ck_assert(station_has_fault(domain->stations[3], "ftag-root-conflict"));
	station_configure(domain->stations[1], "router isis CORE\n no ftag root");
	station_configure(domain->stations[2], "router isis CORE\n no ftag root");
	domain_run(domain, SECONDS(10));
	ASSERT_SHOWS(domain, 3, "show isis ftag", "No FTAG tree has a root");
	ck_assert(!station_has_fault(domain->stations[3], "ftag-root-conflict"));
	domain_free(domain);
}

TEST(the_trees_of_one_root_take_different_parallel_links)
{
	struct domain *domain = domain_new(1);

	domain_link(domain, 1, 2);
	domain_link(domain, 1, 2);
	make_spine(domain, 1, "0,2");
	make_leaf(domain, 2);
	domain_start(domain);
	ASSERT_TREES(domain, 1,
		     "FTAG 0, root s1, level 2, active\n"
		     "  Ethernet1/2      s2.00                child   VTEPs: 1\n"
		     "FTAG 2, root s1, level 2, active\n"
		     "  Ethernet1/1      s2.00                child   VTEPs: 1\n");
	ASSERT_TREES(domain, 2,
		     "FTAG 0, root s1, level 2, active\n"
		     "  Ethernet1/2      s1.00                parent  VTEPs: 0\n"
		     "FTAG 2, root s1, level 2, active\n"
		     "  Ethernet1/1      s1.00                parent  VTEPs: 0\n");
	domain_free(domain);
}

TEST(no_tree_crosses_a_router_that_takes_no_part)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 3);
	make_spine(domain, 1, "0");
	make_leaf(domain, 3);
	domain_start(domain);
	ASSERT_TREES(domain, 3, "FTAG 0, root s1, level 2, root-gone\n");
	station_configure(domain->stations[2], "feature coop");
	domain_run(domain, SECONDS(10));
	ASSERT_SHOWS(domain, 1, "show isis ftag", "s2.00                child   VTEPs: 1\n");
	domain_free(domain);
}

TEST(a_shared_segment_is_one_branch)
{
	struct domain *domain = domain_new(1);

	domain_lan(domain, 3);
	make_spine(domain, 1, "5");
	make_leaf(domain, 2);
	make_leaf(domain, 3);
	domain_start(domain);
	domain_run(domain, SECONDS(30));
	ASSERT_SHOWS(domain, 1, "show isis ftag", "child   VTEPs: 2\n");
	ASSERT_SHOWS(domain, 2, "show isis ftag", "parent  VTEPs: 1\n");
	domain_free(domain);
}
