/*
 * Whatever has happened, every station ends with the routes that a naive algorithm finds.
 */
#include <stdio.h>

#include "tests/sim/isis/inspect.h"

#define FAR 1000000

/* What the test knows of the network, apart from anything that IS-IS says. */
struct truth {
	struct domain *domain;
	unsigned int count;
	uint32_t metrics[DOMAIN_SIZE][STATION_PORTS];
	bool overloaded[DOMAIN_SIZE];
	uint32_t distances[DOMAIN_SIZE][DOMAIN_SIZE];
};

static void set_metric(struct truth *truth, unsigned int station, unsigned int port,
		       uint32_t metric)
{
	truth->metrics[station][port] = metric;
	station_configure(truth->domain->stations[station],
			  "interface Ethernet1/%u\n isis metric %u", port, metric);
}

/* A tree, further links at random, parallel ones among them, and a LAN. */
static struct truth *random_network(uint64_t seed, unsigned int count)
{
	struct truth *truth = NEW(struct truth);
	struct domain *domain = truth->domain = domain_new(seed);

	truth->count = count;
	domain_lan(domain, 4);
	for (unsigned int i = 0; i < 2 * count; i++) {
		unsigned int one = 2 + i % (count - 1);

		domain_link(domain, one, 1 + random_below(&domain->dice, one - 1));
	}
	for (unsigned int station = 1; station <= count; station++) {
		station_configure(domain->stations[station], "router isis CORE\n maximum-paths 64");
		for (unsigned int port = 1; port <= domain->stations[station]->port_count; port++)
			set_metric(truth, station, port, 1 + random_below(&domain->dice, 3));
	}
	return truth;
}

static bool joins(const struct truth *truth, unsigned int from, unsigned int port, unsigned int to)
{
	const struct station_port *near = &truth->domain->stations[from]->ports[port];
	const struct station *far = truth->domain->stations[to];

	for (unsigned int i = 1; i <= far->port_count && from != to && !near->down; i++)
		if (far->ports[i].wire == near->wire)
			return true;
	return false;
}

/* Floyd and Warshall's algorithm. */
static void find_distances(struct truth *truth)
{
	for (unsigned int from = 1; from <= truth->count; from++) {
		for (unsigned int to = 1; to <= truth->count; to++) {
			truth->distances[from][to] = from == to ? 0 : FAR;
			for (unsigned int port = 1;
			     port <= truth->domain->stations[from]->port_count; port++)
				if (joins(truth, from, port, to))
					truth->distances[from][to] =
						MIN(truth->distances[from][to],
						    truth->metrics[from][port]);
		}
	}
	for (unsigned int by = 1; by <= truth->count; by++)
		for (unsigned int from = 1; from <= truth->count && !truth->overloaded[by]; from++)
			for (unsigned int to = 1; to <= truth->count; to++)
				truth->distances[from][to] =
					MIN(truth->distances[from][to],
					    truth->distances[from][by] + truth->distances[by][to]);
}

static uint32_t cost_by(const struct truth *truth, unsigned int from, unsigned int port,
			unsigned int by, unsigned int to)
{
	if (!joins(truth, from, port, by) || (truth->overloaded[by] && by != to))
		return FAR;
	return truth->metrics[from][port] + truth->distances[by][to];
}

/* The port of the cheapest neighbour that would not send the traffic back, or 0. */
static unsigned int alternate(const struct truth *truth, unsigned int from, unsigned int failed,
			      unsigned int to)
{
	uint64_t lowest = (uint64_t)FAR * FAR;
	unsigned int best = 0;

	for (unsigned int port = 1; port <= truth->domain->stations[from]->port_count; port++) {
		for (unsigned int by = 1; by <= truth->count && port != failed; by++) {
			/* Between equals, the cheaper first link wins. */
			uint64_t cost = (uint64_t)cost_by(truth, from, port, by, to) * FAR +
					truth->metrics[from][port];

			if (cost < lowest &&
			    truth->distances[by][to] <
				    truth->distances[by][from] + truth->distances[from][to]) {
				lowest = cost;
				best = port;
			}
		}
	}
	return best;
}

static void expect_route(const struct truth *truth, unsigned int from, unsigned int to,
			 struct text *out)
{
	unsigned int paths = 0, last = 0;

	if (truth->distances[from][to] >= FAR) {
		text_append(out, "none");
		return;
	}
	text_printf(out, "L2 %u via", truth->distances[from][to] + 1);
	for (unsigned int port = 1; port <= truth->domain->stations[from]->port_count; port++) {
		for (unsigned int by = 1; by <= truth->count; by++) {
			if (cost_by(truth, from, port, by, to) == truth->distances[from][to]) {
				text_printf(out, " %u", last = port);
				paths++;
			}
		}
	}
	if (paths == 1 && alternate(truth, from, last, to))
		text_printf(out, " backup %u", alternate(truth, from, last, to));
}

