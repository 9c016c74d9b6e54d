/*
 * Floods along FTAG trees, through whole switches on random graphs, judged by what hosts get.
 *
 * Each leaf has one host. The oracles' word on which VTEPs exist is played by the test.
 */
#include "fwdd/pipeline/parse.h"
#include "fwdd/pipeline/trees.h"
#include "tests/sim/fabric/network.h"
#include "tests/support/test.h"

#define HOST_PORT    60
#define SWITCH_LIMIT 12
#define FLOWS	     16
#define SETTLED	     SECONDS(12)

struct cable_watch {
	struct fabric *fabric;
	size_t on_tree[1 << TREE_BITS];
	size_t unicast;
};

struct fabric {
	struct sim_network *network;
	size_t spines; /* They come first. */
	size_t count;
	bool ipv6;
	unsigned int ports[SWITCH_LIMIT];
	unsigned int roots[SWITCH_LIMIT]; /* A bit for each tree. */
	bool abstains[SWITCH_LIMIT];
	bool overloaded[SWITCH_LIMIT];
	struct sim_daemon coopd[SWITCH_LIMIT];
	struct cable_watch cables[64];
};

static struct sim_switch *switch_at(const struct fabric *fabric, size_t index)
{
	return fabric->network->switches.items[index];
}

static struct ip_address address_of(const struct fabric *fabric, size_t index)
{
	return fabric->ipv6 ? (struct ip_address){ IP_V6, { 0xfd, [15] = index + 1 } }
			    : (struct ip_address){ IP_V4, { 10, 0, 0, index + 1 } };
}

static void write_underlay(struct text *out, const struct fabric *fabric, size_t index)
{
	struct ip_address address = address_of(fabric, index);
	const char *ip = fabric->ipv6 ? "ipv6" : "ip", *comma = " ftag root ";

	text_printf(out, "interface loopback0\n %s address %s/%d\n %s router isis CORE\n", ip,
		    ip_format(&address).text, fabric->ipv6 ? 128 : 32, ip);
	for (unsigned int port = 1; port <= fabric->ports[index]; port++)
		text_printf(out, "interface Ethernet1/%u\n medium p2p\n %s\n %s router isis CORE\n",
			    port,
			    fabric->ipv6 ? "ipv6 address use-link-local-only"
					 : "ip unnumbered loopback0",
			    ip);
	text_printf(out, "router isis CORE\n net 49.0001.0000.0000.%04zu.00\n", index + 1);
	if (fabric->overloaded[index])
		text_append(out, " set-overload-bit always\n");
	for (unsigned int tree = 0; tree < FTAG_TREE_LIMIT; tree++) {
		if (fabric->roots[index] >> tree & 1) {
			text_printf(out, "%s%u", comma, tree);
			comma = ",";
		}
	}
	text_append(out, fabric->abstains[index] ? "\n" : "\nfeature coop\n");
}

static void configure(const struct fabric *fabric, size_t index)
{
	struct ip_address oracle = address_of(fabric, 0);
	struct text config = { 0 };

	write_underlay(&config, fabric, index);
	if (index >= fabric->spines)
		text_printf(&config,
			    "coop\n source-interface loopback0\n oracle %s\n"
			    "vlan 10\n vn-segment 10010\n"
			    "interface Ethernet1/%d\n switchport access vlan 10\n"
			    "interface nve1\n host-reachability protocol coop\n"
			    " source-interface loopback0\n member vni 10010\n",
			    ip_format(&oracle).text, HOST_PORT);
	sim_switch_configure(switch_at(fabric, index), text_string(&config));
	text_free(&config);
}

static void name_vteps(struct fabric *fabric, size_t leaf)
{
	struct sim_daemon *coopd = &fabric->coopd[leaf];
	Weft__FabricVtep__Key key = WEFT__FABRIC_VTEP__KEY__INIT;
	Weft__FabricVtep vtep = WEFT__FABRIC_VTEP__INIT;

	vtep.key = &key;
	coopd->bus = bus_new(fabric->network->clock, "coopd");
	for (size_t other = fabric->spines; other < fabric->count; other++) {
		struct ip_address address = address_of(fabric, other);

		key.address = ip_to_field(&address);
		if (other != leaf)
			bus_publish(coopd->bus, &vtep.base);
	}
	bus_converged(coopd->bus);
	coopd->pair =
		bus_pair_new(fabric->network->clock, switch_at(fabric, leaf)->hub, coopd->bus);
}

static void watch_cable(void *context, const uint8_t *bytes, size_t size)
{
	struct cable_watch *watch = context;
	struct packet packet = { .size = size };

	if (!parse(&packet, (struct view){ bytes, bytes + size, 0 }, 0, 0) ||
	    !is_vxlan(&packet.headers))
		return;

	const uint8_t *to = (const uint8_t *)packet.headers.destination.words;

	if (mac_is_group(&packet.headers.ethernet.destination))
		watch->on_tree[to[watch->fabric->ipv6 ? 15 : 3] & 0x0f]++;
	else
		watch->unicast++;
}

