/*
 * tests/sim/fabricpath/paths.c - routes, roots, trees, topologies and overload.
 */
#include "tests/sim/fabricpath/walk.h"

/* Spines 10 to 40, and edges 100 to 300. */
#define CLOS "100-10 100-20 100-30 100-40 200-10 200-20 200-30 200-40 300-10 300-20 300-30 300-40"

static struct domain *start(const char *links)
{
	struct domain *domain = fabricpath_network(1, links);

	fabricpath_number_all(domain);
	fabricpath_start(domain);
	return domain;
}

static void configure_domain(struct domain *domain, unsigned int number, const char *lines)
{
	station_configure(domain->stations[number], "fabricpath domain default\n%s", lines);
	domain_run(domain, SECONDS(1));
}

TEST(equal_paths_cost_40_a_link_and_follow_failures)
{
	struct domain *domain = start(CLOS);

	ASSERT_SWITCH_ROUTE(domain, 100, 0, 20, "40 via 2");
	ASSERT_SWITCH_ROUTE(domain, 100, 0, 300, "80 via 1 2 3 4");
	ASSERT_SHOWS(domain, 100, "show fabricpath route switchid 300",
		     "FabricPath Unicast Route Table for Topology-Default\n\n"
		     "1/300/0, number of next-hops: 4\n"
		     "  via Eth1/1, [115/80], 0 day/s 00:00:0");
	domain_set_carrier(domain, domain->wires.items[9], false);
	domain_run(domain, MILLISECONDS(5));
	ASSERT_SWITCH_ROUTE(domain, 100, 0, 300, "80 via 1 3 4");
	configure_domain(domain, 100, "maximum-paths 2\nreference-bandwidth 200 gbps");
	ASSERT_SWITCH_ROUTE(domain, 100, 0, 300, "60 via 1 3");
	domain_free(domain);
}

TEST(a_route_has_at_most_16_paths)
{
	struct domain *domain = domain_new(1);

	for (size_t i = 0; i < 18; i++)
		fabricpath_link(domain, 1, 2);
	fabricpath_number_all(domain);
	fabricpath_start(domain);
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16");
	ASSERT_TREE(domain, 1, 1, "root 2 via 18");
	ASSERT_TREE(domain, 1, 2, "root 1 via 1");
	domain_free(domain);
}

TEST(roots_go_by_priority_and_then_system_id)
{
	struct domain *domain = start(CLOS);

	ASSERT_TREE(domain, 10, 1, "root 300 via 3");
	ASSERT_TREE(domain, 10, 2, "root 200 via 1 2 3");
	configure_domain(domain, 10, "root-priority 255");
	configure_domain(domain, 40, "root-priority 65");
	ASSERT_TREE(domain, 100, 1, "root 10 via 1");
	ASSERT_TREE(domain, 300, 1, "root 10 via 1 2 3 4");
	ASSERT_TREE(domain, 300, 2, "root 40 via 4");
	ASSERT_SHOWS(domain, 100, "show fabricpath isis database detail",
		     "255                  Topology : 0  Second root : 40\n");
	ASSERT_SHOWS(domain, 300, "show fabricpath multicast trees ftag 1",
		     "Topology 0, tree 1, FTAG 1, root 10 (s10)\n  via Eth1/1: 10,100,200\n");
	station_stop(domain->stations[10]);
	domain_run(domain, SECONDS(1));
	ASSERT_TREE(domain, 100, 1, "root 40 via 4");
	ck_assert_str_eq(flood_receivers(domain, FLOOD(100, 2, 10, NULL)), "20 30 40 200 300");
	domain_free(domain);
}

TEST(an_overloaded_switch_is_only_a_destination)
{
	/* The way round 4 is the shorter, and 4 would be the root. */
	struct domain *domain = start("1-4 4-3 1-2 2-3");

	station_configure(domain->stations[1], "interface Ethernet1/2\n fabricpath isis metric 50");
	configure_domain(domain, 4, "set-overload-bit always");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 3, "90 via 2");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 4, "40 via 1");
	ASSERT_SWITCH_ROUTE(domain, 4, 0, 2, "80 via 2");
	ASSERT_TREE(domain, 4, 1, "root 3 via 2");
	ASSERT_TREE(domain, 4, 2, "root 2 via 1");
	ASSERT_TREE(domain, 1, 1, "root 3 via 2");
	ck_assert_str_eq(flood_receivers(domain, FLOOD(1, 1, 10, NULL)), "2 3 4");
	ck_assert_str_eq(flood_receivers(domain, FLOOD(4, 2, 10, NULL)), "1 2 3");
	configure_domain(domain, 4, "no set-overload-bit always");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 3, "80 via 1");
	domain_free(domain);
}

TEST(overload_on_startup_ends_by_itself)
{
	struct domain *domain = fabricpath_network(1, "1-2 2-3");

	fabricpath_number_all(domain);
	configure_domain(domain, 2, "set-overload-bit on-startup 30");
	fabricpath_start(domain);
	domain_run(domain, SECONDS(14));
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 1");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 3, "none");
	domain_run(domain, SECONDS(2));
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 3, "80 via 1");
	domain_free(domain);
}

