/*
 * Route selection, local repair, and the kernel's copy.
 */
#include "tests/unit/fwdd/rig.h"

#define BOTH_UPLINKS "Ethernet1/1=10.1.1.1 Ethernet1/2=10.1.2.2"

TEST(addresses_are_local_and_subnets_are_gleaned)
{
	struct rig *rig = rig_new(leaf_config);
	struct pipeline_events events = forwarding_events(rig->core);

	ck_assert_str_eq(way_to(rig, "10.0.1.5"), "local");
	ck_assert_str_eq(way_to(rig, "2001:db8:1::fe"), "local");
	ck_assert_str_eq(way_to(rig, "fe80::600:0:1"), "local");
	ck_assert_str_eq(way_to(rig, "10.1.1.7"), "eth1?");
	events.punt(events.context,
		    &(struct punt){ .egress_port = port_number(
					    rig, fake_kernel_device(rig->kernel, "eth1")),
				    .next_hop = ip("10.1.1.7") });
	rig_run(rig);
	ck_assert_str_eq(way_to(rig, "10.1.1.7"), "eth1>07");

	/* A longer prefix beats the neighbour, though the host table is consulted first. */
	rig_route(rig, ISISD, "10.1.1.0/28", "Ethernet1/2=10.1.2.2");
	ck_assert_str_eq(way_to(rig, "10.1.1.7"), "eth2>02");
	rig_free(rig);
}

TEST(the_lowest_usable_distance_wins)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "ip route 9.0.0.0/8 Null0 250\nip route 9.0.0.0/8 10.1.2.3 120");
	rig_route(rig, BGPD, "9.0.0.0/8", "10.1.1.4");
	rig_route(rig, ISISD, "9.0.0.0/8", "Ethernet1/1=10.1.1.1");
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>01");
	rig_route(rig, ISISD, "9.0.0.0/8", NULL);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth2>03");
	rig_carrier(rig, "eth2", false);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>04");
	ck_assert_str_eq(kernel_way_to(rig, "9.0.0.0/8"), "eth1=10.1.1.4");
	rig_carrier(rig, "eth1", false);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "discard");
	ck_assert_str_eq(kernel_way_to(rig, "9.0.0.0/8"), "discard");
	rig_free(rig);
}

TEST(a_recursive_route_follows_the_route_to_its_next_hop)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "ip route 9.0.0.0/8 8.8.8.8\nip route 8.0.0.0/8 10.0.1.2");
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "none");
	rig_route(rig, ISISD, "10.0.1.2/32", BOTH_UPLINKS);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>01 eth2>02");
	rig_route(rig, ISISD, "10.0.1.2/32", "Ethernet1/2=10.1.2.2");
	ck_assert_str_eq(kernel_way_to(rig, "9.0.0.0/8"), "eth2=10.1.2.2");
	rig_free(rig);
}

TEST(routes_cannot_hold_each_other_up)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "ip route 9.0.0.0/8 8.8.8.8\nip route 8.0.0.0/8 9.9.9.9");
	rig_route(rig, ISISD, "8.0.0.0/8", BOTH_UPLINKS);
	ck_assert_str_eq(way_to(rig, "9.1.1.1"), "eth1>01 eth2>02");
	rig_route(rig, ISISD, "8.0.0.0/8", NULL);
	ck_assert_str_eq(way_to(rig, "9.1.1.1"), "none");
	ck_assert_str_eq(way_to(rig, "8.1.1.1"), "none");
	rig_free(rig);
}

