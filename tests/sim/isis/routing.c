/*
 * Levels, areas, IPv6, and prefixes from outside IS-IS.
 */
#include "tests/sim/isis/inspect.h"

static void place(struct domain *domain, unsigned int number, unsigned int area, const char *type)
{
	station_configure(domain_station(domain, number),
			  "router isis CORE\n no net\n net 49.%04u.0000.0000.%04x.00\n is-type %s",
			  area, number, type);
}

/* Station 1 is inside area 1, whose ways out are 2 and 3. Both reach 4, in area 2. */
static struct domain *two_areas(void)
{
	struct domain *domain = domain_new(1);

	for (unsigned int border = 2; border <= 3; border++) {
		domain_link(domain, 1, border);
		domain_link(domain, border, 4);
		place(domain, border, 1, "level-1-2");
	}
	place(domain, 1, 1, "level-1");
	place(domain, 4, 2, "level-1-2");
	domain_start(domain);
	return domain;
}

static void change(struct domain *domain, unsigned int number, const char *lines)
{
	station_configure(domain->stations[number], "%s", lines);
	domain_run(domain, SECONDS(1));
}

TEST(level_1_goes_up_and_leaves_by_the_attached_bit)
{
	struct domain *domain = two_areas();

	ASSERT_ROUTE(domain, 4, "10.0.0.1/32", "L2 21 via 1 2");
	ASSERT_ROUTE(domain, 1, "10.0.0.4/32", "none");
	ASSERT_ROUTE(domain, 1, "0.0.0.0/0", "L1 10 via 1 2");
	ASSERT_ROUTE(domain, 2, "0.0.0.0/0", "none");

	/* A border that loses the other area stops attracting traffic, and follows it instead. */
	domain_set_carrier(domain, domain->wires.items[1], false);
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 1, "0.0.0.0/0", "L1 10 via 2");
	ASSERT_ROUTE(domain, 2, "0.0.0.0/0", "L1 20 via 1");
	change(domain, 3, "router isis CORE\n no set-attached-bit");
	ASSERT_ROUTE(domain, 1, "0.0.0.0/0", "none");
	domain_free(domain);
}

TEST(a_leaked_route_has_the_down_bit_and_never_goes_back_up)
{
	struct domain *domain = two_areas();

	change(domain, 2, "router isis CORE\n distribute level-2 into level-1 all");
	ASSERT_ROUTE(domain, 1, "10.0.0.4/32", "inter-area 21 via 1");
	ASSERT_SHOWS(domain, 1, "show isis database level-1 detail s2", "Metric : 11 (D)");
	ASSERT_ROUTE(domain, 3, "10.0.0.4/32", "L2 11 via 2");

	domain_set_carrier(domain, domain->wires.items[3], false);
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 3, "10.0.0.4/32", "inter-area 31 via 1");
	ck_assert_ptr_null(
		strstr(station_run(domain->stations[3], "show isis database level-2 detail s3"),
		       "10.0.0.4/32"));

	change(domain, 2, "router isis CORE\n no distribute level-2 into level-1 all");
	ASSERT_ROUTE(domain, 1, "10.0.0.4/32", "none");
	domain_free(domain);
}

TEST(a_route_map_chooses_what_goes_up)
{
	struct domain *domain = two_areas();

	change(domain, 2,
	       "ip prefix-list ONE permit 10.0.0.1/32\n"
	       "route-map UP deny 10\n match ip address prefix-list ONE\nroute-map UP permit 20\n"
	       "router isis CORE\n distribute level-1 into level-2 route-map UP");
	ASSERT_ROUTE(domain, 4, "10.0.0.1/32", "L2 21 via 2");
	domain_free(domain);
}

