/*
 * Replacing every switch's configuration gives the state of a fresh start, in all daemons at once.
 *
 * Three switches form a triangle. Names and numbers come from small sets, so that they collide.
 */
#include <string.h>

#include "lib/json.h"
#include "tests/sim/fabric/network.h"
#include "tests/support/test.h"

#define SWITCHES     3
#define REPLACEMENTS 3
/* Longer than BGP holds a session that has lost its route, and then its stale paths. */
#define CALM SECONDS(400)

/* What the daemons tell each other, but for what counts or times its own history. */
#define COMPARED                                                              \
	(BUS_KIND(ROUTE) | BUS_KIND(SELECTED_ROUTE) | BUS_KIND(REMOTE_VTEP) | \
	 BUS_KIND(LOCAL_VNI) | BUS_KIND(REDISTRIBUTION) | BUS_KIND(FAULT))

struct author {
	struct random dice;
	struct text out;
};

static unsigned int roll(struct author *author, unsigned int sides)
{
	return random_below(&author->dice, sides);
}

static void maybe(struct author *author, unsigned int one_in, const char *lines)
{
	if (!roll(author, one_in))
		text_append(&author->out, lines);
}

static void draw_underlay(struct author *author, unsigned int number)
{
	text_printf(&author->out,
		    "interface loopback0\n ip address 10.0.0.%u/32\n ip router isis CORE\n"
		    "router isis CORE\n net 49.000%u.0000.0000.000%u.00\n",
		    number, 1 + !roll(author, 4), number);
	maybe(author, 2, " is-type level-2\n");
	maybe(author, 8, " set-overload-bit always\n");
	maybe(author, 2, " redistribute static route-map M\n");
	maybe(author, 3, " distribute level-2 into level-1 all\n");
	maybe(author, 4, " summary-address 172.16.0.0/16 level-2\n");
	maybe(author, 4, " default-information originate always\n");
	maybe(author, 4, " distance 90\n");
	maybe(author, 4, " no fast-reroute\n");
	for (unsigned int port = 1; port < SWITCHES; port++) {
		text_printf(&author->out,
			    "interface Ethernet1/%u\n medium p2p\n ip unnumbered loopback0\n"
			    " isis metric %u\n",
			    port, 10 + 10 * roll(author, 2));
		text_append(&author->out, roll(author, 10) ? " ip router isis CORE\n" : "");
		maybe(author, 10, " shutdown\n");
		maybe(author, 10, " isis passive-interface level-1-2\n");
	}
}

static void draw_policy(struct author *author, unsigned int number)
{
	for (unsigned int i = roll(author, 3); i > 0; i--)
		text_printf(&author->out, "ip route 172.16.%u%u.0/24 Null0\n", number,
			    roll(author, 3));
	text_printf(&author->out,
		    "ip prefix-list L permit 172.16.%u%u.0/24\nroute-map M permit 10\n",
		    1 + roll(author, SWITCHES), roll(author, 3));
	maybe(author, 3, " match ip address prefix-list L\n");
	maybe(author, 2, " set metric 7\n");
}

static void draw_overlay(struct author *author, unsigned int number)
{
	text_printf(&author->out,
		    "vlan 10\n vn-segment %u\ninterface nve1\n host-reachability protocol bgp\n"
		    " source-interface loopback0\n member vni 100-%u\n"
		    "  ingress-replication protocol bgp\n",
		    100 + !roll(author, 4), 100 + roll(author, 2));
	maybe(author, 5, "  ingress-replication protocol static\n   peer-ip 10.0.0.1\n");
	if (roll(author, 2))
		text_printf(&author->out,
			    "tenant T\n vrf V %senforced\n epg E\n  class-id %u\n  match vlan 10\n",
			    roll(author, 3) ? "" : "un", 100 + roll(author, 2));
	text_append(&author->out, "router bgp 65000\n address-family ipv4 unicast\n");
	maybe(author, 2, "  redistribute static route-map M\n");
	for (unsigned int peer = 1; peer <= SWITCHES; peer++) {
		if (peer == number || !roll(author, 10))
			continue;
		text_printf(&author->out,
			    " neighbor 10.0.0.%u remote-as 65000\n  update-source loopback0\n",
			    peer);
		maybe(author, 10, "  shutdown\n");
		text_append(&author->out,
			    "  address-family l2vpn evpn\n   send-community extended\n");
		if (!roll(author, 4))
			continue;
		text_append(&author->out, "  address-family ipv4 unicast\n");
		maybe(author, 4, "   prefix-list L in\n");
		maybe(author, 4, "   route-map M out\n");
	}
}

static void configure_all(struct sim_network *network, uint64_t seed)
{
	struct author author = { .dice = { seed } };

	for (unsigned int number = 1; number <= SWITCHES; number++) {
		draw_underlay(&author, number);
		draw_policy(&author, number);
		draw_overlay(&author, number);
		sim_switch_configure(network->switches.items[number - 1], text_string(&author.out));
		text_free(&author.out);
	}
	clock_advance(network->clock, CALM);
}

static struct sim_network *build_triangle(void)
{
	struct sim_network *network = sim_network_new(1);

	for (size_t i = 0; i < SWITCHES; i++)
		sim_add_switch(network);
	for (size_t i = 0; i < SWITCHES; i++)
		sim_add_cable(network, network->switches.items[i], 1,
			      network->switches.items[(i + 1) % SWITCHES], 2);
	return network;
}

static void describe_object(void *context, const struct bus_change *change)
{
	json_write_message(context, &change->object->base);
	text_append(context, "\n");
}

static void assert_within(const struct sim_switch *part, const struct sim_switch *whole,
			  const char *complaint)
{
	struct text few = { 0 }, all = { 0 };

	bus_visit(part->hub, COMPARED, describe_object, &few);
	bus_visit(whole->hub, COMPARED, describe_object, &all);
	for (char *rest = few.bytes; rest;) {
		const char *line = strsep(&rest, "\n");

		ck_assert_msg(strstr(text_string(&all), line), "%s: %.900s", complaint, line);
	}
	text_free(&few);
	text_free(&all);
}

static void assert_same_state(const struct sim_switch *lived, const struct sim_switch *fresh)
{
	static const enum table_id tables[] = { TABLE_PORT, TABLE_SEGMENT, TABLE_MEMBER,
						TABLE_ROUTE, TABLE_TUNNEL };

	assert_within(lived, fresh, "left over");
	assert_within(fresh, lived, "missing");
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		ck_assert_uint_eq(tables_usage(lived->tables, tables[i]).used,
				  tables_usage(fresh->tables, tables[i]).used);
}

TEST_LOOP(a_replaced_configuration_gives_the_state_of_a_fresh_start, 10)
{
	struct sim_network *lived = build_triangle();

	configure_all(lived, 100 * _i);
	for (int turn = 1; turn <= REPLACEMENTS; turn++) {
		struct sim_network *fresh = build_triangle();

		configure_all(lived, 100 * _i + turn);
		configure_all(fresh, 100 * _i + turn);
		for (size_t i = 0; i < SWITCHES; i++)
			assert_same_state(lived->switches.items[i], fresh->switches.items[i]);
		sim_network_free(fresh);
	}
	sim_network_free(lived);
}
