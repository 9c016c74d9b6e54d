/*
 * Daemons that die while the hosts say nothing.
 */
#include "tests/sim/endpoints/site.h"

static void crash_fwdd(struct site *site, unsigned int leaf)
{
	sim_switch_crash_fwdd(site_switch(site, leaf));
	site_wait(site, SECONDS(4));
}

static void count_removal(void *count, const struct bus_change *change)
{
	*(size_t *)count += !change->after;
}

/* Leaf 3 has no VLAN 10, so it depends on host routes and cannot ask. */
TEST_LOOP(twenty_restarts_of_any_daemon_cost_a_silent_host_no_route, 6)
{
	void (*const crashes[])(struct sim_switch *) = { sim_switch_crash_fwdd,
							 sim_switch_crash_bgpd,
							 sim_switch_crash_isisd };
	struct site *site = site_new(_i % 2 ? IP_V6 : IP_V4, GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);
	struct ip_host *sender = site_add_known_host(site, 3, 13, 9);
	size_t removals = 0;

	site_configure(site, 3, "no interface Vlan10\ninterface nve1\n no member vni 10010");
	bus_subscribe(site_switch(site, 2)->hub,
		      (struct bus_subscriber){ BUS_KIND(REMOTE_MAC) | BUS_KIND(REMOTE_MAC_IP),
					       .changed = count_removal, .context = &removals });
	for (int round = 0; round < 20; round++) {
		crashes[_i / 2](site_switch(site, 1));
		site_wait(site, SECONDS(4));
		ck_assert(site_routes(site, sender, host));
	}
	ck_assert(site_routes(site, host, sender));
	ck_assert_uint_eq(host->questions, 0);
	ck_assert_uint_eq(removals, 0);
	site_free(site);
}

TEST_FAMILIES(a_restart_keeps_sequence_numbers_and_router_flags_and_revives_nothing)
{
	struct site *site = site_new(FAMILY, GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 2, 11, 1);
	struct ip_host *cleared = site_add_known_host(site, 1, 12, 2);
	struct ip_host *departed = site_add_known_host(site, 1, 12, 3);

	host->router = true;
	site_move(site, host, 1, 11);
	site_move(site, departed, 2, 12);
	site_show(site, 1, "clear endpoint mac %s", mac_format(&cleared->mac).text);
	site_show(site, 2, "clear endpoint mac %s", mac_format(&departed->mac).text);
	site_configure(site, 0, "%s", SUPPRESSION);
	crash_fwdd(site, 1);
	ck_assert_str_eq(site_owner(site, 1, host->address), "0200.0000.0001 Ethernet1/11");
	assert_holds(site_show(site, 3, "show l2route evpn mac-ip all json"), "\"sequence\":1");
	assert_lacks(site_show(site, 1, "show endpoint"), "0200.0000.0002");
	assert_lacks(site_show(site, 1, "show endpoint"), "0200.0000.0003");
	ip_host_ask(departed, host->address);
	site_settle(site);
	ck_assert_uint_eq(departed->answers, 1);
	ck_assert(departed->last_answer.router == (FAMILY == IP_V6));
	site_free(site);
}

/* By moving, by giving its address to another MAC, and by losing its port. */
TEST_LOOP(a_host_that_left_while_fwdd_was_dead_is_not_taken_back, 3)
{
	struct site *site = site_new(IP_V4, GATEWAYS);
	struct ip_host *host = site_add_known_host(site, 1, 11, 1);
	struct sim_switch *leaf = site_switch(site, 1);
	static const char *const owners[] = { "0200.0000.0001 10.0.0.2", "0200.0000.0002 10.0.0.2",
					      "none" };

	sim_switch_kill_fwdd(leaf);
	host->mac.bytes[5] += _i;
	if (_i < 2)
		site_move(site, host, 2, 11);
	else
		fake_kernel_set_carrier(leaf->kernel, site_port(site, 1, 11)->device, false);
	sim_switch_restart_fwdd(leaf);
	site_wait(site, SECONDS(4));
	ck_assert_str_eq(site_owner(site, 1, host->address), owners[_i]);
	ck_assert_str_eq(site_owner(site, 3, host->address), owners[_i]);
	site_free(site);
}

TEST(a_neighbor_on_a_routed_port_is_kept_though_the_links_are_numbered_afresh)
{
	struct site *site = site_new(IP_V4, GATEWAYS);
	struct ip_host *host = site_add_host(site, 1, 13, 1);
	static const char ROUTED[] = "interface Ethernet1/%u\n no switchport\n vrf member blue\n"
				     " ip address 192.168.%u.254/24";

	site_configure(site, 1, ROUTED, 13, 30);
	site_configure(site, 1, ROUTED, 12, 40);
	host->address = site_address(site, 30, 1);
	site_move(site, host, 1, 13);
	crash_fwdd(site, 1);
	ck_assert_str_eq(site_owner(site, 1, host->address), "0200.0000.0001 Ethernet1/13");
	site_free(site);
}

TEST(a_damaged_record_costs_only_itself)
{
	struct site *site = site_new(IP_V4, GATEWAYS);
	struct ip_host *first = site_add_known_host(site, 1, 11, 1);
	struct ip_host *second = site_add_known_host(site, 1, 12, 2);
	const struct lasting_memory *memory = &site_switch(site, 1)->endpoint_memory;
	uint8_t *address = memmem(memory->bytes, memory->size, first->address.bytes, 4);

	address[3] = 77;
	crash_fwdd(site, 1);
	ck_assert_str_eq(site_owner(site, 2, first->address), "none");
	ck_assert_str_eq(site_owner(site, 2, site_address(site, 10, 77)), "none");
	ck_assert_str_eq(site_owner(site, 2, second->address), "0200.0000.0002 10.0.0.1");
	site_free(site);
}

static bool refuse_to_grow(UNUSED struct lasting_memory *memory, UNUSED size_t size)
{
	return false;
}

TEST(a_full_run_directory_raises_a_fault_and_stops_no_learning)
{
	struct site *site = site_new(IP_V4, GATEWAYS);
	struct lasting_memory *memory = &site_switch(site, 1)->endpoint_memory;
	struct lasting_memory roomy = *memory;

	memory->grow = refuse_to_grow;

	struct ip_host *host = site_add_known_host(site, 1, 11, 1);

	ck_assert_str_eq(site_owner(site, 2, host->address), "0200.0000.0001 10.0.0.1");
	ck_assert_str_eq(site_faults(site, 1), "checkpoint-full endpoints\n");
	*memory = roomy;
	site_add_known_host(site, 1, 12, 2);
	ck_assert_str_eq(site_faults(site, 1), "");
	site_free(site);
}