TEST(a_summary_stands_for_what_it_covers_while_there_is_any)
{
	struct domain *domain = two_areas();

	change(domain, 1, "interface loopback1\n ip address 172.16.5.1/24\n ip router isis CORE");
	change(domain, 2, "router isis CORE\n summary-address 172.16.0.0/16 level-2");
	change(domain, 3, "router isis CORE\n summary-address 172.16.0.0/16 level-2");
	ASSERT_ROUTE(domain, 4, "172.16.0.0/16", "L2 21 via 1 2");
	ASSERT_ROUTE(domain, 4, "172.16.5.0/24", "none");
	ASSERT_ROUTE(domain, 2, "172.16.0.0/16", "summary 11 discard");

	change(domain, 1, "interface loopback1\n shutdown");
	ASSERT_ROUTE(domain, 4, "172.16.0.0/16", "none");
	ASSERT_ROUTE(domain, 2, "172.16.0.0/16", "none");
	domain_free(domain);
}

TEST(dropping_a_level_drops_its_database_and_routes)
{
	struct domain *domain = two_areas();

	change(domain, 2, "router isis CORE\n is-type level-1");
	ck_assert_ptr_null(station_lsp(domain->stations[2], 4, 0));
	ck_assert(station_lsp(domain->stations[4], 2, 0)->purged);
	ASSERT_ROUTE(domain, 2, "10.0.0.4/32", "none");
	change(domain, 2, "router isis CORE\n is-type level-1-2");
	ASSERT_ROUTE(domain, 4, "10.0.0.1/32", "L2 21 via 1 2");
	domain_free(domain);
}

TEST(redistribution_follows_the_route_map_and_the_routes)
{
	struct domain *domain = domain_new(1);
	struct station *source = domain_station(domain, 1);

	domain_chain(domain, 2);
	station_select_route(source, "192.0.2.0/24", WEFT__ROUTE__PROTOCOL__STATIC, true);
	station_select_route(source, "198.51.100.0/24", WEFT__ROUTE__PROTOCOL__STATIC, true);
	station_select_route(source, "192.0.2.128/25", WEFT__ROUTE__PROTOCOL__CONNECTED, true);
	domain_start(domain);
	change(domain, 1, "router isis CORE\n redistribute static route-map OUT");
	ASSERT_ROUTE(domain, 2, "192.0.2.0/24", "none");

	change(domain, 1,
	       "ip prefix-list DOC permit 192.0.2.0/24 le 32\n"
	       "route-map OUT permit 10\n match ip address prefix-list DOC\n set metric 70\n set tag 5");
	ASSERT_ROUTE(domain, 2, "192.0.2.0/24", "L2 80 via 1 tag 5");
	ASSERT_ROUTE(domain, 2, "198.51.100.0/24", "none");
	ASSERT_ROUTE(domain, 2, "192.0.2.128/25", "none");

	station_select_route(source, "192.0.2.0/24", WEFT__ROUTE__PROTOCOL__STATIC, false);
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 2, "192.0.2.0/24", "none");
	domain_free(domain);
}

TEST(the_default_route_is_originated_while_there_is_one_or_always)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 2);
	domain_start(domain);
	change(domain, 1, "router isis CORE\n default-information originate");
	ASSERT_ROUTE(domain, 2, "0.0.0.0/0", "none");
	for (int present = 1; present >= 0; present--) {
		station_select_route(domain->stations[1], "0.0.0.0/0", WEFT__ROUTE__PROTOCOL__BGP,
				     present);
		domain_run(domain, SECONDS(1));
		ASSERT_ROUTE(domain, 2, "0.0.0.0/0", present ? "L2 20 via 1" : "none");
	}
	change(domain, 1, "router isis CORE\n default-information originate always");
	ASSERT_ROUTE(domain, 2, "0.0.0.0/0", "L2 20 via 1");
	domain_free(domain);
}