TEST(a_failed_link_touches_no_route_and_no_mac)
{
	struct rig *rig = rig_new(leaf_config);

	rig->held = true;
	for (uint32_t i = 0; i < 200; i++) {
		const char *vtep = arena_printf(&rig->arena, "9.0.%u.1", i);

		rig_route(rig, ISISD, arena_printf(&rig->arena, "9.0.%u.0/24", i), BOTH_UPLINKS);
		rig_claim(rig, (struct claim){ BGPD, 10010, i, .vtep = vtep });
	}
	rig->held = false;
	rig_run(rig);
	memset(rig->writes, 0, sizeof(rig->writes));
	rig_carrier(rig, "eth2", false);
	ck_assert_str_eq(way_to_host(rig, 10, 7), "9.0.7.1(eth1>01)");
	ck_assert_str_eq(kernel_way_to(rig, "9.0.7.0/24"), "eth1=10.1.1.1");
	ck_assert_uint_eq(rig->writes[TABLE_MAC] + rig->writes[TABLE_TUNNEL], 0);
	ck_assert_uint_eq(rig->writes[TABLE_ROUTE], 1); /* The port's own subnet. */
	/* The group, then the dead neighbour and the subnet's gleaner. */
	ck_assert_uint_eq(rig->writes[TABLE_DESTINATION], 3);
	rig_free(rig);
}

TEST(a_backup_is_ready_before_it_is_needed)
{
	struct rig *rig = rig_new(leaf_config);

	rig_route(rig, ISISD, "9.0.0.0/8", "Ethernet1/1=10.1.1.1 +Ethernet1/2=10.1.2.2");
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>01");
	rig->kernel->find_neighbor = NULL;
	rig_carrier(rig, "eth1", false);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth2>02");
	ck_assert_str_eq(kernel_way_to(rig, "9.0.0.0/8"), "eth2=10.1.2.2");
	rig_free(rig);
}

TEST(a_silent_neighbor_gets_traffic_only_if_it_is_alone)
{
	struct rig *rig = rig_new(leaf_config);

	rig_route(rig, ISISD, "9.0.0.0/8", "Ethernet1/1=10.1.1.99 Ethernet1/2=10.1.2.2");
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth2>02");
	rig_carrier(rig, "eth2", false);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1?10.1.1.99");
	rig_free(rig);
}

TEST(a_route_has_up_to_64_paths)
{
	struct rig *rig = rig_new(leaf_config);
	struct text lines = { 0 };
	struct ip_prefix network = prefix("9.0.0.0/8");
	size_t paths = 0;

	for (int i = 1; i <= 70; i++)
		text_printf(&lines, "ip route 9.0.0.0/8 10.1.1.%d\n", i);
	rig_configure(rig, lines.bytes);
	for (const char *at = way_to(rig, "9.9.9.9"); *at; at++)
		paths += *at == '>';
	ck_assert_uint_eq(paths, 64);
	ck_assert_uint_eq(fake_kernel_route(rig->kernel, &network)->path_count, 64);
	text_free(&lines);
	rig_free(rig);
}

TEST(ipv6_next_hops_serve_both_families)
{
	struct rig *rig = rig_new(leaf_config);

	rig_route(rig, ISISD, "2001:db8:9::/48", "Ethernet1/1=fe80::5");
	rig_route(rig, ISISD, "9.0.0.0/8", "Ethernet1/1=fe80::5");
	rig_configure(rig, "ipv6 route ::/0 2001:db8:1::6");
	ck_assert_str_eq(way_to(rig, "2001:db8:9::1"), "eth1>05");
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>05");
	ck_assert_str_eq(way_to(rig, "2001:db8:8::1"), "eth1>06");
	ck_assert_str_eq(way_to(rig, "8.8.8.8"), "none");
	rig_free(rig);
}

TEST(static_routes_follow_bfd_where_they_are_told_to)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "ip route 9.0.0.0/8 10.1.1.1\nip route 9.0.0.0/8 10.1.2.2\n"
			   "ip route static bfd Ethernet1/1 10.1.1.1");
	assert_holds(objects_text(rig, BUS_KIND(BFD_REQUEST)), "0a010101");
	rig_bfd(rig, "Ethernet1/2", "10.1.2.2", WEFT__BFD_STATE__STATUS__FAILED);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>01 eth2>02");
	rig_bfd(rig, "Ethernet1/1", "10.1.1.1", WEFT__BFD_STATE__STATUS__FAILED);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth2>02");
	rig_configure(rig, "no ip route static bfd Ethernet1/1 10.1.1.1");
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>01 eth2>02");
	ck_assert_str_eq(objects_text(rig, BUS_KIND(BFD_REQUEST)), "");
	rig_free(rig);
}

