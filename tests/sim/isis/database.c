/*
 * Ageing, purges, fragments, and the hard corners of ISO 10589's update process.
 */
#include "tests/sim/isis/probe.h"

#define REDISTRIBUTE_STATIC \
	"route-map ALL permit 10\nrouter isis CORE\n redistribute static route-map ALL"
#define LSP_ID(system, fragment) isis_fragment(isis_node(system, 0), fragment)

TEST(an_lsp_is_refreshed_while_its_system_lives_and_ages_out_after)
{
	struct domain *domain = domain_new(1);
	struct station *first = domain_station(domain, 1);

	domain_chain(domain, 3);
	domain_start(domain);
	uint64_t runs = station_process(first)->spf_runs;
	uint32_t sequence = station_lsp(first, 3, 0)->sequence;

	domain_run(domain, SECONDS(3000));
	ck_assert_uint_ge(station_lsp(first, 3, 0)->sequence, sequence + 3);
	ck_assert_uint_eq(station_process(first)->spf_runs, runs);

	station_crash(domain->stations[3]);
	domain_run(domain, SECONDS(31));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "none");
	domain_run(domain, timer_remaining(&station_lsp(first, 3, 0)->expiry));
	ck_assert(station_lsp(first, 3, 0)->purged);
	ck_assert_uint_eq(station_lsp(first, 3, 0)->size, ISIS_LSP_HEADER_SIZE);
	domain_run(domain, SECONDS(61));
	ck_assert_ptr_null(station_lsp(first, 3, 0));
	ck_assert_ptr_null(station_lsp(domain->stations[2], 3, 0));
	domain_free(domain);
}

static size_t count_purges(const struct probe *probe, isis_lsp_id id)
{
	size_t count = 0;

	VECTOR_FOR_EACH(seen, &probe->sightings)
		count += seen->pdu.kind == ISIS_LSP && seen->pdu.lsp.entry.id == id &&
			 seen->pdu.lsp.entry.lifetime == 0;
	return count;
}

TEST(an_emptied_fragment_is_purged_once_and_then_leaves)
{
	struct domain *domain = domain_new(1);
	struct station *source = domain_station(domain, 1);
	struct probe probe;

	domain_chain(domain, 3);
	station_configure(source, REDISTRIBUTE_STATIC);
	station_select_routes(source, 0, 10, true);
	domain_start(domain);
	station_select_routes(source, 10, 400, true);
	domain_run(domain, SECONDS(1));
	ck_assert(station_lsp(domain->stations[3], 1, 2) &&
		  !station_lsp(domain->stations[3], 1, 3));
	ASSERT_ROUTE(domain, 3, "172.16.1.153/32", "L2 30 via 1");

	probe_attach(&probe, domain, domain->wires.items[0]);
	station_select_routes(source, 10, 400, false);
	domain_run(domain, SECONDS(2 * 900));
	for (uint8_t fragment = 1; fragment <= 2; fragment++) {
		ck_assert_uint_eq(count_purges(&probe, LSP_ID(1, fragment)), 1);
		for (unsigned int number = 1; number <= 3; number++)
			ck_assert_ptr_null(station_lsp(domain->stations[number], 1, fragment));
	}
	ASSERT_ROUTE(domain, 3, "172.16.1.153/32", "none");
	ASSERT_ROUTE(domain, 3, "172.16.0.9/32", "L2 30 via 1");
	probe_detach(&probe);
	domain_free(domain);
}

TEST(a_new_neighbor_moves_no_prefix_to_another_fragment)
{
	struct domain *domain = domain_new(1);
	struct station *source = domain_station(domain, 1), *observer = domain_station(domain, 2);

	domain_chain(domain, 2);
	station_configure(source, REDISTRIBUTE_STATIC);
	station_select_routes(source, 0, 1000, true);
	domain_start(domain);
	uint64_t issued = station_process(source)->instance.origins[ISIS_LEVEL_2].issued;
	uint64_t changes = observer->route_changes;

	domain_link(domain, 1, 3);
	domain_start(domain);
	ck_assert_uint_eq(station_process(source)->instance.origins[ISIS_LEVEL_2].issued,
			  issued + 1);
	ck_assert_uint_eq(observer->route_changes, changes + 1);
	domain_free(domain);
}

