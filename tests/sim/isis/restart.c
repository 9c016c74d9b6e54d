/*
 * Restarts, stops and the overload bit.
 */
#include "tests/sim/isis/probe.h"
#include "tests/support/hex.h"

static uint64_t count_disturbances(const struct domain *domain, unsigned int restarter)
{
	uint64_t count = 0;

	for (unsigned int number = 1; domain->stations[number]; number++) {
		const struct station *station = domain->stations[number];

		count += station->route_changes;
		for (unsigned int port = 1; port <= station->port_count && number != restarter;
		     port++)
			count += station_circuit(station, port)->counters.adjacency_changes;
	}
	return count;
}

static void assert_quiet_restart(struct domain *domain, unsigned int number, microseconds limit)
{
	struct station *station = domain->stations[number];
	uint64_t before = count_disturbances(domain, number);

	ck_assert_uint_gt(station->route_changes, 0);
	station_crash(station);
	domain_run(domain, SECONDS(2));
	station_start(station, true);
	ASSERT_SHOWS(domain, number, "show isis", "State: restarting");
	domain_run(domain, limit);
	ck_assert(station->isis->converged);
	domain_run(domain, SECONDS(400));
	ck_assert_uint_eq(count_disturbances(domain, number), before);
}

/* Stations 1 to 3 share a LAN whose DIS is 3. Then come 4 and 5 in a row, and 5 has a summary. */
TEST_LOOP(a_graceful_restart_changes_no_route_anywhere, 5)
{
	struct domain *domain = domain_new(_i);

	domain_lan(domain, 3);
	domain_link(domain, 3, 4);
	domain_link(domain, 4, 5);
	for (unsigned int number = 1; number <= 3; number++)
		station_configure(domain->stations[number], "router isis CORE\n is-type level-1-2");
	station_configure(domain->stations[1], "router isis CORE\n is-type level-1");
	station_configure(domain->stations[5],
			  "router isis CORE\n summary-address 10.0.0.4/30 level-2");
	domain_start(domain);
	domain_run(domain, SECONDS(5));
	ASSERT_ROUTE(domain, 5, "10.0.0.1/32", "L2 31 via 1");
	assert_quiet_restart(domain, _i + 1, _i < 3 ? MILLISECONDS(4300) : MILLISECONDS(5));
	domain_free(domain);
}

TEST_LOOP(a_graceful_restart_survives_lossy_links, 8)
{
	struct domain *domain = domain_new(_i);

	domain_chain(domain, 5);
	for (unsigned int number = 1; number <= 5; number++)
		station_configure(domain->stations[number],
				  "interface Ethernet1/1-%u\n isis hello-multiplier 20",
				  domain->stations[number]->port_count);
	domain_start(domain);
	VECTOR_FOR_EACH(wire, &domain->wires)
		(*wire)->loss_percent = 20;
	assert_quiet_restart(domain, 3, SECONDS(30));
	domain_free(domain);
}

TEST(a_neighbor_that_does_not_help_keeps_the_adjacency_too)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 3);
	station_configure(domain->stations[2], "router isis CORE\n no graceful-restart");
	domain_start(domain);
	assert_quiet_restart(domain, 1, MILLISECONDS(5));
	domain_free(domain);
}

TEST_LOOP(so_does_one_on_a_lan_whichever_is_the_dis, 2)
{
	struct domain *domain = domain_new(1);

	domain_lan(domain, 2);
	station_configure(
		domain->stations[2 - _i],
		"router isis CORE\n no graceful-restart\n"
		"interface Ethernet1/1\n isis hello-interval 3\n isis hello-multiplier 10");
	domain_start(domain);
	assert_quiet_restart(domain, 1 + _i, MILLISECONDS(4300));
	domain_free(domain);
}