static void add_foreign_route(struct rig *rig, const char *network, const struct device *device)
{
	struct path path = { .device = device->index, .address = ip("10.1.1.8") };

	fake_kernel_put_route(rig->kernel,
			      &(struct kernel_route){ prefix(network), &path, 1, .origin = "ospf",
						      .distance = 110 });
	rig_run(rig);
}

TEST(other_programs_routes_count_only_through_our_ports)
{
	struct rig *rig = rig_new(leaf_config);
	struct device *management =
		fake_kernel_add_device(rig->kernel, "eth0", (struct mac_address){ { 6 } });

	rig_watch(rig, BGPD, "9.9.9.9", true);
	add_foreign_route(rig, "0.0.0.0/0", management);
	ck_assert_str_eq(objects_text(rig, BUS_KIND(NEXT_HOP_STATE)), "");

	rig_route(rig, ISISD, "9.0.0.0/8", BOTH_UPLINKS);
	add_foreign_route(rig, "9.0.0.0/8", fake_kernel_device(rig->kernel, "eth1"));
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>08");
	ck_assert_str_eq(kernel_way_to(rig, "9.0.0.0/8"), "none");
	assert_holds(objects_text(rig, BUS_KIND(NEXT_HOP_STATE)), "09090909");
	rig_free(rig);
}

TEST(an_interrupted_listing_withdraws_nothing_and_is_repeated)
{
	struct rig *rig = rig_new(leaf_config);
	struct ip_prefix network = prefix("9.0.0.0/8");

	add_foreign_route(rig, "9.0.0.0/8", fake_kernel_device(rig->kernel, "eth1"));
	rig->kernel->interrupts_listings = true;
	fake_kernel_remove_route(rig->kernel, &network, false);
	rig_run(rig);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>08");
	rig->kernel->interrupts_listings = false;
	clock_advance(rig->clock, SECONDS(1));
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "none");
	rig_free(rig);
}

TEST(a_restart_adopts_the_kernels_routes_and_sweeps_the_stale_ones)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "router isis CORE\n is-type level-2");
	rig_route(rig, ISISD, "9.0.0.0/8", BOTH_UPLINKS);
	rig_route(rig, ISISD, "8.0.0.0/8", BOTH_UPLINKS);
	rig->kernel->route_writes = 0;
	rig_crash(rig);
	rig_route(rig, ISISD, "8.0.0.0/8", NULL);
	clock_advance(rig->clock, SECONDS(1));
	ck_assert_uint_eq(rig->kernel->route_writes, 0);
	ck_assert_str_eq(table_text(rig, TABLE_PORT), ""); /* The old program still forwards. */

	rig_connect(rig, ISISD);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>01 eth2>02");
	ck_assert_str_eq(kernel_way_to(rig, "9.0.0.0/8"), "eth1=10.1.1.1 eth2=10.1.2.2");
	ck_assert_str_eq(kernel_way_to(rig, "8.0.0.0/8"), "none");

	forwarding_leave_kernel(rig->core);
	ck_assert_str_eq(kernel_way_to(rig, "9.0.0.0/8"), "none");
	rig_free(rig);
}

TEST(a_restart_does_not_revive_a_route_that_bfd_has_failed)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "ip route 9.0.0.0/8 10.1.1.1\nip route static bfd Ethernet1/1 10.1.1.1");
	rig_bfd(rig, "Ethernet1/1", "10.1.1.1", WEFT__BFD_STATE__STATUS__FAILED);
	rig->kernel->route_writes = 0;
	rig_crash(rig);
	clock_advance(rig->clock, SECONDS(1));
	ck_assert_str_eq(table_text(rig, TABLE_PORT), "");
	rig_connect(rig, BFDD);
	assert_holds(table_text(rig, TABLE_PORT), "eth1 routed up");
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "none");
	ck_assert_uint_eq(rig->kernel->route_writes, 0);
	rig_bfd(rig, "Ethernet1/1", "10.1.1.1", WEFT__BFD_STATE__STATUS__UP);
	ck_assert_str_eq(kernel_way_to(rig, "9.0.0.0/8"), "eth1=10.1.1.1");
	rig_free(rig);
}