TEST(what_exceeds_256_fragments_is_a_fault_and_flooding_is_paced)
{
	struct domain *domain = domain_new(1);
	struct station *source = domain_station(domain, 1);
	microseconds times[1024];
	struct probe probe;
	size_t count = 0;

	station_configure(source, REDISTRIBUTE_STATIC "\n lsp-mtu 512");
	station_select_routes(source, 0, 14000, true);
	domain_start(domain);
	ck_assert(station_has_fault(source, "isis-lsp-full"));

	/* A neighbour that comes to a full LSP still finds its place. */
	probe_attach(&probe, domain, domain_link(domain, 1, 2));
	domain_start(domain);
	ck_assert_ptr_nonnull(station_lsp(domain->stations[2], 1, 255));
	ASSERT_ROUTE(domain, 2, "10.0.0.1/32", "L2 11 via 1");
	VECTOR_FOR_EACH(seen, &probe.sightings)
		if (seen->station == 1 && seen->pdu.kind == ISIS_LSP && count < ARRAY_SIZE(times))
			times[count++] = seen->time;
	ck_assert_uint_ge(count, 256);
	for (size_t i = 64; i < count; i++)
		ck_assert_int_ge(times[i] - times[i - 64], MILLISECONDS(10));
	ASSERT_SHOWS(domain, 2, "show isis database detail", "s1.00-ff");
	ASSERT_SHOWS(domain, 2, "show isis route json", "\"172.16.40.");

	station_select_routes(source, 10000, 4000, false);
	domain_run(domain, SECONDS(1));
	ck_assert(!station_has_fault(source, "isis-lsp-full"));
	ck_assert_uint_eq(station_process(domain->stations[2])->routes.routes.count, 10002);
	probe_detach(&probe);
	domain_free(domain);
}

/* Two stations, and a probe that both take for their neighbour. */
static struct domain *probed_pair(struct probe *probe)
{
	struct domain *domain = domain_new(1);

	probe_attach(probe, domain, domain_link(domain, 1, 2));
	domain_start(domain);
	return domain;
}

TEST_LOOP(fragments_count_once_fragment_0_is_there_in_either_order, 2)
{
	/* Area, IPv4, and a link to s2; and then 192.0.2.0/24. */
	static const char *const fragments[] = {
		"0104 03490001 8101 cc 160b 00000000000200 00000a 00", "8708 00000005 18 c00002"
	};
	struct probe probe;
	struct domain *domain = probed_pair(&probe);

	/* Station 2 falls silent, so that the probe can say in its name that it reaches system 9.
	 */
	station_crash(domain->stations[2]);
	probe_send_lsp(&probe, (struct isis_lsp_entry){ LSP_ID(2, 1), 1, 1200, 0 },
		       "160b 00000000000900 00000a 00");
	probe_send_lsp(&probe, (struct isis_lsp_entry){ LSP_ID(9, _i), 1, 1200, 0 }, fragments[_i]);
	ASSERT_ROUTE(domain, 1, "192.0.2.0/24", "none");
	probe_send_lsp(&probe, (struct isis_lsp_entry){ LSP_ID(9, !_i), 1, 1200, 0 },
		       fragments[!_i]);
	ASSERT_ROUTE(domain, 1, "192.0.2.0/24", "L2 25 via 1");

	/* A link that only one end reports is no link. */
	probe_send_lsp(&probe, (struct isis_lsp_entry){ LSP_ID(9, 0), 2, 1200, 0 },
		       "0104 03490001 8101 cc");
	ASSERT_ROUTE(domain, 1, "192.0.2.0/24", "none");
	probe_detach(&probe);
	domain_free(domain);
}

TEST(the_lsps_of_an_earlier_run_are_replaced_or_purged)
{
	struct domain *domain = domain_new(1);
	struct station *source = domain_station(domain, 1), *far = domain_station(domain, 3);

	domain_chain(domain, 3);
	station_configure(source, REDISTRIBUTE_STATIC);
	station_select_routes(source, 0, 400, true);
	domain_start(domain);
	domain_run(domain, SECONDS(5000));
	uint32_t sequence = station_lsp(far, 1, 0)->sequence;

	station_crash(source);
	station_configure(source, "router isis CORE\n no redistribute static route-map ALL");
	domain_start(domain);
	ck_assert_uint_gt(station_lsp(far, 1, 0)->sequence, sequence);
	ck_assert(station_lsp(far, 1, 1)->purged && station_lsp(far, 1, 2)->purged);
	ASSERT_ROUTE(domain, 3, "172.16.0.1/32", "none");
	ASSERT_ROUTE(domain, 3, "10.0.0.1/32", "L2 21 via 1");
	ck_assert(!station_has_fault(source, "isis-duplicate-system-id"));
	domain_free(domain);
}

TEST(an_identical_lsp_of_an_earlier_run_does_not_expire_early)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 3);
	domain_start(domain);
	domain_run(domain, SECONDS(600));
	station_crash(domain->stations[1]);
	domain_start(domain);
	ck_assert_uint_gt(isis_lsp_entry(station_lsp(domain->stations[3], 1, 0)).lifetime, 1100);
	domain_free(domain);
}