static void check_routes(struct truth *truth)
{
	find_distances(truth);
	for (unsigned int from = 1; from <= truth->count; from++) {
		for (unsigned int to = 1; to <= truth->count; to++) {
			struct text expected = { 0 };
			char prefix[32];

			if (from == to)
				continue;
			snprintf(prefix, sizeof(prefix), "10.0.0.%u/32", to);
			expect_route(truth, from, to, &expected);
			const char *route = station_route(truth->domain->stations[from], prefix);

			if (strcmp(route, expected.bytes) != 0)
				ck_abort_msg("s%u to s%u: %s, not %s", from, to, route,
					     expected.bytes);
			text_free(&expected);
		}
	}
}

static void set_loss(struct domain *domain, unsigned int percent)
{
	VECTOR_FOR_EACH(wire, &domain->wires)
		(*wire)->loss_percent = percent;
}

static void truth_free(struct truth *truth)
{
	domain_free(truth->domain);
	free(truth);
}

TEST_LOOP(fifty_switches_converge_over_lossy_links, 2)
{
	struct truth *truth = random_network(_i, 50);

	/* The links stay lossy to the end, and chance alone must not end an adjacency. */
	for (unsigned int station = 1; station <= truth->count; station++)
		station_configure(truth->domain->stations[station],
				  "interface Ethernet1/1-%u\n isis hello-multiplier 20",
				  truth->domain->stations[station]->port_count);
	set_loss(truth->domain, 20);
	domain_start(truth->domain);
	domain_run(truth->domain, SECONDS(60));
	check_routes(truth);
	truth_free(truth);
}

static void disturb(struct truth *truth)
{
	struct domain *domain = truth->domain;
	unsigned int number = 1 + random_below(&domain->dice, truth->count);
	struct station *station = domain->stations[number];
	unsigned int port = 1 + random_below(&domain->dice, station->port_count);

	switch (random_below(&domain->dice, 6)) {
	case 0:
		domain_set_carrier(domain, station->ports[port].wire, station->ports[port].down);
		break;
	case 1:
		set_metric(truth, number, port, 1 + random_below(&domain->dice, 3));
		break;
	case 2:
		truth->overloaded[number] ^= true;
		station_configure(station, "router isis CORE\n %s set-overload-bit always",
				  truth->overloaded[number] ? "" : "no");
		break;
	case 3:
		station_stop(station);
		station_start(station, false);
		break;
	case 4:
		station_crash(station);
		station_start(station, random_below(&domain->dice, 2));
		break;
	default:
		station_run(station, "clear isis adjacency *");
	}
}

TEST_LOOP(any_history_ends_in_the_naive_routes, 12)
{
	struct truth *truth = random_network(100 + _i, 10);

	domain_start(truth->domain);
	check_routes(truth);
	for (int round = 0; round < 3; round++) {
		set_loss(truth->domain, 10 * round);
		for (int event = 0; event < 12; event++) {
			disturb(truth);
			domain_run(truth->domain,
				   random_below(&truth->domain->dice, 1 << 2 * event));
		}
		set_loss(truth->domain, 0);
		domain_run(truth->domain, SECONDS(70));
		check_routes(truth);
	}
	truth_free(truth);
}

TEST(a_cold_start_and_a_failure_wait_for_no_timer)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 3);
	domain_link(domain, 1, 4);
	struct wire *far_uplink = domain_link(domain, 4, 3);

	for (unsigned int number = 1; number <= 4; number++)
		station_start(domain->stations[number], false);
	/* Ten crossings of a wire. */
	domain_run(domain, MILLISECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 21 via 1 2");
	ck_assert(domain->stations[1]->isis->converged);

	domain_run(domain, SECONDS(1));
	domain_set_carrier(domain, far_uplink, false);
	domain_run(domain, 2 * far_uplink->latency);
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 21 via 1");
	domain_free(domain);
}

TEST(churn_is_met_with_backoff_and_calm_ends_it)
{
	struct domain *domain = domain_new(1);

	domain_chain(domain, 3);
	domain_start(domain);
	uint32_t sequence = station_lsp(domain->stations[1], 3, 0)->sequence;

	for (int i = 1; i <= 1000; i++) {
		station_configure(domain->stations[3], "interface loopback0\n isis metric %d", i);
		domain_run(domain, MILLISECONDS(5));
	}
	domain_run(domain, SECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 1020 via 1");
	ck_assert_uint_lt(station_lsp(domain->stations[1], 3, 0)->sequence - sequence, 70);

	station_configure(domain->stations[3], "interface loopback0\n isis metric 1");
	domain_run(domain, MILLISECONDS(1));
	ASSERT_ROUTE(domain, 1, "10.0.0.3/32", "L2 21 via 1");
	domain_free(domain);
}