TEST(a_restart_does_not_wait_for_ever)
{
	struct rig *rig = rig_new(leaf_config);

	rig_configure(rig, "router isis CORE\n is-type level-2");
	rig_crash(rig);
	clock_advance(rig->clock, SECONDS(3));
	assert_holds(table_text(rig, TABLE_PORT), "eth1 routed up");
	rig_free(rig);
}

TEST(redistribution_offers_what_a_source_wins)
{
	struct rig *rig = rig_new(leaf_config);
	const uint64_t kind = BUS_KIND(SELECTED_ROUTE);

	rig_configure(rig, "ip route 9.0.0.0/8 10.1.1.1 tag 77 130");
	ck_assert_str_eq(objects_text(rig, kind), "");
	rig_redistribute(rig, WEFT__ROUTE__PROTOCOL__STATIC, true);
	assert_holds(objects_text(rig, kind), "\"tag\":77");
	rig_route(rig, ISISD, "9.0.0.0/8", BOTH_UPLINKS);
	ck_assert_str_eq(objects_text(rig, kind), "");

	rig_redistribute(rig, WEFT__ROUTE__PROTOCOL__CONNECTED, true);
	assert_holds(objects_text(rig, kind), "0a010100");
	assert_holds(objects_text(rig, kind), "0a000105");
	assert_lacks(objects_text(rig, kind), "0a0101fe");
	assert_lacks(objects_text(rig, kind), "fe80");
	rig_redistribute(rig, WEFT__ROUTE__PROTOCOL__CONNECTED, false);
	ck_assert_str_eq(objects_text(rig, kind), "");
	rig_free(rig);
}

TEST(a_watch_is_answered_while_anyone_asks)
{
	struct rig *rig = rig_new(leaf_config);
	const uint64_t kind = BUS_KIND(NEXT_HOP_STATE);

	rig_configure(rig, "ip route 9.0.0.0/8 Null0");
	rig_watch(rig, ISISD, "9.9.9.9", true);
	rig_watch(rig, BGPD, "9.9.9.9", true);
	ck_assert_str_eq(objects_text(rig, kind), "");
	rig_route(rig, ISISD, "9.9.9.9/32", BOTH_UPLINKS);
	rig_watch(rig, ISISD, "9.9.9.9", false);
	assert_holds(objects_text(rig, kind), "\"metric\":41");
	rig_watch(rig, BGPD, "9.9.9.9", false);
	ck_assert_str_eq(objects_text(rig, kind), "");
	rig_free(rig);
}

TEST(a_flawed_object_counts_as_absent_and_raises_a_fault)
{
	struct rig *rig = rig_new(leaf_config);

	rig_route(rig, ISISD, "9.0.0.0/8", BOTH_UPLINKS);
	rig_route(rig, ISISD, "9.0.0.0/8", "224.0.0.5");
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "none");
	rig_route(rig, ISISD, "8.0.0.1/8", BOTH_UPLINKS);
	rig_vtep(rig, 1 << 24, "10.0.1.2", true);
	assert_holds(objects_text(rig, BUS_KIND(FAULT)), "remote_vtep from bgpd");

	rig_route(rig, ISISD, "9.0.0.0/8", BOTH_UPLINKS);
	rig_route(rig, ISISD, "8.0.0.1/8", NULL);
	rig_vtep(rig, 1 << 24, "10.0.1.2", false);
	ck_assert_str_eq(way_to(rig, "9.9.9.9"), "eth1>01 eth2>02");
	ck_assert_str_eq(objects_text(rig, BUS_KIND(FAULT)), "");
	rig_free(rig);
}