static void add_cable(struct fabric *fabric, size_t one, size_t other)
{
	struct cable_watch *watch = &fabric->cables[fabric->network->cables.count];
	struct sim_port *cable =
		sim_add_cable(fabric->network, switch_at(fabric, one), ++fabric->ports[one],
			      switch_at(fabric, other), ++fabric->ports[other]);

	watch->fabric = fabric;
	wire_attach(cable->wire, watch_cable, watch);
}

static struct fabric *fabric_new(uint64_t seed, size_t spines, size_t leaves)
{
	struct fabric *fabric = NEW(struct fabric);

	fabric->network = sim_network_new(seed);
	fabric->spines = spines;
	fabric->count = spines + leaves;
	for (size_t index = 0; index < fabric->count; index++) {
		struct sim_switch *added = sim_add_switch(fabric->network);

		if (index >= spines)
			sim_add_host(fabric->network, added, HOST_PORT);
	}
	return fabric;
}

static void run(const struct fabric *fabric, microseconds duration)
{
	clock_advance(fabric->network->clock, duration);
}

static void start(struct fabric *fabric)
{
	for (size_t index = 0; index < fabric->count; index++) {
		configure(fabric, index);
		if (index >= fabric->spines)
			name_vteps(fabric, index);
	}
	run(fabric, SETTLED);
}

static void fabric_free(struct fabric *fabric)
{
	for (size_t leaf = fabric->spines; leaf < fabric->count; leaf++) {
		bus_pair_free(fabric->coopd[leaf].pair);
		bus_free(fabric->coopd[leaf].bus);
	}
	sim_network_free(fabric->network);
	free(fabric);
}

/* Two spines and three leaves. Cable 2L + S joins leaf L and spine S. */
static struct fabric *make_clos(void)
{
	struct fabric *fabric = fabric_new(1, 2, 3);

	for (size_t leaf = 2; leaf < 5; leaf++)
		for (size_t spine = 0; spine < 2; spine++)
			add_cable(fabric, spine, leaf);
	return fabric;
}

static void set_spine(const struct fabric *fabric, size_t spine, bool up)
{
	VECTOR_FOR_EACH(port, &switch_at(fabric, spine)->ports)
		sim_set_carrier(*port, up);
}

/* What the cables carried. */
struct usage {
	unsigned int trees; /* A bit for each. */
	size_t unicast;
};

/* No tree takes two links between the same two switches. */
static void check_parallel_links(const struct fabric *fabric, size_t index, unsigned int tree)
{
	struct sim_port *const *cables = fabric->network->cables.items;

	for (size_t other = 0; other < index; other++)
		ck_assert(cables[other]->owner != cables[index]->owner ||
			  cables[other]->far_end->owner != cables[index]->far_end->owner ||
			  !fabric->cables[other].on_tree[tree]);
}

static struct usage take_usage(struct fabric *fabric)
{
	struct usage usage = { 0 };
	size_t count = fabric->network->cables.count;

	for (size_t i = 0; i < count; i++) {
		usage.unicast += fabric->cables[i].unicast;
		for (unsigned int tree = 0; tree < 1 << TREE_BITS; tree++) {
			if (fabric->cables[i].on_tree[tree]) {
				usage.trees |= 1 << tree;
				check_parallel_links(fabric, i, tree);
			}
		}
	}
	for (size_t i = 0; i < count; i++)
		fabric->cables[i] = (struct cable_watch){ .fabric = fabric };
	return usage;
}

static void assert_once(const struct fabric *fabric, struct sim_host *sender)
{
	sim_reset_counts(fabric->network);
	sim_host_send(sender, NULL);
	run(fabric, MILLISECONDS(5));
	VECTOR_FOR_EACH(host, &fabric->network->hosts)
		if ((*host)->received != (*host != sender))
			ck_abort_msg("host %u got %zu copies from host %u", (*host)->mac.bytes[5],
				     (*host)->received, sender->mac.bytes[5]);
}

/* Each flood of each host must reach each other host exactly once. */
static struct usage flood(struct fabric *fabric)
{
	take_usage(fabric);
	VECTOR_FOR_EACH(sender, &fabric->network->hosts)
		for (int flow = 0; flow < FLOWS; flow++)
			assert_once(fabric, *sender);
	return take_usage(fabric);
}