TEST(a_forged_purge_of_our_lsp_is_undone)
{
	struct probe probe;
	struct domain *domain = probed_pair(&probe);

	probe_send_lsp(&probe, (struct isis_lsp_entry){ LSP_ID(1, 0), 77, 0, 0 }, "");
	ck_assert_uint_eq(station_lsp(domain->stations[2], 1, 0)->sequence, 78);
	ASSERT_ROUTE(domain, 2, "10.0.0.1/32", "L2 11 via 1");
	probe_detach(&probe);
	domain_free(domain);
}

TEST(after_the_last_sequence_number_we_wait_and_begin_again)
{
	struct probe probe;
	struct domain *domain = probed_pair(&probe);

	probe_send_lsp(&probe, (struct isis_lsp_entry){ LSP_ID(1, 0), UINT32_MAX, 1200, 0 },
		       "8101 cc");
	ck_assert(station_has_fault(domain->stations[1], "isis-sequence-wrapped"));
	ck_assert(station_lsp(domain->stations[2], 1, 0)->purged);
	domain_run(domain, SECONDS(1259));
	ck_assert_ptr_null(station_lsp(domain->stations[2], 1, 0));
	domain_run(domain, SECONDS(2));
	ck_assert_uint_eq(station_lsp(domain->stations[2], 1, 0)->sequence, 1);
	ck_assert(!station_has_fault(domain->stations[1], "isis-sequence-wrapped"));
	ASSERT_ROUTE(domain, 2, "10.0.0.1/32", "L2 11 via 1");
	probe_detach(&probe);
	domain_free(domain);
}

TEST(a_corrupt_lifetime_is_counted_and_does_no_harm)
{
	struct probe probe;
	struct domain *domain = probed_pair(&probe);

	domain_run(domain, SECONDS(100));
	probe_send_lsp(&probe, (struct isis_lsp_entry){ LSP_ID(9, 0), 1, 2, 0 }, "8101 cc");
	domain_run(domain, SECONDS(1000));
	ck_assert(!station_lsp(domain->stations[1], 9, 0)->purged);
	ASSERT_SHOWS(domain, 1, "show isis statistics", "corrupt lifetimes: 1");
	station_run(domain->stations[1], "clear isis statistics");
	ASSERT_SHOWS(domain, 1, "show isis statistics", "corrupt lifetimes: 0");
	probe_detach(&probe);
	domain_free(domain);
}

TEST_LOOP(a_duplicate_system_id_is_a_fault_until_it_is_mended, 2)
{
	struct domain *domain = domain_new(1);
	unsigned int twin = 2 + _i;

	domain_chain(domain, 3);
	station_configure(domain->stations[twin],
			  "router isis CORE\n no net\n net 49.0001.0000.0000.0001.00");
	domain_start(domain);
	domain_run(domain, SECONDS(100));
	ck_assert(station_has_fault(domain->stations[1], "isis-duplicate-system-id"));
	ck_assert(station_has_fault(domain->stations[twin], "isis-duplicate-system-id"));
	/* Their contest has slowed down. */
	ck_assert_uint_lt(station_lsp(domain->stations[1], 1, 0)->sequence, 1000);

	station_configure(domain->stations[twin],
			  "router isis CORE\n no net\n net 49.0001.0000.0000.0009.00");
	domain_run(domain, SECONDS(70));
	ck_assert(!station_has_fault(domain->stations[1], "isis-duplicate-system-id"));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 21 via 1");
	domain_free(domain);
}

/* A checksum is mended after the damage, so that damaged TLVs reach the code that reads them. */
TEST(damaged_pdus_are_survived_and_outlived)
{
	struct probe probe;
	struct domain *domain = probed_pair(&probe);
	size_t samples = probe.sightings.count;

	for (int i = 0; i < 3000; i++) {
		struct isis_pdu pdu =
			probe.sightings.items[random_below(&domain->dice, samples)].pdu;
		struct writer out = { arena_copy(&domain->texts, pdu.whole.at, pdu.whole.left),
				      pdu.whole.left, pdu.whole.left, false };

		for (int flips = 0; flips <= i % 3; flips++)
			out.start[random_below(&domain->dice, MIN(out.length, 100))] =
				random_next(&domain->dice);
		if (pdu.kind == ISIS_LSP)
			isis_lsp_set_checksum(&out);
		probe_send(&probe, cursor_over(out.start,
					       i % 10 ? out.length
						      : random_below(&domain->dice, out.length)));
	}
	ASSERT_SHOWS(domain, 1, "show isis statistics", "Dropped, malformed");
	ASSERT_SHOWS(domain, 1, "show isis database detail", "s2.00-00");
	domain_run(domain, SECONDS(1300));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	probe_detach(&probe);
	domain_free(domain);
}
