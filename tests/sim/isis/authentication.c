/*
 * Authentication of hellos, LSPs and SNPs. The virtual calendar starts on 1 January 2026.
 */
#include "tests/sim/isis/probe.h"

#define KEY	    "key chain K\n key 1\n  key-string example-only-secret\n"
#define ON_HELLOS   "interface Ethernet1/1\n isis authentication key-chain K\n"
#define ON_DATABASE "router isis CORE\n authentication key-chain K level-2\n"
#define OTHER_KEY   "key chain K\n key 1\n  key-string another-secret\n"

static const char *const methods[] = {
	"router isis CORE\n authentication-type cleartext\ninterface Ethernet1/1\n isis authentication-type cleartext",
	"router isis CORE\n authentication-type md5 level-2",
	"key chain K\n key 1\n  cryptographic-algorithm HMAC-SHA-1",
	"key chain K\n key 1\n  cryptographic-algorithm HMAC-SHA-256",
	"key chain K\n key 1\n  cryptographic-algorithm HMAC-SHA-512",
};

static struct domain *pair_with(const char *lines, const char *more)
{
	struct domain *domain = domain_new(1);

	domain_link(domain, 1, 2);
	for (unsigned int number = 1; number <= 2; number++)
		station_configure(domain->stations[number], "%s%s", lines, more);
	return domain;
}

TEST_LOOP(each_method_admits_the_right_key_alone, ARRAY_SIZE(methods))
{
	struct domain *domain = pair_with(KEY ON_HELLOS ON_DATABASE, methods[_i]);

	station_configure(domain->stations[2], OTHER_KEY);
	domain_start(domain);
	ASSERT_SHOWS(domain, 1, "show isis adjacency", "authentication-failed");
	ck_assert(TAILQ_EMPTY(&station_circuit(domain->stations[1], 1)->adjacencies));

	station_configure(domain->stations[2], KEY);
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	domain_free(domain);
}

TEST(lsps_need_their_own_key_and_are_reissued_without_it)
{
	struct domain *domain = pair_with(KEY, "");

	station_configure(domain->stations[1], ON_DATABASE);
	domain_start(domain);
	ASSERT_SHOWS(domain, 1, "show isis statistics", "authentication-missing");
	ck_assert_ptr_null(station_lsp(domain->stations[1], 2, 0));
	ASSERT_SHOWS(domain, 2, "show isis database detail s1 json", "\"tlvs\":[10,");

	station_configure(domain->stations[1],
			  "router isis CORE\n no authentication-check level-2");
	domain_run(domain, SECONDS(6));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	station_configure(domain->stations[1],
			  "router isis CORE\n no authentication key-chain K level-2");
	domain_run(domain, SECONDS(1));
	ASSERT_SHOWS(domain, 2, "show isis database detail s1 json", "\"tlvs\":[1,");
	domain_free(domain);
}

TEST(keys_roll_over_without_a_flap)
{
	struct domain *domain = pair_with(
		KEY "  send-lifetime 00:00:00 Jan 1 2026 00:05:00 Jan 1 2026\n"
		    "  accept-lifetime 00:00:00 Jan 1 2026 00:05:30 Jan 1 2026\n"
		    " key 2\n  key-string the-next-secret\n  cryptographic-algorithm HMAC-SHA-256\n"
		    "  send-lifetime 00:05:00 Jan 1 2026 infinite\n",
		ON_HELLOS ON_DATABASE);
	struct station *station = domain->stations[1];

	domain_start(domain);
	size_t size = station_lsp(station, 2, 0)->size;

	domain_run(domain, SECONDS(300));
	ck_assert_uint_eq(station_lsp(station, 2, 0)->size, size + (2 + 32) - 16);
	domain_run(domain, SECONDS(2000));
	ck_assert_uint_eq(station_circuit(station, 1)->counters.adjacency_changes, 1);
	ck_assert_uint_eq(station->route_changes, 1);
	ck_assert_ptr_null(strstr(station_run(station, "show isis statistics"), "Dropped"));
	domain_free(domain);
}

TEST(with_no_key_in_force_nothing_is_sent_or_taken)
{
	struct domain *domain = pair_with(KEY "  send-lifetime 00:00:00 Jan 1 2026 duration 100\n",
					  ON_HELLOS ON_DATABASE);

	domain_start(domain);
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "L2 11 via 1");
	domain_run(domain, SECONDS(130));
	ASSERT_ROUTE(domain, 1, "10.0.0.2/32", "none");
	ck_assert(station_has_fault(domain->stations[1], "isis-no-key"));
	ASSERT_SHOWS(domain, 1, "show isis statistics", "no-key");
	domain_free(domain);
}

TEST(a_signed_lsp_cannot_be_replayed_as_a_purge)
{
	struct domain *domain = pair_with(KEY, ON_DATABASE);
	struct probe probe;

	probe_attach(&probe, domain, domain->wires.items[0]);
	domain_start(domain);
	const struct isis_lsp *lsp = station_lsp(domain->stations[1], 2, 0);
	uint8_t *copy = arena_copy(&domain->texts, lsp->bytes, lsp->size);

	memset(copy + ISIS_LSP_LIFETIME_OFFSET, 0, 2);
	probe_send(&probe, cursor_over(copy, lsp->size));
	ck_assert_uint_eq(domain->stations[1]->route_changes, 1);
	ASSERT_SHOWS(domain, 1, "show isis statistics", "authentication-failed: 1");

	station_stop(domain->stations[2]);
	domain_run(domain, SECONDS(1));
	ck_assert(station_lsp(domain->stations[1], 2, 0)->purged);
	probe_detach(&probe);
	domain_free(domain);
}
