/*
 * Forming, refusing and losing adjacencies, and the DIS.
 */
#include "tests/sim/isis/probe.h"

static const struct {
	const char *lines;
	const char *reason;
} disagreements[] = {
	{ "interface Ethernet1/1\n medium p2p", "network-type-mismatch" },
	{ "router isis CORE\n is-type level-2", "level-mismatch" },
	{ "router isis CORE\n no net\n net 49.0002.0000.0000.0002.00", "area-mismatch" },
	{ "interface Ethernet1/1\n ip address 192.168.9.2/24", "subnet-mismatch" },
	{ "interface Ethernet1/1\n no ip router isis CORE\n ipv6 router isis CORE",
	  "protocol-mismatch" },
	{ "router isis CORE\n no net\n net 49.0001.0000.0000.0001.00", "duplicate-system-id" },
};

TEST_LOOP(a_refused_hello_shows_its_reason, ARRAY_SIZE(disagreements))
{
	struct domain *domain = domain_new(1);

	domain_lan(domain, 2);
	for (unsigned int number = 1; number <= 2; number++)
		station_configure(domain->stations[number], "router isis CORE\n is-type level-1");
	domain_start(domain);
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L1 11 via 1");
	station_configure(domain->stations[2], "%s", disagreements[_i].lines);
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "none");
	ASSERT_SHOWS(domain, 1, "show isis adjacency", disagreements[_i].reason);
	ASSERT_SHOWS(domain, 1, "show isis interface Ethernet1/1", disagreements[_i].reason);
	ASSERT_SHOWS(domain, 1, "show isis statistics", disagreements[_i].reason);
	domain_free(domain);
}

TEST(unequal_mtus_are_named_as_the_reason)
{
	struct domain *domain = domain_new(1);

	domain_link(domain, 1, 2);
	domain->stations[1]->ports[1].mtu = 9000;
	domain_start(domain);
	domain_run(domain, SECONDS(3));
	ASSERT_SHOWS(domain, 1, "show isis adjacency", "INIT");
	ASSERT_SHOWS(domain, 1, "show isis adjacency", "mtu-mismatch");
	ASSERT_SHOWS(domain, 2, "show isis adjacency", "mtu-mismatch");
	ck_assert(TAILQ_EMPTY(&station_circuit(domain->stations[2], 1)->adjacencies));

	station_configure(domain->stations[1],
			  "interface Ethernet1/1\n no isis hello-padding always");
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	ck_assert_ptr_null(
		strstr(station_run(domain->stations[1], "show isis adjacency"), "mismatch"));
	ck_assert_ptr_null(
		strstr(station_run(domain->stations[2], "show isis adjacency"), "mismatch"));
	domain_free(domain);
}

TEST(a_port_too_small_for_lsps_is_a_fault)
{
	struct domain *domain = domain_new(1);

	domain_link(domain, 1, 2);
	domain->stations[1]->ports[1].mtu = 1400;
	domain_start(domain);
	ck_assert(station_has_fault(domain->stations[1], "isis-mtu-too-small"));
	station_configure(domain->stations[1], "router isis CORE\n lsp-mtu 1397");
	ck_assert(!station_has_fault(domain->stations[1], "isis-mtu-too-small"));
	domain_free(domain);
}

static const uint32_t mtus[] = { 1500, 1501, 1508, 1535, 1536, 9000 };

TEST_LOOP(hellos_fill_the_mtu_and_no_length_field_exceeds_1500, ARRAY_SIZE(mtus))
{
	struct domain *domain = domain_new(1);
	struct probe probe;

	probe_attach(&probe, domain, domain_link(domain, 1, 2));
	domain->stations[1]->ports[1].mtu = domain->stations[2]->ports[1].mtu = mtus[_i];
	domain_start(domain);
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	struct cursor hello = probe.sightings.items[0].frame;

	cursor_take(&hello, 12);
	ck_assert_uint_eq(cursor_uint(&hello, 2), mtus[_i] == 1500 ? 1500 : 0x8870);
	ck_assert_uint_eq(hello.left, mtus[_i]);
	probe_detach(&probe);
	domain_free(domain);
}

TEST(hello_timers_and_padding_follow_the_configuration)
{
	struct domain *domain = domain_new(1);
	struct wire *wire = domain_link(domain, 1, 2);
	struct probe probe;
	size_t hellos = 0;

	station_configure(
		domain->stations[2],
		"interface Ethernet1/1\n isis hello-interval 1\n isis hello-multiplier 4\n no isis hello-padding");
	domain_start(domain);
	probe_attach(&probe, domain, wire);
	domain_run(domain, SECONDS(30));
	VECTOR_FOR_EACH(seen, &probe.sightings)
		hellos += seen->station == 2 && seen->pdu.kind == ISIS_P2P_HELLO &&
			  seen->frame.left < 100;
	ck_assert(hellos >= 30 && hellos <= 40);

	wire->cut = true;
	domain_run(domain, SECONDS(3));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "none");
	probe_detach(&probe);
	domain_free(domain);
}

TEST(the_dis_is_elected_pre_empted_and_replaced)
{
	struct domain *domain = domain_new(1);

	domain_lan(domain, 4);
	domain_start(domain);
	ASSERT_SHOWS(domain, 1, "show isis interface", "DIS s4.01");
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 11 via 1");

	station_configure(domain->stations[2], "interface Ethernet1/1\n isis priority 100 level-2");
	domain_run(domain, MILLISECONDS(5));
	ASSERT_SHOWS(domain, 1, "show isis interface", "DIS s2.01");
	ASSERT_SHOWS(domain, 1, "show isis database s4.01 json", "\"lifetime_seconds\":0");
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 11 via 1");

	station_crash(domain->stations[2]);
	domain_run(domain, SECONDS(31));
	ASSERT_SHOWS(domain, 1, "show isis interface", "DIS s4.01");
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 11 via 1");
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "none");
	domain_free(domain);
}

static void set_bfd(struct station *station, Weft__BfdState__Status status)
{
	struct ip_address address = ip_from_number(0x0a000002);
	Weft__BfdState state = WEFT__BFD_STATE__INIT;
	Weft__BfdKey key = WEFT__BFD_KEY__INIT;

	key.interface = "Ethernet1/1";
	key.address = ip_to_field(&address);
	state.key = &key;
	state.status = status;
	bus_publish(station->fwdd, &state.base);
	domain_run(station->domain, 0);
}

static void count_object(void *context, UNUSED const struct bus_change *change)
{
	++*(size_t *)context;
}

static size_t count_bfd_requests(const struct station *station)
{
	size_t count = 0;

	bus_visit(station->bus, BUS_KIND(BFD_REQUEST), count_object, &count);
	return count;
}

TEST(only_a_failed_bfd_session_ends_an_adjacency)
{
	struct domain *domain = domain_new(1);
	struct wire *wire = domain_link(domain, 1, 2);
	struct station *station = domain->stations[1];

	domain_link(domain, 1, 3);
	station_configure(station,
			  "router isis CORE\n bfd\ninterface Ethernet1/2\n isis bfd disable");
	domain_start(domain);
	ck_assert_uint_eq(count_bfd_requests(station), 1);
	wire->cut = true;
	set_bfd(station, WEFT__BFD_STATE__STATUS__UP);
	set_bfd(station, WEFT__BFD_STATE__STATUS__UNKNOWN);
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	set_bfd(station, WEFT__BFD_STATE__STATUS__FAILED);
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "none");
	ck_assert_uint_eq(count_bfd_requests(station), 0);

	wire->cut = false;
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	ck_assert_uint_eq(count_bfd_requests(station), 1);
	domain_free(domain);
}
