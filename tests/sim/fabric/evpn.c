/*
 * Whole EVPN fabrics: IS-IS, BGP and forwarding together, judged by the frames that hosts get.
 *
 * Every leaf has a cable to every spine, and one host. Odd and even leaves serve different VNIs.
 */
#include "tests/sim/fabric/network.h"
#include "tests/support/test.h"

#define HOST_PORT 60
#define TENANTS	  2

struct clos {
	struct sim_network *network;
	size_t spines;
	size_t leaves;
};

/* Switches are numbered from 1, spines first. */
static void write_underlay(struct text *out, size_t number, size_t ports)
{
	text_printf(out,
		    "feature isis\nfeature bgp\nnv overlay evpn\n"
		    "router isis CORE\n net 49.0001.0000.0000.%04zu.00\n is-type level-2\n"
		    "interface loopback0\n ip address 10.0.0.%zu/32\n ip router isis CORE\n",
		    number, number);
	for (size_t port = 1; port <= ports; port++)
		text_printf(out,
			    "interface Ethernet1/%zu\n no switchport\n mtu 1600\n medium p2p\n"
			    " ip unnumbered loopback0\n ip router isis CORE\n",
			    port);
}

static void write_neighbors(struct text *out, size_t first, size_t count, const char *option)
{
	text_append(out, "router bgp 65000\n");
	for (size_t number = first; number < first + count; number++)
		text_printf(out,
			    " neighbor 10.0.0.%zu\n  remote-as 65000\n  update-source loopback0\n"
			    "  address-family l2vpn evpn\n   send-community extended\n%s",
			    number, option);
}

static void write_tenant(struct text *out, size_t tenant)
{
	text_printf(out,
		    "feature nv overlay\nfeature vn-segment-vlan-based\n"
		    "vlan 10\n vn-segment %zu\n"
		    "interface Ethernet1/%d\n switchport access vlan 10\n"
		    "interface nve1\n host-reachability protocol bgp\n source-interface loopback0\n"
		    " member vni %zu\n  ingress-replication protocol bgp\n",
		    10010 + tenant, HOST_PORT, 10010 + tenant);
}

static void configure(const struct clos *clos, size_t index)
{
	struct text config = { 0 };

	if (index < clos->spines) {
		write_underlay(&config, index + 1, clos->leaves);
		write_neighbors(&config, clos->spines + 1, clos->leaves,
				"   route-reflector-client\n");
	} else {
		write_underlay(&config, index + 1, clos->spines);
		write_neighbors(&config, 1, clos->spines, "");
		write_tenant(&config, (index - clos->spines) % TENANTS);
	}
	sim_switch_configure(clos->network->switches.items[index], text_string(&config));
	text_free(&config);
}

static struct clos build_clos(uint64_t seed, size_t spines, size_t leaves)
{
	struct sim_network *network = sim_network_new(seed);
	struct clos clos = { network, spines, leaves };

	for (size_t spine = 0; spine < spines; spine++)
		sim_add_switch(network);
	for (size_t index = 0; index < leaves; index++) {
		struct sim_switch *leaf = sim_add_switch(network);

		for (size_t spine = 0; spine < spines; spine++)
			sim_add_cable(network, leaf, spine + 1, network->switches.items[spine],
				      index + 1);
		sim_add_host(network, leaf, HOST_PORT);
	}
	for (size_t index = 0; index < spines + leaves; index++)
		configure(&clos, index);
	return clos;
}

static void set_loss(struct sim_network *network, unsigned int percent)
{
	VECTOR_FOR_EACH(cable, &network->cables)
		(*cable)->wire->loss_percent = percent;
}

/* Each host gets one frame from each other host of its tenant, and nothing else. */
static void expect_one_from_each_neighbor(const struct clos *clos)
{
	clock_advance(clos->network->clock, MILLISECONDS(100));
	VECTOR_FOR_EACH(host, &clos->network->hosts) {
		ck_assert_uint_eq((*host)->received, clos->leaves / TENANTS - 1);
		ck_assert_uint_eq((*host)->strays, 0);
	}
	sim_reset_counts(clos->network);
}

static void expect_full_service(const struct clos *clos)
{
	struct sim_host **hosts = clos->network->hosts.items;

	sim_reset_counts(clos->network);
	for (size_t from = 0; from < clos->leaves; from++)
		sim_host_send(hosts[from], NULL);
	expect_one_from_each_neighbor(clos);

	/* The broadcasts taught every leaf every MAC, so a flood now would show up as strays. */
	for (size_t from = 0; from < clos->leaves; from++)
		for (size_t to = from % TENANTS; to < clos->leaves; to += TENANTS)
			if (to != from)
				sim_host_send(hosts[from], hosts[to]);
	expect_one_from_each_neighbor(clos);
}

TEST(fifty_switches_converge_over_lossy_links)
{
	struct clos clos = build_clos(1, 4, 46);

	set_loss(clos.network, 15);
	clock_advance(clos.network->clock, SECONDS(90));
	/* The loss ends with no time to recover, since it would also take the hosts' frames. */
	set_loss(clos.network, 0);
	expect_full_service(&clos);
	sim_network_free(clos.network);
}

TEST(a_lossless_fabric_forwards_within_a_second)
{
	struct clos clos = build_clos(1, 2, 6);

	clock_advance(clos.network->clock, SECONDS(1));
	expect_full_service(&clos);
	sim_network_free(clos.network);
}

static void disturb(struct sim_network *network)
{
	struct random *dice = &network->dice;
	struct sim_port *cable = network->cables.items[random_below(dice, network->cables.count)];
	struct sim_switch *victim =
		network->switches.items[random_below(dice, network->switches.count)];

	switch (random_below(dice, 5)) {
	case 0:
		sim_set_carrier(cable, !cable->device->running);
		break;
	case 1:
		cable->wire->cut = !cable->wire->cut;
		break;
	case 2:
		sim_switch_crash_isisd(victim);
		break;
	case 3:
		sim_switch_crash_bgpd(victim);
		break;
	default:
		sim_host_send(network->hosts.items[random_below(dice, network->hosts.count)], NULL);
	}
}

TEST_LOOP(service_returns_after_any_history_of_failures, 8)
{
	struct clos clos = build_clos(_i, 2, 6);
	struct sim_network *network = clos.network;

	for (int event = 0; event < 40; event++) {
		disturb(network);
		clock_advance(network->clock, 1 << random_below(&network->dice, 26));
	}
	VECTOR_FOR_EACH(cable, &network->cables) {
		(*cable)->wire->cut = false;
		sim_set_carrier(*cable, true);
	}
	clock_advance(network->clock, SECONDS(200));
	expect_full_service(&clos);
	sim_network_free(network);
}

TEST(hosts_that_trade_places_are_followed)
{
	struct clos clos = build_clos(1, 2, 6);
	struct sim_host *one = clos.network->hosts.items[0];
	struct sim_host *other = clos.network->hosts.items[TENANTS];

	clock_advance(clos.network->clock, SECONDS(1));
	for (int move = 0; move < 3; move++) {
		struct mac_address moved = one->mac;

		expect_full_service(&clos);
		one->mac = other->mac;
		other->mac = moved;
	}
	sim_network_free(clos.network);
}