/* Connected by its first cables, with missing and parallel links. Returns how many those are. */
static size_t draw_cables(struct fabric *fabric)
{
	struct random *dice = &fabric->network->dice;
	size_t spines = fabric->spines, leaves = fabric->count - spines;

	for (size_t leaf = 0; leaf < leaves; leaf++)
		add_cable(fabric, leaf < spines ? leaf : random_next(dice) % spines, spines + leaf);
	for (size_t spine = 1; spine < spines; spine++)
		add_cable(fabric, spine, spines + random_next(dice) % spine);

	size_t needed = fabric->network->cables.count;

	for (size_t extra = 0; extra < 2 * leaves; extra++) {
		size_t spine = random_next(dice) % spines;

		add_cable(fabric, spine, spines + random_next(dice) % leaves);
	}
	return needed;
}

TEST_LOOP(on_a_random_graph_each_flood_reaches_each_leaf_once, 8)
{
	struct fabric *fabric = fabric_new(_i, 2 + _i % 3, 4 + _i % 4);
	struct sim_network *network = fabric->network;
	size_t needed = draw_cables(fabric);

	fabric->ipv6 = _i % 4 == 3;
	for (unsigned int tree = 0; tree < FTAG_TREE_LIMIT; tree++)
		fabric->roots[random_next(&network->dice) % fabric->spines] |= 1 << tree;
	start(fabric);
	for (int round = 0; round < 4; round++) {
		struct usage usage = flood(fabric);

		ck_assert_uint_eq(usage.unicast, 0);
		ck_assert_int_ge(__builtin_popcount(usage.trees), 6);
		ck_assert_uint_lt(usage.trees, 1 << FTAG_TREE_LIMIT);
		for (size_t i = needed; i < network->cables.count; i++)
			sim_set_carrier(network->cables.items[i], random_next(&network->dice) % 2);
		run(fabric, SETTLED);
	}
	fabric_free(fabric);
}

TEST(floods_avoid_a_tree_whose_root_is_gone_and_lose_nothing_when_it_returns)
{
	struct fabric *fabric = make_clos();

	fabric->roots[0] = 0x5;
	fabric->roots[1] = 0xa;
	start(fabric);
	ck_assert_uint_eq(flood(fabric).trees, 0xf);
	set_spine(fabric, 0, false);
	run(fabric, MILLISECONDS(20));
	flood(fabric);
	run(fabric, SETTLED);

	struct usage usage = flood(fabric);

	ck_assert(usage.trees == 0xa && usage.unicast == 0);
	set_spine(fabric, 0, true);
	for (size_t step = 0; step < SECONDS(4) / MILLISECONDS(5); step++)
		assert_once(fabric, fabric->network->hosts.items[step % 3]);
	ck_assert_uint_eq(flood(fabric).trees, 0xf);
	fabric_free(fabric);
}

TEST(the_overload_bit_drains_a_root)
{
	struct fabric *fabric = make_clos();

	fabric->roots[0] = 1;
	fabric->roots[1] = 2;
	start(fabric);
	fabric->overloaded[0] = true;
	configure(fabric, 0);
	flood(fabric);
	run(fabric, SETTLED);
	ck_assert_uint_eq(flood(fabric).trees, 2);
	fabric_free(fabric);
}

TEST(without_a_root_floods_go_by_ingress_replication)
{
	struct fabric *fabric = make_clos();

	start(fabric);
	ck_assert_uint_eq(flood(fabric).trees, 0);
	fabric->roots[1] = 1 << 11;
	configure(fabric, 1);
	run(fabric, SETTLED);
	ck_assert_uint_eq(flood(fabric).trees, 1 << 11);
	set_spine(fabric, 1, false);
	run(fabric, SETTLED);
	ck_assert_uint_eq(flood(fabric).trees, 0);
	fabric_free(fabric);
}

static void note_fault(void *found, const struct bus_change *change)
{
	*(bool *)found |= strcmp(change->object->fault->key->code, "ftag-incomplete") == 0;
}

TEST(a_tree_that_misses_a_leaf_is_not_used)
{
	struct fabric *fabric = make_clos();
	bool has_fault = false;

	fabric->roots[0] = 1;
	fabric->abstains[1] = true;
	start(fabric);
	ck_assert_uint_eq(flood(fabric).trees, 1);
	sim_set_carrier(fabric->network->cables.items[4], false);
	run(fabric, SETTLED);
	ck_assert_uint_eq(flood(fabric).trees, 0);
	bus_visit(switch_at(fabric, 2)->hub, BUS_KIND(FAULT), note_fault, &has_fault);
	ck_assert(has_fault);
	fabric_free(fabric);
}

TEST(a_restart_of_isisd_loses_no_flood)
{
	struct fabric *fabric = make_clos();

	fabric->roots[0] = 1;
	start(fabric);
	for (size_t index = 0; index < 3; index += 2) {
		sim_switch_crash_isisd(switch_at(fabric, index));
		for (size_t step = 0; step < SECONDS(4) / MILLISECONDS(5); step++)
			assert_once(fabric, fabric->network->hosts.items[step % 3]);
	}
	ck_assert_uint_eq(take_usage(fabric).unicast, 0);
	fabric_free(fabric);
}