TEST(a_topology_has_its_own_vlans_ports_metrics_and_roots)
{
	struct domain *domain = start("1-2 2-3 1-3 3-4");

	for (unsigned int number = 1; number <= 3; number++)
		station_configure(domain->stations[number],
				  "vlan 20\n mode fabricpath\n"
				  "fabricpath topology 5\n member vlan 20\n"
				  "interface Ethernet1/1-2\n fabricpath topology-member 5");
	station_configure(domain->stations[4], "vlan 20\n mode fabricpath");
	/* One end is not enough. */
	station_configure(domain->stations[3],
			  "interface Ethernet1/3\n fabricpath topology-member 5");
	station_configure(domain->stations[1],
			  "interface Ethernet1/2\n fabricpath topology-member 5\n"
			  "  fabricpath isis metric 500");
	configure_domain(domain, 1, " topology 5\n  root-priority 200");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 3, "40 via 2");
	ASSERT_SWITCH_ROUTE(domain, 1, 5, 3, "80 via 1");
	ASSERT_SWITCH_ROUTE(domain, 1, 5, 4, "none");
	ASSERT_TREE(domain, 2, 1, "root 4 via 2");
	ASSERT_TREE(domain, 2, 11, "root 1 via 1 2");
	ASSERT_TREE(domain, 2, 12, "root 3 via 2");
	ck_assert_str_eq(flood_receivers(domain, FLOOD(1, 11, 20, NULL)), "2 3");
	ck_assert_str_eq(flood_receivers(domain, FLOOD(1, 1, 20, NULL)), "");
	ASSERT_SHOWS(
		domain, 3, "show fabricpath topology 5",
		"Topology 5\n  FTAGs: 11-12, root priority: 64, maximum paths: 16\n  VLANs: 20\n");
	ASSERT_SHOWS(domain, 3, "show fabricpath topology 5",
		     "Ethernet1/3     metric 40       not forwarding");
	for (unsigned int number = 1; number <= 3; number++)
		station_configure(domain->stations[number], "no fabricpath topology 5");
	domain_run(domain, SECONDS(1));
	ASSERT_TREE(domain, 2, 11, "none");
	ck_assert_str_eq(flood_receivers(domain, FLOOD(1, 1, 20, NULL)), "2 3 4");
	domain_free(domain);
}

TEST(eight_topologies_fit_the_smallest_lsp)
{
	struct domain *domain = start("1-2");

	for (unsigned int number = 1; number <= 2; number++) {
		configure_domain(domain, number, "lsp-mtu 640");
		for (unsigned int id = 57; id <= 63; id++)
			station_configure(domain->stations[number],
					  "vlan %u\n mode fabricpath\n"
					  "fabricpath topology %u\n member vlan %u\n"
					  "interface Ethernet1/1\n fabricpath topology-member %u",
					  id, id, id, id);
	}
	domain_run(domain, SECONDS(1));
	for (unsigned int id = 57; id <= 63; id++)
		ck_assert_str_eq(flood_receivers(domain, FLOOD(1, 2 * id + 2, id, NULL)), "2");
	domain_free(domain);
}

TEST(unlike_devices_are_neighbors_unless_an_mtu_is_asked_for)
{
	struct domain *domain = fabricpath_network(1, "1-2");

	domain->stations[1]->ports[1].mtu = 9000;
	domain->stations[2]->ports[1].mtu = 4000;
	fabricpath_number_all(domain);
	fabricpath_start(domain);
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 1");
	station_configure(domain->stations[1], "interface Ethernet1/1\n mtu 8980");
	domain_run(domain, SECONDS(45));
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "none");
	ASSERT_SHOWS(domain, 1, "show fabricpath isis adjacency", "mtu-mismatch");
	domain_free(domain);
}

TEST(a_switch_without_a_name_is_known_by_its_system_id)
{
	struct domain *domain = start("1-2");

	station_configure(domain->stations[2], "no hostname");
	domain_run(domain, SECONDS(1));
	ASSERT_SHOWS(domain, 1, "show fabricpath isis adjacency", "\n0200.0000.0201  N/A");
	domain_free(domain);
}

static void set_key(struct domain *domain, unsigned int number, const char *chain, const char *key)
{
	station_configure(domain->stations[number], "key chain %s\n key 1\n  key-string %s", chain,
			  key);
}

TEST(hellos_and_lsps_are_authenticated)
{
	struct domain *domain = fabricpath_network(1, "1-2");

	fabricpath_number_all(domain);
	for (unsigned int number = 1; number <= 2; number++) {
		set_key(domain, number, "HELLO", number == 1 ? "right" : "wrong");
		set_key(domain, number, "LSP", number == 1 ? "right" : "wrong");
		station_configure(
			domain->stations[number],
			"interface Ethernet1/1\n fabricpath isis authentication key-chain HELLO");
		configure_domain(domain, number, "authentication key-chain LSP");
	}
	fabricpath_start(domain);
	ASSERT_SHOWS(domain, 1, "show fabricpath isis adjacency", "authentication-failed");
	set_key(domain, 2, "HELLO", "right");
	domain_run(domain, SECONDS(15));
	ASSERT_SHOWS(domain, 1, "show fabricpath conflict", "awaiting-lsp");
	ASSERT_SHOWS(domain, 1, "show fabricpath isis", "Dropped, authentication-failed");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "none");
	set_key(domain, 2, "LSP", "right");
	domain_run(domain, SECONDS(6));
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 1");
	ck_assert_str_eq(flood_receivers(domain, FLOOD(1, 1, 10, NULL)), "2");
	domain_free(domain);
}

TEST(it_runs_beside_is_is_for_ip)
{
	struct domain *domain = domain_new(1);
	struct wire *routed = domain_link(domain, 1, 2);

	fabricpath_link(domain, 1, 2);
	fabricpath_number_all(domain);
	fabricpath_start(domain);
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 2");
	domain_set_carrier(domain, routed, false);
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "none");
	ASSERT_SWITCH_ROUTE(domain, 1, 0, 2, "40 via 2");
	domain_free(domain);
}
