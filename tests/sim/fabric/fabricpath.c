/*
 * FabricPath on whole switches, judged only by the frames that hosts get.
 */
#include "lib/text.h"
#include "tests/sim/fabric/network.h"
#include "tests/support/test.h"

#define SWITCHES  12
#define HOST_PORT 100
#define FLOWS	  6

/* Every fourth switch has no host, and the hosts' VLANs alternate. */
static uint32_t vlan_of_host(size_t host)
{
	return 10 + host % 2;
}

static void join(struct sim_network *network, size_t one, size_t other)
{
	struct sim_switch **switches = network->switches.items;

	sim_add_cable(network, switches[one], switches[one]->ports.count + 1, switches[other],
		      switches[other]->ports.count + 1);
}

static void configure(struct sim_network *network, size_t index)
{
	struct sim_switch *self = network->switches.items[index];
	struct text config = { 0 };

	text_printf(&config,
		    "feature-set fabricpath\nvlan 10-11\n mode fabricpath\n"
		    "fabricpath domain default\n vlan-pruning\n"
		    "interface Ethernet1/1-%zu\n switchport mode fabricpath\n",
		    self->ports.count);
	if (index % 4) {
		text_printf(&config, "interface Ethernet1/%d\n switchport access vlan %u\n",
			    HOST_PORT, vlan_of_host(network->hosts.count));
		sim_add_host(network, self, HOST_PORT);
	}
	sim_switch_configure(self, config.bytes);
	text_free(&config);
}

/* A ring, so that any one cable may fail, with random chords, some of them parallel. */
static struct sim_network *random_fabric(uint64_t seed)
{
	struct sim_network *network = sim_network_new(seed);

	for (size_t i = 0; i < SWITCHES; i++)
		sim_add_switch(network);
	for (size_t i = 0; i < SWITCHES; i++) {
		join(network, i, (i + 1) % SWITCHES);
		if (random_below(&network->dice, 3))
			join(network, i,
			     (i + 1 + random_below(&network->dice, SWITCHES / 2)) % SWITCHES);
	}
	for (size_t i = 0; i < SWITCHES; i++)
		configure(network, i);
	clock_advance(network->clock, SECONDS(15));
	return network;
}

/* With `to` past the hosts, a broadcast. Returns how many frames went to others. */
static size_t expect_delivery(struct sim_network *network, size_t from, size_t to)
{
	struct sim_host **hosts = network->hosts.items;
	bool broadcast = to == network->hosts.count;
	size_t strays = 0;

	sim_reset_counts(network);
	for (int flow = 0; flow < FLOWS; flow++)
		sim_host_send(hosts[from], broadcast ? NULL : hosts[to]);
	clock_advance(network->clock, MILLISECONDS(100));
	for (size_t i = 0; i < network->hosts.count; i++) {
		bool reached = i != from && vlan_of_host(i) == vlan_of_host(from) &&
			       (broadcast || i == to);

		if (hosts[i]->received != (reached ? FLOWS : 0))
			ck_abort_msg("from %zu to %zu: host %zu got %zu", from, to, i,
				     hosts[i]->received);
		strays += hosts[i]->strays;
	}
	return strays;
}

static size_t expect_all_deliveries(struct sim_network *network)
{
	size_t strays = 0;

	for (size_t from = 0; from < network->hosts.count; from++)
		for (size_t to = from % 2; to < network->hosts.count; to += 2)
			strays += expect_delivery(network, from, to);
	for (size_t from = 0; from < network->hosts.count; from++)
		expect_delivery(network, from, network->hosts.count);
	return strays;
}

TEST_LOOP(every_frame_reaches_its_hosts_once_and_then_nothing_floods, 8)
{
	struct sim_network *network = random_fabric(_i);

	ck_assert_uint_gt(expect_all_deliveries(network), 0);
	expect_all_deliveries(network);
	ck_assert_uint_eq(expect_all_deliveries(network), 0);
	for (size_t i = 0; i < SWITCHES; i += 4)
		ck_assert_uint_eq(tables_usage(network->switches.items[i]->tables, TABLE_MAC).peak,
				  0);

	sim_set_carrier(network->cables.items[random_below(&network->dice, network->cables.count)],
			false);
	clock_advance(network->clock, SECONDS(2));
	ck_assert_uint_eq(expect_all_deliveries(network), 0);
	sim_network_free(network);
}
END_TEST

TEST_LOOP(a_restart_of_isisd_costs_no_frame_and_no_mac, 4)
{
	struct sim_network *network = random_fabric(_i);

	expect_all_deliveries(network);
	expect_all_deliveries(network);
	sim_switch_crash_isisd(network->switches.items[_i]);
	for (int round = 0; round < 4; round++)
		ck_assert_uint_eq(expect_all_deliveries(network), 0);
	sim_network_free(network);
}
END_TEST