TEST(ipv6_shares_the_topology_or_has_its_own)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 3);
	domain_link(domain, 1, 3);
	for (unsigned int number = 1; number <= 3; number++)
		station_configure(
			domain->stations[number],
			"interface loopback0\n ipv6 address 2001:db8::%u/128\n ipv6 router isis CORE\n"
			"interface Ethernet1/1-2\n ipv6 router isis CORE\n"
			"router isis CORE\n address-family ipv6 unicast\n  no fast-reroute",
			number);
	station_configure(domain->stations[1], "interface Ethernet1/2\n isis ipv6 metric 50");
	domain_start(domain);
	ASSERT_ROUTE(domain, 1, "2001:db8::3/128", "L2 11 via 2");
	ASSERT_SHOWS(domain, 1, "show isis ipv6 route 2001:db8::3/128",
		     "*via fe80::3:2, Ethernet1/2");

	for (unsigned int number = 1; number <= 3; number++)
		change(domain, number,
		       "router isis CORE\n address-family ipv6 unicast\n  multi-topology");
	ASSERT_ROUTE(domain, 1, "2001:db8::3/128", "L2 21 via 1");
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 11 via 2 backup 1");

	change(domain, 3, "interface Ethernet1/1\n no ipv6 router isis CORE");
	ASSERT_ROUTE(domain, 1, "2001:db8::3/128", "L2 51 via 2");
	ASSERT_SHOWS(domain, 1, "show isis topology",
		     "paths for IPv6\ns2, metric 10\n  *via fe80::2:1, Ethernet1/1\ns3, metric 50");
	domain_free(domain);
}

TEST(maximum_paths_reaches_64)
{
	struct domain *domain = domain_new(1);

	for (int i = 0; i < 70; i++)
		domain_link(domain, 1, 2);
	domain_start(domain);
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1 2 3 4 5 6 7 8");
	change(domain, 1, "router isis CORE\n maximum-paths 64");
	ck_assert_str_eq(strstr(station_route(domain->stations[1], "10.0.0.2/32"), " 62"),
			 " 62 63 64");
	change(domain, 1,
	       "interface Ethernet1/70\n isis metric 9 level-2\n isis metric 99 level-1");
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 10 via 70 backup 1");
	change(domain, 1, "router isis CORE\n reference-bandwidth 8 Gbps\n maximum-paths 2");
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 3 via 1 2");
	domain_free(domain);
}

TEST(a_passive_interface_is_advertised_and_silent)
{
	struct domain *domain = domain_new(1);

	domain_link(domain, 1, 2);
	struct wire *stub = domain_lan(domain, 1);

	station_configure(domain->stations[1],
			  "router isis CORE\n passive-interface default level-1-2\n"
			  "interface Ethernet1/1\n no isis passive-interface level-1-2");
	domain_start(domain);
	ASSERT_ROUTE(domain, 2, "192.168.0.0/24", "L2 20 via 1");
	ck_assert_uint_eq(stub->frames_sent, 0);
	ASSERT_SHOWS(domain, 1, "show isis interface brief",
		     "Ethernet1/2     broadcast       passive");
	change(domain, 1, "interface Ethernet1/2\n isis shutdown");
	ASSERT_ROUTE(domain, 2, "192.168.0.0/24", "none");
	domain_free(domain);
}

TEST(a_link_without_an_address_borrows_the_router_id)
{
	struct domain *domain = domain_new(1);

	domain_link(domain, 1, 2);
	station_configure(domain->stations[2], "interface Ethernet1/1\n no ip unnumbered");
	domain_start(domain);
	ASSERT_SHOWS(domain, 1, "show isis route",
		     "10.0.0.2/32, L2, metric 11\n  *via 10.0.0.2, Ethernet1/1");
	ASSERT_ROUTE(domain, 2, "10.0.0.1/32", "L2 11 via 1");
	ASSERT_SHOWS(domain, 1, "show isis hostname", "2      0000.0000.0002   s2");
	ASSERT_SHOWS(domain, 1, "show isis spf-log", "s2.00-00");
	domain_free(domain);
}

TEST(a_port_moves_between_processes)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 3);
	domain_start(domain);
	change(domain, 2, "interface Ethernet1/2\n ip router isis EDGE");
	ck_assert(station_has_fault(domain->stations[2], "isis-not-running"));
	change(domain, 2, "router isis EDGE\n net 49.0001.0000.0000.0022.00");
	ck_assert(!station_has_fault(domain->stations[2], "isis-not-running"));
	ASSERT_ROUTE(domain, 2, "10.0.0.3/32", "L2 11 via 2");
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "none");
	change(domain, 2, "interface Ethernet1/2\n ip router isis CORE\nno router isis EDGE");
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 21 via 1");
	domain_free(domain);
}