TEST(a_neighbor_that_asks_to_be_suppressed_is_not_routed_through)
{
	struct domain *domain = domain_new(1);
	struct probe probe;

	probe_attach(&probe, domain, domain_link(domain, 1, 2));
	domain_start(domain);
	station_crash(domain->stations[2]);
	for (int suppress = 1; suppress >= 0; suppress--) {
		/* Station 2's hello: its area, IPv4, its address, and the restart flags. */
		const char *hello = arena_printf(&domain->texts,
						 "8314010011010000 02 000000000002 001e 0026 01"
						 "0104 03490001 8101 cc 8404 0a000002 d301 %02x",
						 suppress ? ISIS_RESTART_SUPPRESS : 0);

		probe_send(&probe, hex_parse(&domain->texts, hello));
		ck_assert_uint_eq(
			station_circuit(domain->stations[1], 1)->counters.adjacency_changes, 1);
		ASSERT_ROUTE(domain, 1, "10.0.0.2/32", suppress ? "none" : "L2 11 via 1");
	}
	probe_detach(&probe);
	domain_free(domain);
}

TEST(what_changed_during_a_restart_is_caught_up_with)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 3);
	domain_link(domain, 1, 5);
	domain_start(domain);
	station_crash(domain->stations[1]);
	station_stop(domain->stations[3]);
	station_crash(domain->stations[5]);
	domain_link(domain, 2, 4);
	station_start(domain->stations[4], false);
	station_start(domain->stations[1], true);
	/* The silent port is given four seconds. */
	domain_run(domain, SECONDS(3));
	ASSERT_ROUTE(domain, 1, "10.0.0.5/32", "L2 11 via 2");
	domain_run(domain, MILLISECONDS(1100));
	ASSERT_ROUTE(domain, 1, "10.0.0.5/32", "none");
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "none");
	ASSERT_ROUTE(domain, 1, "10.0.0.4/32", "L2 21 via 1");
	domain_free(domain);
}

TEST(a_stop_is_known_at_once)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 3);
	domain_start(domain);
	station_configure(domain->stations[3], "router isis CORE\n shutdown");
	domain_run(domain, MILLISECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "none");
	ASSERT_ROUTE(domain, 3, "10.0.0.1/32", "none");
	ck_assert(station_lsp(domain->stations[1], 3, 0)->purged);
	ck_assert_uint_eq(isis_circuit_levels_up(station_circuit(domain->stations[2], 2)), 0);

	station_configure(domain->stations[3], "router isis CORE\n no shutdown");
	domain_run(domain, MILLISECONDS(5));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 21 via 1");
	domain_free(domain);
}

TEST(the_overload_bit_is_in_the_very_first_lsp_and_ends_on_time)
{
	struct domain *domain = domain_new(1);
	struct probe probe;
	size_t lsps = 0;

	domain_chain(domain, 3);
	probe_attach(&probe, domain, domain->wires.items[0]);
	station_configure(domain->stations[2], "router isis CORE\n set-overload-bit on-startup 60");
	domain_start(domain);
	domain_run(domain, SECONDS(58));
	VECTOR_FOR_EACH(seen, &probe.sightings) {
		if (seen->pdu.kind == ISIS_LSP && isis_lsp_system(seen->pdu.lsp.entry.id) == 2) {
			ck_assert(seen->pdu.lsp.flags & ISIS_LSP_OVERLOAD);
			lsps++;
		}
	}
	ck_assert_uint_gt(lsps, 0);
	ck_assert_uint_eq(domain->stations[1]->route_changes, 1);
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	domain_run(domain, SECONDS(2));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 21 via 1");

	/* A switch that has gone on forwarding has no need of it. */
	assert_quiet_restart(domain, 2, MILLISECONDS(5));
	probe_detach(&probe);
	domain_free(domain);
}

TEST_LOOP(overload_waits_for_bgp_but_not_for_ever, 2)
{
	struct domain *domain = domain_new(1);
	Weft__BgpConverged converged = WEFT__BGP_CONVERGED__INIT;
	Weft__BgpConverged__Key key = WEFT__BGP_CONVERGED__KEY__INIT;

	domain_chain(domain, 3);
	station_configure(domain->stations[2],
			  "router isis CORE\n set-overload-bit on-startup wait-for bgp 65000");
	domain_start(domain);
	domain_run(domain, SECONDS(500));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "none");
	converged.key = &key;
	if (_i == 0)
		bus_publish(domain->stations[2]->fwdd, &converged.base);
	domain_run(domain, _i == 0 ? MILLISECONDS(1) : SECONDS(100));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 21 via 1");
	domain_free(domain);
}
