/*
 * The limits that the manual states: each is reached, reported, and left again.
 */
#include "isisd/core/lan.h"
#include "tests/sim/isis/probe.h"

/* Straight into station 1's first port, since a wire would queue them all. */
static void deliver(struct domain *domain, struct mac_address sender, struct isis_draft *draft)
{
	uint8_t bytes[ISIS_FRAME_HEADER_SIZE + ISIS_PDU_LIMIT];
	struct writer out = writer_over(bytes, sizeof(bytes));

	isis_frame_encode(&out, &(struct isis_frame){ isis_groups[ISIS_ALL_LEVEL_2], sender,
						      isis_draft_finish(draft) });
	isis_receive(domain->stations[1]->isis, 1, cursor_over(bytes, out.length));
}

static void begin(struct isis_draft *draft, struct domain *domain, const struct isis_pdu *header)
{
	isis_draft_begin(draft, header, &(struct isis_authentication){ 0 }, domain->clock,
			 ISIS_PDU_LIMIT);
}

static void greet_from(struct domain *domain, uint8_t number)
{
	/* Area 49.0001, IPv4, and the address 192.168.0.N. */
	const uint8_t tlvs[] = { 1, 4, 3, 0x49, 0, 1, 129, 1, 0xcc, 132, 4, 192, 168, 0, number };
	struct isis_draft draft;

	begin(&draft, domain,
	      &(struct isis_pdu){
		      .kind = ISIS_LAN_HELLO,
		      .scope = ISIS_SCOPE_LEVEL_2,
		      .source = number,
		      .hello = { .levels = ISIS_LEVEL_BIT(ISIS_LEVEL_2), .hold_seconds = 30 } });
	writer_bytes(&draft.out, tlvs, sizeof(tlvs));
	deliver(domain, (struct mac_address){ { 2, 0, 0, 0, number, 1 } }, &draft);
}

static size_t count_neighbors(const struct domain *domain)
{
	struct isis_adjacency *adjacency;
	size_t count = 0;

	TAILQ_FOREACH(adjacency, &station_circuit(domain->stations[1], 1)->adjacencies, link)
		count++;
	return count;
}

TEST(a_full_lan_refuses_newcomers_and_keeps_its_neighbors)
{
	struct domain *domain = domain_new(1);

	domain_lan(domain, 2);
	domain_start(domain);
	for (int number = 3; number < ISIS_LAN_NEIGHBOR_LIMIT + 10; number++)
		greet_from(domain, number);
	ck_assert_uint_eq(count_neighbors(domain), ISIS_LAN_NEIGHBOR_LIMIT);
	ASSERT_SHOWS(domain, 1, "show isis statistics", "neighbor-limit");
	domain_run(domain, SECONDS(20));
	ASSERT_ROUTE(domain, 2, "10.0.0.1/32", "L2 11 via 1");
	domain_run(domain, SECONDS(20));
	ck_assert_uint_eq(count_neighbors(domain), 1);
	domain_free(domain);
}

TEST(a_full_database_is_a_fault_and_keeps_its_routes)
{
	struct domain *domain = domain_new(1);
	struct station *station = domain_station(domain, 1);
	struct isis_draft draft;

	domain_lan(domain, 2);
	domain_start(domain);
	for (isis_lsp_id system = 100; system < 100 + ISIS_DATABASE_LIMIT; system++) {
		begin(&draft, domain,
		      &(struct isis_pdu){ .kind = ISIS_LSP,
					  .scope = ISIS_SCOPE_LEVEL_2,
					  .lsp = { { system << 16, 1, 1200, 0 }, 3 } });
		deliver(domain, (struct mac_address){ { 2, 0, 0, 0, 2, 1 } }, &draft);
	}
	domain_run(domain, MILLISECONDS(100));
	ck_assert(station_has_fault(station, "isis-database-full"));
	ck_assert_uint_eq(station_process(station)->instance.databases[ISIS_SCOPE_LEVEL_2].count,
			  ISIS_DATABASE_LIMIT);
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	station_configure(station, "router isis CORE\n is-type level-1");
	domain_run(domain, MILLISECONDS(100));
	ck_assert(!station_has_fault(station, "isis-database-full"));
	domain_free(domain);
}
